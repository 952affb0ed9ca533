"""What a ForceField knows already, as CHARMM's entries. OpenMM has no public way to ask for it."""

import ast
import re
from collections.abc import Iterator
from typing import Any

from openmm import app
from openmm.app import forcefield

from openmmcharmm.files.charmm.formats.parameter_lines import Entry
from openmmcharmm.forcefield.dropped import dropped_entries

_IMPROPER_TABLE = re.compile(r"^(harmonic|periodic)_improper_types = (\{.*?^\})", re.MULTILINE | re.DOTALL)
_FINISH = """for generator in self.getGenerators():
    if hasattr(generator, "finishCharmmSystem"):
        generator.finishCharmmSystem(sys, data, args)
"""
_CGENFF_OF_2024 = "4.6"


def generators(force_field: app.ForceField, cls: type) -> list[Any]:
    return [generator for generator in force_field.getGenerators() if isinstance(generator, cls)]


def register_last(force_field: app.ForceField, generator: Any) -> None:
    """Its finishCharmmSystem(system, data, args) runs once all generators have done their work, in whatever order."""
    force_field.registerGenerator(generator)
    if _FINISH not in force_field._scripts:
        force_field.registerScript(_FINISH)


def examples_of(force_field: app.ForceField, classes: set[str]) -> dict[str, Any]:
    """An atom type of each of these classes that the ForceField has."""
    members = {name: force_field._atomClasses.get(name) for name in classes}
    return {name: force_field._atomTypes[min(types)] for name, types in members.items() if types}


def class_of(force_field: app.ForceField, atom_type: str) -> str:
    return force_field._atomTypes[atom_type].atomClass


def has_template(force_field: app.ForceField, name: str) -> bool:
    return name in force_field._templates


def template_named(force_field: app.ForceField, name: str) -> Any:
    return force_field._templates[name]


def _is_charmm36_2024(force_field: app.ForceField) -> bool:
    """Only that has its impropers in a script, and CHARMM's own name for an alpha carbon."""
    return "CT1" in force_field._atomClasses and any(_IMPROPER_TABLE.search(script) for script in force_field._scripts)


def cgenff_version(force_field: app.ForceField) -> str | None:
    return _CGENFF_OF_2024 if _is_charmm36_2024(force_field) else None


def entries_for(force_field: app.ForceField, classes: set[str]) -> tuple[list[Entry], dict[str, float]]:
    """Those among these classes, and their masses. Of two for the same classes, a ForceField takes the first."""
    wanted, examples = classes | {"X"}, examples_of(force_field, classes)
    found = [entry for entry in _bonded_entries(force_field) if wanted.issuperset(entry.types)]
    masses = {name: example.mass for name, example in examples.items()}
    if _is_charmm36_2024(force_field) and (lacking := classes - examples.keys()):
        dropped, more_masses = dropped_entries(classes, lacking)
        found, masses = found + dropped, masses | more_masses
    found = list({(entry.kind, min(entry.types, entry.types[::-1])): entry for entry in reversed(found)}.values())
    for generator in generators(force_field, forcefield.LennardJonesGenerator):
        for name, example in examples.items():
            if values := generator.ljTypes.paramsForType.get(example.name):
                more = generator.ljTypes.extraParamsForType[example.name]
                for_14 = (float(more.get(f"{key}14", values[key])) for key in ("sigma", "epsilon"))
                found.append(Entry("nonbonded", (name,), (values["sigma"], values["epsilon"], *for_14)))
    return found, masses


def _bonded_entries(force_field: app.ForceField) -> Iterator[Entry]:
    anything = force_field._atomClasses[""]

    def key(*sets: Any) -> tuple[str, ...]:
        return tuple("X" if types is anything else class_of(force_field, next(iter(types))) for types in sets)

    for one in generators(force_field, forcefield.HarmonicBondGenerator):
        for *sets, length, k in zip(one.types1, one.types2, one.length, one.k, strict=True):
            yield Entry("bond", key(*sets), (k / 2, length))
    springs = _urey_bradley_springs(force_field)
    for one in generators(force_field, forcefield.HarmonicAngleGenerator):
        for *sets, angle, k in zip(one.types1, one.types2, one.types3, one.angle, one.k, strict=True):
            types = key(*sets)
            yield Entry("angle", types, (k / 2, angle, *springs.get(types, springs.get(types[::-1], (0.0, 0.0)))))
    for one in generators(force_field, forcefield.PeriodicTorsionGenerator):
        for torsion in one.proper:
            series = list(zip(torsion.k, torsion.periodicity, torsion.phase, strict=True))
            yield Entry("dihedral", key(torsion.types1, torsion.types2, torsion.types3, torsion.types4), series)
    for script in force_field._scripts:
        for kind, table in _IMPROPER_TABLE.findall(script):
            for types, values in ast.literal_eval(table).items():
                term = (values[0][0], 0, values[0][1]) if kind == "harmonic" else (values[2], *values[:2])
                yield Entry("improper", tuple(name or "X" for name in types), [term])


def _urey_bradley_springs(force_field: app.ForceField) -> dict[tuple[str, ...], tuple[float, float]]:
    found: dict[tuple[str, ...], tuple[float, float]] = {}
    for generator in generators(force_field, forcefield.AmoebaUreyBradleyGenerator):
        for is_class, entries in generator.builder.ureyBradleyParams.items():
            for names, values in entries:
                if is_class or all(name in force_field._atomTypes for name in names):
                    found.setdefault(tuple(name if is_class else class_of(force_field, name) for name in names), values)
    return found
