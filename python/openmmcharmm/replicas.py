"""Solute tempering with openmmtools' replica exchange. This module needs openmmtools."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import openmm
from openmm import unit
from openmmtools import states

from openmmcharmm.alchemy.tempering import SCALE


class SoluteTemperingState(states.GlobalParameterState):
    """The value of `solute_scale`, as a part of a CompoundThermodynamicState."""

    solute_scale = states.GlobalParameterState.GlobalParameter(SCALE, standard_value=1.0)


def temperatureLadder(lowest: Any, highest: Any, count: int) -> list[unit.Quantity]:
    """Return temperatures with a constant ratio, which gives neighbours about the same rate of exchange."""
    lowest, highest = _kelvin(lowest), _kelvin(highest)
    if count < 2 or lowest >= highest:
        raise ValueError("a ladder needs at least two temperatures, and the highest above the lowest")
    return [temperature * unit.kelvin for temperature in np.geomspace(lowest, highest, count).tolist()]


def soluteTemperingStates(system: openmm.System, temperatures: Iterable[Any]) -> list[Any]:
    """Return a thermodynamic state for each effective temperature of the solute. All run at the first of them.

    Args:
        system: from createSoluteTemperingSystem(). With a barostat, the states have its pressure.
        temperatures: as from temperatureLadder()
    """
    kelvins = [_kelvin(temperature) for temperature in temperatures]
    base = states.ThermodynamicState(system, kelvins[0] * unit.kelvin)
    protocol = {SCALE: [math.sqrt(kelvins[0] / kelvin) for kelvin in kelvins]}
    return states.create_thermodynamic_state_protocol(
        base, protocol, composable_states=[SoluteTemperingState(solute_scale=1.0)]
    )


def _kelvin(temperature: Any) -> float:
    value = temperature.value_in_unit(unit.kelvin) if unit.is_quantity(temperature) else temperature
    if not 0 < value < math.inf:
        raise ValueError(f"a temperature must be above 0 K, but one is {temperature}")
    return float(value)
