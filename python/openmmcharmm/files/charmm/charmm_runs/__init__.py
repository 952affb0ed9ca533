"""CHARMM's scripts, stream files and logs."""
