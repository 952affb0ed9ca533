"""Sets our energies beside those that another program printed."""

from openmmcharmm.comparing.comparison import ComparedTerm, Comparison, compare

__all__ = ["ComparedTerm", "Comparison", "compare"]
