"""NIST's WebFF format, for Class I force fields."""
