"""Finds out from its expression what a custom force computes."""
