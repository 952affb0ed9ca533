"""Writes LAMMPS input, from a Model or from any System whose forces LAMMPS has."""

from openmmcharmm.exporting.lammps import writeLammpsFiles

__all__ = ["writeLammpsFiles"]
