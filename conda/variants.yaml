# conda-forge's own pinning gives the compilers, the C library and the versions of Python.
openmm: ["8.5", "8.6"]
