"""The file formats of CHARMM and NAMD."""
