#!/usr/bin/env bash
# The libraries go to $PREFIX/lib and $PREFIX/lib/plugins, beside OpenMM's, and the package to site-packages.
set -euo pipefail

libraries=$("$PYTHON" -c 'import os, sys; print(os.path.relpath(*sys.argv[1:]))' "$PREFIX/lib" "$SP_DIR/openmmcharmm")

# The package's metadata must ask for this variant's OpenMM.
IFS=. read -r major minor _ < <("$PYTHON" -c 'import openmm; print(openmm.__version__)')
sed -i "s/\"openmm>=[^\"]*\"/\"openmm>=$major.$minor,<$major.$((minor + 1))\"/" pyproject.toml

# The GPU libraries call only OpenMM, so they need no SDK. ON makes a missing header an error.
"$PYTHON" -m pip install . --no-deps --no-build-isolation \
    -Ccmake.define.OPENMM_DIR="$PREFIX" \
    -Ccmake.define.CHARMM_INSTALL_ROOT="$PREFIX" \
    -Ccmake.define.CHARMM_LIBRARIES_FROM_PACKAGE="$libraries" \
    -Ccmake.define.CHARMM_BUILD_OPENCL=ON \
    -Ccmake.define.CHARMM_BUILD_CUDA=ON \
    -Ccmake.define.CHARMM_BUILD_HIP=ON
