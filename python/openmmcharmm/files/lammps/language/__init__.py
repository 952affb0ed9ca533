"""LAMMPS's script language."""
