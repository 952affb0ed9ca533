"""Which parameters and nonbonded settings are in force, by CHARMM's rules or by NAMD's."""
