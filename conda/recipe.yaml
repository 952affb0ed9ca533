context:
  # install.py sets this from pyproject.toml.
  version: ${{ env.get("OPENMM_CHARMM_VERSION") }}

package:
  name: openmm-charmm
  version: ${{ version }}

source:
  # On conda-forge, this becomes the url and the sha256 of a release.
  path: ..

build:
  number: 0
  # conda-forge's OpenMM has every GPU platform in one build, which needs no GPU to install. So does this one.
  skip: not linux
  script:
    file: build.sh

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
  run:
    - python
    - numpy >=1.24
    - tqdm >=4.60
    # OpenMM's C++ interface changes between minor versions.
    - ${{ pin_compatible("openmm", lower_bound="x.x", upper_bound="x.x") }}

tests:
  - python:
      imports:
        - openmmcharmm
      pip_check: true
  - script:
      - openmm-charmm doctor
  - package_contents:
      include:
        - OpenMMCharmm.h
      files:
        - lib/plugins/libOpenMMCharmmCPU.so
        - lib/plugins/libOpenMMCharmmOpenCL.so
        - lib/plugins/libOpenMMCharmmCUDA.so
        - lib/plugins/libOpenMMCharmmHIP.so

about:
  summary: Fast, exact CHARMM force field terms for OpenMM
  description: |
    An OpenMM plugin with CHARMM's angles, dihedrals and nonbonded forms for the CPU and for GPUs. It converts
    existing Systems, reads the files of CHARMM, NAMD and LAMMPS, and compares energies with their logs.
  license: MIT
  license_file: LICENSE
