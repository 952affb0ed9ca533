"""loadCharmmToppar()."""

import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
from openmm import app
from openmm.app import forcefield

from openmmcharmm.building.system import lone_pair_site
from openmmcharmm.errors import InputError
from openmmcharmm.files.charmm.force_field import rules
from openmmcharmm.files.charmm.force_field.parameters import combine
from openmmcharmm.files.charmm.formats.parameter_lines import Entry
from openmmcharmm.files.charmm.residues import Molecule, Residue, ResidueReader
from openmmcharmm.files.kinds import Kind, kind_of
from openmmcharmm.files.text import FileName, Source
from openmmcharmm.forcefield import internals
from openmmcharmm.forcefield.generator import Loaded, TopparGenerator
from openmmcharmm.model.units import plain

_HIGH_PENALTY = 50
_MOST_CHECKED_AT_ONCE = 10
"""A file with more residues is a library, of which each is checked when it is used."""
_NAMES_LISTED = 8
_WANTED_VERSION = re.compile(r"For use with CGenFF version (\d+(?:\.\d+)*)", re.IGNORECASE)
_OWN_VERSION = re.compile(r"General Force Field v\. ?(\d+(?:\.\d+)*)", re.IGNORECASE)


def loadCharmmToppar(forceField: app.ForceField, *files: FileName) -> list[str]:
    """Add the residues of CHARMM's .str and .rtf files to a ForceField, and return the names of their templates.

    Their parameters come from these files, from those of earlier calls and from the ForceField, which is
    charmm36_2024.xml or empty. A residue's own file wins, together with the parameter files that follow it. The
    ForceField's own residues are not changed. Patches, and residues that are bonded to others, are left out with a
    warning.
    """
    _check_nonbonded_tags(forceField)
    generator = next(iter(internals.generators(forceField, TopparGenerator)), None) or TopparGenerator(forceField)
    reader, starts, sources = ResidueReader(), [(0, 0)], [Source(file) for file in files]
    reader.lines.masses |= generator.masses
    for source in sources:
        if kind_of(source) is not Kind.PARAMETERS:
            raise source.at().error(f"this is a {kind_of(source).value}, and no topology, parameter or stream file")
        start = len(reader.residues), len(reader.lines.entries)
        reader.read(source)
        if not source.text.strip():
            source.at().warn("this file is empty")
        starts += [start] * (len(reader.residues) > start[0])
    _check_options(reader, sources)
    version = next(
        (found[1] for source in sources if (found := _OWN_VERSION.search(source.text[:2000]))), generator.cgenff_version
    )
    starts.append((len(reader.residues), len(reader.lines.entries)))
    loaded: list[Loaded] = []
    for (first, begin), (last, end) in pairwise(starts):
        entries = reader.lines.entries
        in_order = [*generator.entries, *entries[:begin], *entries[end:], *entries[begin:end]]
        loaded += _prepared(forceField, reader, reader.residues[first:last], in_order, version)

    # Nothing is changed until all is known to be right.
    if generator not in forceField.getGenerators():
        internals.register_last(forceField, generator)
        forceField.getGenerators().insert(0, forceField.getGenerators().pop())
        forceField.registerTemplateMatcher(generator.match)
    generator.entries += reader.lines.entries
    generator.masses, generator.cgenff_version = reader.lines.masses, version
    return [_register(forceField, generator, one) for one in loaded]


def _check_nonbonded_tags(force_field: app.ForceField) -> None:
    plain_tags = internals.generators(force_field, forcefield.NonbondedGenerator)
    tables = internals.generators(force_field, forcefield.LennardJonesGenerator)
    scales = {one.coulomb14scale for one in plain_tags} | {one.lj14scale for one in tables}
    if scales - {1} or len(plain_tags) != len(tables):
        raise InputError(
            "this ForceField is not one of CHARMM's, which have a <LennardJonesForce> and 1-4 pairs that are not "
            "scaled. Use charmm36_2024.xml, or an empty ForceField()"
        )


def _check_options(reader: ResidueReader, sources: list[Source]) -> None:
    for name, usual in (("e14fac", 1), ("nbxmod", 5), ("mixing", "arithmetic")):
        if (value := reader.lines.options.get(name, usual)) != usual:
            raise InputError(f"{', '.join(str(one.path) for one in sources)}: a ForceField cannot have {name} {value}")


