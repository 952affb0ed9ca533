"""LAMMPS's data files, dumps and logs."""
