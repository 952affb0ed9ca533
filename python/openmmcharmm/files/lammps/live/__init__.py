"""An installed LAMMPS, which builds the structures that we cannot."""