def _prepared(
    force_field: app.ForceField,
    reader: ResidueReader,
    residues: list[Residue],
    entries: list[Entry],
    version: str | None,
) -> Iterator[Loaded]:
    is_library, left_out = len(residues) > _MOST_CHECKED_AT_ONCE, dict[str, list[Residue]]()
    classes = {kind for residue in residues for kind, _ in residue.atoms.values()}
    known, masses = internals.entries_for(force_field, classes) if residues else ([], {})
    # A heading ends a series of dihedrals, so that a file's replaces the ForceField's.
    known, masses = [*known, Entry("heading")], masses | reader.lines.masses
    lines = replace(
        reader.lines, entries=[*known, *entries], masses=masses, files=["the ForceField", *reader.lines.files]
    )
    parameters = combine(lines, rules.CHARMM)
    for residue in residues:
        types = [kind for kind, _ in residue.atoms.values()]
        patches = [name for name in residue.patches.values() if name != "NONE"]
        obstacle = residue.obstacle or (
            f"it needs the patch {patches[0]}" if patches else "it has no atoms" * (not types)
        )
        lacking = sorted(
            {kind for kind in types if kind not in masses or (masses[kind] and kind not in parameters.lennard_jones)}
        )
        if lacking and not obstacle and not is_library:
            cause = f"the types {', '.join(lacking)} of {residue.name} have no MASS or no NONBONDED line"
            raise residue.place.error(f"{cause}; add the files that define them, such as par_all36_cgenff.prm")
        if obstacle or lacking:
            left_out.setdefault(obstacle or "it has a type without a MASS or a NONBONDED line", []).append(residue)
            continue
        one = Loaded(residue, Molecule(residue, np.array([masses[kind] for kind in types])), lines, parameters)
        sites = {index for names, _, place in residue.lone_pairs for index in residue.indices(names, place)[:1]}
        if unplaced := set(np.flatnonzero(one.molecule.masses == 0).tolist()) - sites:
            left_out.setdefault(
                f"its {list(residue.atoms)[min(unplaced)]} has no mass and no LONEPAIR line", []
            ).append(residue)
            continue
        if not is_library:
            _ = one.assigned
            _warn_of_cgenff(residue, version)
        yield one
    for cause, found in left_out.items():
        names = ", ".join(residue.name for residue in found[:_NAMES_LISTED]) + ", ..." * (len(found) > _NAMES_LISTED)
        found[0].place.warn(
            f"each of {names} is left out, as {cause}" if len(found) > 1 else f"{names} is left out, as {cause}"
        )


def _warn_of_cgenff(residue: Residue, version: str | None) -> None:
    wanted = _WANTED_VERSION.search(residue.source.text)
    if wanted and version and wanted[1].split(".")[:2] != version.split(".")[:2]:
        residue.place.warn(f"{residue.name} was made for CGenFF {wanted[1]}, but the force field has CGenFF {version}")
    for kind, penalty in residue.penalties().items():
        if penalty > _HIGH_PENALTY:
            residue.place.warn(
                f"{residue.name} has a CGenFF {kind} penalty of {penalty:g}; above 50, CGenFF asks for validation"
            )


def _register(force_field: app.ForceField, generator: TopparGenerator, one: Loaded) -> str:
    # The script of charmm36_2024.xml gives impropers by a template's name, in which a dash starts a patch's.
    residue, name = one.residue, one.residue.name.replace("-", "_")
    while internals.has_template(force_field, name):
        name += "'"
    root = Element("ForceField")
    types, template = SubElement(root, "AtomTypes"), _add(SubElement(root, "Residues"), "Residue", name=name)
    charges, wells = (
        _add(root, "NonbondedForce", coulomb14scale=1, lj14scale=1),
        _add(root, "LennardJonesForce", lj14scale=1),
    )
    _add(charges, "UseAttributeFromResidue", name="charge")
    for kind, mass in dict(zip(one.molecule.types.tolist(), one.molecule.masses.tolist(), strict=True)).items():
        own, element = f"{kind} of {name}", {"element": app.Element.getByMass(mass).symbol} if mass else {}
        _add(types, "Type", **{"name": own, "class": own, "mass": mass}, **element)
        _add(charges, "Atom", type=own, sigma=1, epsilon=0)
        values = one.parameters.lennard_jones.get(kind, (0.0,) * 4)
        if min(values) < 0:
            raise residue.place.error(f"the type {kind} asks for Slater-Kirkwood, which a ForceField cannot mix")
        _add(wells, "Atom", type=own, **dict(zip(("sigma", "epsilon", "sigma14", "epsilon14"), values, strict=True)))
        generator.by_type[own] = one, kind
    for atom, (kind, charge) in residue.atoms.items():
        _add(template, "Atom", name=atom, type=f"{kind} of {name}", charge=charge)
    for first, second in one.molecule.bonds.tolist():
        _add(template, "Bond", **{"from": first, "to": second})
    for names, rule, place in residue.lone_pairs:
        index, *hosts = residue.indices(names, place)
        site = lone_pair_site(hosts, rule)
        columns = {"atom": hosts, "wo": site.getOriginWeights(), "wx": site.getXWeights(), "wy": site.getYWeights()}
        columns["p"] = plain(site.getLocalPosition())
        numbered = {
            f"{key}{number}": value for key, column in columns.items() for number, value in enumerate(column, 1)
        }
        _add(template, "VirtualSite", type="localCoords", index=index, **numbered)
    force_field.loadFile(io.StringIO(tostring(root, encoding="unicode")))
    one.template = internals.template_named(force_field, name)
    generator.loaded.append(one)
    return name


def _add(parent: Element, tag: str, **attributes: Any) -> Element:
    return SubElement(parent, tag, {name: str(value) for name, value in attributes.items()})
