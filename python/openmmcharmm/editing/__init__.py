"""Copying Systems and replacing their forces, for the conversions and for alchemy."""
