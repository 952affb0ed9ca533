"""What makes the compiled forces behave like OpenMM's own in Python."""
