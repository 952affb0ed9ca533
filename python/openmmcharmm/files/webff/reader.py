"""Reads the angles and dihedrals of a WebFF file."""

import math
import re
import unicodedata
from collections.abc import Collection
from dataclasses import replace

from openmmcharmm.errors import InputError
from openmmcharmm.files.text import Source, integer, real
from openmmcharmm.files.webff import schema
from openmmcharmm.files.webff.schema import WebFFEntry, WebFFHeader
from openmmcharmm.files.xml_tree import Element, read_xml
from openmmcharmm.model import MAX_PERIODICITY
from openmmcharmm.model.units import DEGREE, KCAL

_STIFFEST_ANGLE = 2000 * KCAL
"""Per radian squared. Real force fields stay below a quarter of it."""
_CONVENTIONS = [zero + hand for zero in ("cis", "trans") for hand in ("", ":right", ":left")]
_WITHOUT_ENERGY = ("Force-Field-Header", "AtomTypes", "EquivalenceTable", "AutoEquivalenceTable")


def read_webff(source: Source, ka_per: str | None) -> tuple[WebFFHeader, list[WebFFEntry], list[WebFFEntry]]:
    if ka_per not in (None, "degree", "radian"):
        raise InputError(f"kaPer must be 'degree' or 'radian', not {ka_per!r}")
    root = read_xml(source)
    if root.tag != "FF-Class-I":
        raise root.place.error(f"expected WebFF's FF-Class-I, but found {root.tag}")
    angles, dihedrals, unread = [], [], []
    for section in root.children:
        is_ours = section.tag in ("AnglePotential", "DihedralPotential")
        for potential in section.children if is_ours else [section]:
            if potential.tag not in schema.COLUMNS:
                unread += [] if potential.tag in _WITHOUT_ENERGY else [potential.tag]
            elif potential.tag.startswith("Angle"):
                angles += _angles(potential, ka_per)
            else:
                dihedrals += _dihedrals(potential)
    if not angles and not dihedrals:
        raise root.place.error(f"there are no entries of {', '.join(schema.COLUMNS)}")
    if unread:
        source.at().warn(f"these potentials are left out: {', '.join(unread)}")
    header = {name: root.text_at("Force-Field-Header", *path) for name, path in schema.HEADER_PATHS.items()}
    return WebFFHeader(**header), angles, dihedrals


def _attribute(element: Element, name: str, choices: Collection[str], default: str | None = None) -> str:
    value = element.attributes.get(name, default)
    if value is None:
        raise element.place.error(f"{element.tag} lacks its required attribute {name}")
    # Unicode has two spellings of Å.
    value = "".join(unicodedata.normalize("NFC", value).split())
    if value not in choices:
        raise element.place.error(f"{name} is {value[:60]!r}, but must be one of: {', '.join(choices)}")
    return value


def _entries(potential: Element, num_atoms: int) -> list[WebFFEntry]:
    kind, style = potential.tag.split("Potential-")
    _attribute(potential, "style", [style], style)
    _attribute(potential, "formula", schema.FORMULAS[potential.tag], schema.FORMULAS[potential.tag][0])
    factors = {
        name: schema.UNITS[name][_attribute(potential, f"{name}-units", schema.UNITS[name])] if name != "N" else 1.0
        for name in schema.COLUMNS[potential.tag]
    }
    entries = []
    for row in potential.children:
        if row.tag != kind or len(row.children) > num_atoms + len(factors):
            raise row.place.error(f"expected {kind} with {num_atoms} atom types and {', '.join(factors)}")
        types = tuple(row.child(f"AT-{index + 1}").text for index in range(num_atoms))
        values = tuple(real(row.child(name).text, row.child(name).place) * factors[name] for name in factors)
        precedence, comment, version, reference = map(
            row.attributes.get, ("precedence", "comment", "version", "reference")
        )
        rank = None if precedence is None else integer(precedence.strip(), row.place)
        version = None if version is None else version.strip()
        if (rank is not None and rank < 1) or not re.fullmatch(schema.VERSION_PATTERN, version or "0"):
            raise row.place.error("a precedence must be a positive integer, and a version a number such as 2.1")
        entries.append(WebFFEntry(types, values, rank, comment, version or None, reference, row.place))
    return entries


def _angles(potential: Element, ka_per: str | None) -> list[WebFFEntry]:
    angles = []
    for entry in _entries(potential, 3):
        k, theta0, k_ub, r_ub = (*entry.values, 0.0, 0.0)[:4]
        place = entry.place or potential.place
        if not 0 <= theta0 <= math.pi or r_ub < 0:
            raise place.error("Theta0 must be from 0 to 180, and Rub not negative")
        if ka_per is None and abs(k) > _STIFFEST_ANGLE:
            raise place.error(
                f"as labelled, per degree², this Ka is {k / KCAL:,.0f} kcal/mol/rad², which no real angle has. It is "
                "probably per radian², which the schema cannot say, and would be 3,283 times too stiff. Pass "
                "kaPer='radian' to read it so, or kaPer='degree' to believe the label."
            )
        angles.append(replace(entry, values=(k * DEGREE**2 if ka_per == "radian" else k, theta0, k_ub, r_ub)))
    return angles


def _dihedrals(potential: Element) -> list[WebFFEntry]:
    """Phases are turned to OpenMM's convention, which is cis:right with Phi0 subtracted."""
    minus, plus = schema.FORMULAS[potential.tag]
    zero, _, hand = _attribute(potential, "convention", _CONVENTIONS, "cis").partition(":")
    is_added = _attribute(potential, "formula", (minus, plus), minus) == plus
    sign = -1 if is_added != (hand == "left") else 1
    sign_is_stated = bool(hand) and "formula" in potential.attributes
    dihedrals, is_guess = [], False
    for entry in _entries(potential, 4):
        k, n, phase = entry.values
        if n % 1 or not 0 <= n <= MAX_PERIODICITY:
            raise (entry.place or potential.place).error(f"N must be an integer from 0 to {MAX_PERIODICITY}")
        is_guess |= abs(math.sin(phase)) > 1e-9 and not sign_is_stated
        is_guess |= n % 2 == 1 and "convention" not in potential.attributes
        dihedrals.append(replace(entry, values=(k, int(n), sign * phase + math.pi * (n % 2) * (zero == "trans"))))
    if is_guess:
        potential.place.warn(
            "the energy depends on a convention or formula that is not stated in full; it is taken as "
            f"{zero}:{hand or 'right'} with {plus if is_added else minus}"
        )
    return dihedrals
