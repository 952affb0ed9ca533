#!/usr/bin/env bash
# The libraries go to $PREFIX/lib and $PREFIX/lib/plugins, beside OpenMM's, and the package to site-packages.
set -euo pipefail

opencl=OFF cuda=OFF
case "$CHARMM_GPU" in
    opencl) opencl=ON ;;
    cuda) opencl=ON cuda=ON ;;
esac
libraries=$("$PYTHON" -c 'import os, sys; print(os.path.relpath(*sys.argv[1:]))' "$PREFIX/lib" "$SP_DIR/openmmcharmm")

"$PYTHON" -m pip install . --no-deps --no-build-isolation \
    -Ccmake.define.OPENMM_DIR="$PREFIX" \
    -Ccmake.define.CHARMM_INSTALL_ROOT="$PREFIX" \
    -Ccmake.define.CHARMM_LIBRARIES_FROM_PACKAGE="$libraries" \
    -Ccmake.define.CHARMM_BUILD_OPENCL=$opencl \
    -Ccmake.define.CHARMM_BUILD_CUDA=$cuda
