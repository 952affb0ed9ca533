"""The nonbonded settings and the cell of a Model, in words."""

import math

import numpy as np

from openmmcharmm.model import Model
from openmmcharmm.model.units import ANGSTROM, KCAL


def describe(model: Model) -> dict[str, str]:
    settings = model.nonbonded
    vdw = _form(settings.vdw, settings.vdw_switch, settings.vdw_cutoff)
    elec = _form(settings.elec, settings.elec_switch, settings.elec_cutoff)
    elec += f", constant {settings.coulomb_constant / KCAL / ANGSTROM:.7g}"
    return {
        "vdw": vdw + ", with a dispersion correction" * settings.dispersion_correction,
        "elec": elec + ", with a distance-dependent dielectric" * settings.distance_dielectric,
        "cell": _cell(model),
    } | ({"drude": _drude(model)} if len(model.drudes) else {})


def _drude(model: Model) -> str:
    settings, text = model.nonbonded, f"{len(model.drudes)} particles"
    if model.nbthole is not None and settings.nbthole_cutoff:
        text += f", NBTHOLE to {settings.nbthole_cutoff / ANGSTROM:g} Å"
    return text + (f", a soft wall from {settings.drude_wall[1] / ANGSTROM:g} Å" if settings.drude_wall else "")


def _form(name: str, switch: float, cutoff: float) -> str:
    if math.isinf(cutoff):
        return "no cutoff"
    return f"{name}{f' from {switch / ANGSTROM:g}' * ('switch' in name)} to {cutoff / ANGSTROM:g} Å"


def _cell(model: Model) -> str:
    if model.box is None:
        return "none"
    lengths = np.linalg.norm(model.box, axis=1)
    a, b, c = model.box / lengths[:, None]
    degrees = np.degrees(np.arccos([b @ c, a @ c, a @ b]))
    angles = "" if np.allclose(degrees, 90) else f", angles {' '.join(f'{angle:.6g}' for angle in degrees)}"
    return f"{' x '.join(f'{length / ANGSTROM:.7g}' for length in lengths)} Å{angles}"
