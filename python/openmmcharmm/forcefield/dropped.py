"""The parameters of charmm36_2024.xml for classes that no residue has, such as CLGR1. A ForceField drops those."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

from openmm import app

from openmmcharmm.files.charmm.formats.parameter_lines import Entry

_DATA = Path(app.__file__).parent / "data"
_MASSES = {"CLGR1": 35.453, "IGR1": 126.90447, "LPH": 0.0, "H": 1.008, "C": 12.011, "N": 14.007, "O": 15.9994}
"""For the classes of which the file has no atom type. All but three are named after their element's letter."""


@cache
def _read() -> tuple[list[Entry], dict[str, float]]:
    text = (_DATA / "charmm36_2024.xml").read_text(encoding="utf-8")
    masses = {name: float(mass) for name, mass in re.findall(r'<Type class="([^"]+)"[^>]* mass="([^"]+)"', text)}
    # The residues take most of the file, and most of the time to parse it.
    root = ElementTree.fromstring(f"<ForceField>{text[text.index('<HarmonicBondForce>') :]}")
    root.extend(ElementTree.parse(_DATA / "charmm36_2024" / "water.xml").getroot().findall("LennardJonesForce"))
    entries = list(_entries(root))
    names = [entry.types[0] for entry in entries if entry.kind == "nonbonded"]
    return entries, {name: _MASSES.get(name, _MASSES.get(name[0], -1)) for name in names} | masses


def dropped_entries(classes: set[str], lacking: set[str]) -> tuple[list[Entry], dict[str, float]]:
    """Those among `classes` that have one of `lacking`, with any NBFIX of those, and their masses."""
    entries, masses = _read()
    wanted = classes | {"X"}
    found = [
        one
        for one in entries
        if lacking.intersection(one.types) and (one.kind == "nbfix" or wanted.issuperset(one.types))
    ]
    return found, {name: masses[name] for name in lacking if masses.get(name, -1) >= 0}


def _entries(root: ElementTree.Element) -> Iterator[Entry]:
    def rows(path: str) -> Iterator[tuple[tuple[str, ...], dict[str, float]]]:
        for element in root.iterfind(path):
            types = tuple(value or "X" for name, value in sorted(element.items()) if name.startswith("class"))
            yield (
                types,
                {name: float(value) for name, value in element.items() if not name.startswith(("class", "type"))},
            )

    for types, x in rows("HarmonicBondForce/Bond"):
        yield Entry("bond", types, (x["k"] / 2, x["length"]))
    springs = {types: (x["k"], x["d"]) for types, x in rows("AmoebaUreyBradleyForce/UreyBradley")}
    for types, x in rows("HarmonicAngleForce/Angle"):
        yield Entry("angle", types, (x["k"] / 2, x["angle"], *springs.get(types, springs.get(types[::-1], (0.0, 0.0)))))
    for types, x in rows("PeriodicTorsionForce/Proper"):
        yield Entry(
            "dihedral",
            types,
            [(x[f"k{n}"], int(x[f"periodicity{n}"]), x[f"phase{n}"]) for n in range(1, len(x) // 3 + 1)],
        )
    for types, x in rows("LennardJonesForce/Atom"):
        yield Entry(
            "nonbonded",
            types,
            (x["sigma"], x["epsilon"], x.get("sigma14", x["sigma"]), x.get("epsilon14", x["epsilon"])),
        )
    for types, x in rows("LennardJonesForce/NBFixPair"):
        yield Entry("nbfix", types, (x["sigma"], x["epsilon"]) * 2)
