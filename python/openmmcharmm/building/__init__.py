"""Turns a Model into a System and a Topology. Each force is named after the term of the energy that it computes."""
