"""What each subcommand of openmm-charmm does and prints."""
