"""DashAngles."""

import operator
from typing import Any

import openmm
from openmm import unit

from openmmcharmm.errors import InputError
from openmmcharmm.forces import CharmmAngleForce
from openmmcharmm.model.units import strip


class DashAngles:
    """Takes the calls of DASH's FixAngleCHARMM: E = k (theta - theta0)^2 / 2 + kub (r - rub)^2 / 2.

    Unlike the plugin's forces, k and kub here have DASH's factor 1/2. theta0 is in radians.

    Args:
        energyUnit: the unit of the script's energies, such as openmm.unit.kilocalorie_per_mole
        lengthUnit: the unit of its lengths, such as openmm.unit.angstrom
    """

    def __init__(self, energyUnit: unit.Unit | unit.Quantity, lengthUnit: unit.Unit | unit.Quantity) -> None:
        if not all(unit.is_unit(given) or unit.is_quantity(given) for given in (energyUnit, lengthUnit)):
            raise TypeError("energyUnit and lengthUnit must be units or Quantities of openmm.unit")
        energy, length = (
            strip(1.0 * energyUnit, "energy", "energyUnit"),
            strip(1.0 * lengthUnit, "length", "lengthUnit"),
        )
        self._factors = {"k": energy / 2, "theta0": 1.0, "kub": energy / length**2 / 2, "rub": length}
        self._types: dict[int, dict[str, float]] = {}
        self._angles: list[tuple[tuple[int, int, int], int | None, dict[str, float]]] = []

    def setAngleTypeCoefs(
        self,
        *,
        type: int,
        k: float | None = None,
        theta0: float | None = None,
        kub: float | None = None,
        rub: float | None = None,
    ) -> None:
        """Create a type, or change those of its coefficients that are given. Its angles follow it."""
        self._types.setdefault(operator.index(type), {}).update(self._given(k, theta0, kub, rub))

    def createAngle(
        self,
        a: int,
        b: int,
        c: int,
        *,
        k: float | None = None,
        theta0: float | None = None,
        kub: float | None = None,
        rub: float | None = None,
        type: int | None = None,
    ) -> None:
        """Add an angle with its vertex at b. Coefficients create its type if that is new, and are else its own."""
        own = self._given(k, theta0, kub, rub)
        if len({a, b, c}) < 3:
            raise InputError(f"the angle of atoms {a}, {b} and {c} repeats an atom")
        if type is not None and own and operator.index(type) not in self._types:
            self._types[type], own = own, {}
        self._angles.append(((a, b, c), type, own))

    def createForce(self) -> CharmmAngleForce:
        """The angles so far, in OpenMM's units and with half of DASH's k and kub."""
        force = CharmmAngleForce()
        indices: dict[tuple[float, ...], int] = {}
        for atoms, angle_type, own in self._angles:
            name = "the angle of atoms {}, {} and {}".format(*atoms)
            known = own if angle_type is None else self._types.get(angle_type, {}) | own
            if missing := [key for key in ("k", "theta0", *["rub"] * bool(known.get("kub"))) if key not in known]:
                of_type = "" if angle_type is None else f", nor has its type {angle_type}"
                raise InputError(f"{name} has no {' or '.join(missing)}{of_type}")
            values = tuple(known.get(key, 0.0) for key in self._factors)
            try:
                if values not in indices:
                    indices[values] = force.addAngleType(*values)
                force.addAngle(*atoms, indices[values])
            except openmm.OpenMMException as error:
                raise InputError(f"{name}: {error}") from None
        return force

    def _given(self, *values: Any) -> dict[str, float]:
        pairs = zip(self._factors.items(), values, strict=True)
        return {name: factor * float(value) for (name, factor), value in pairs if value is not None}
