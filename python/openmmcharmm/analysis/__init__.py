"""The energy of any System by term, by atom and between sets of atoms."""

from openmmcharmm.analysis.frames import EnergyAnalysis, EnergyFrame
from openmmcharmm.analysis.lambda_derivatives import getLambdaDerivatives
from openmmcharmm.analysis.reporter import EnergyReporter

__all__ = ["EnergyAnalysis", "EnergyFrame", "EnergyReporter", "getLambdaDerivatives"]
