"""What LAMMPS's styles and fixes mean for the energy."""
