"""NAMD's configurations and logs."""
