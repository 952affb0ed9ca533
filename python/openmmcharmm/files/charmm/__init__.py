"""The files of CHARMM and NAMD."""
