context:
  version: "0.1.0"

package:
  name: openmm-charmm
  version: ${{ version }}

source:
  path: ..

build:
  number: 0
  string: ${{ gpu }}_py${{ python | version_to_buildstring }}h${{ hash }}_0
  skip: not linux
  script:
    file: build.sh
    env:
      CHARMM_GPU: ${{ gpu }}
  variant:
    # The solver takes the build with the most kernels that the machine can run.
    down_prioritize_variant: ${{ 0 if gpu == "cuda" else 1 if gpu == "opencl" else 2 }}

requirements:
  build:
    - ${{ compiler("cxx") }}
    - ${{ stdlib("c") }}
    - cmake >=3.21
    - ninja
    # It must share its type table with the SWIG that wrapped OpenMM, which holds from 4.4 on.
    - swig >=4.4,<4.6
  host:
    - python
    - pip
    - scikit-build-core >=0.11
    - openmm ${{ openmm }}.*
    - if: gpu == "cuda"
      then: cuda-version ${{ cuda_version }}.*
    - if: gpu != "nogpu"
      then: ocl-icd
  run:
    - python
    - numpy >=1.24
    - tqdm >=4.60
    # OpenMM's C++ interface changes between minor versions.
    - ${{ pin_compatible("openmm", lower_bound="x.x", upper_bound="x.x") }}
    - if: gpu == "cuda"
      then: __cuda
    - if: gpu != "nogpu"
      then: ocl-icd-system

tests:
  - script:
      - openmm-charmm doctor
  - package_contents:
      include:
        - OpenMMCharmm.h
      files:
        - lib/plugins/libOpenMMCharmmCPU.*

about:
  summary: Fast, exact CHARMM force field terms for OpenMM
  license: MIT
  license_file: LICENSE
