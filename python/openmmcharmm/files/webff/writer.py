"""Writes angles and dihedrals as a WebFF file that its schema accepts."""

import math
import re
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from openmmcharmm.errors import InputError
from openmmcharmm.files.webff import schema
from openmmcharmm.files.webff.schema import WebFFEntry, WebFFHeader

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def webff_text(header: WebFFHeader, angles: Sequence[WebFFEntry], dihedrals: Sequence[WebFFEntry], metric: bool) -> str:
    root = Element("FF-Class-I")
    _add_header(root, header, metric)
    if angles:
        style = "CHARMM" if any(any(entry.values[2:]) for entry in angles) else "Harmonic"
        _add_potential(root, f"AnglePotential-{style}", angles, metric)
    if dihedrals:
        _add_potential(root, "DihedralPotential-CHARMM", dihedrals, metric).set("convention", "cis:right")
    indent(root)
    text = tostring(root, encoding="unicode")
    if found := _NOT_IN_XML.search(text):
        raise InputError(f"XML cannot hold the character {found[0]!r}")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'


def _add_texts(parent: Element, texts: dict[str, str]) -> None:
    for tag, text in texts.items():
        SubElement(parent, tag).text = text


def _add_header(root: Element, header: WebFFHeader, metric: bool) -> None:
    element = SubElement(root, "Force-Field-Header")
    texts = {
        "Force-Field-Schema-Version": "1.0.0",
        "Force-Field-Protocol": "Atomistic - Class I",
        "Force-Field-Name": header.name,
        "Description": header.description,
        "Force-Field-Units": "Mixed-Metric" if metric else "Mixed-English",
        "Keywords": "Other",
    }
    _add_texts(element, texts)
    _add_texts(SubElement(SubElement(element, "Data-Source"), "Compact"), {"Reference": header.reference})
    contact = {"Name": header.contactName, "Affiliation": header.affiliation, "email": header.email}
    for role in ("Data-Source-Contact", "WebFF-Scribe"):
        _add_texts(SubElement(element, role), contact)


def _add_potential(root: Element, tag: str, entries: Sequence[WebFFEntry], metric: bool) -> Element:
    (kind, style), columns = tag.split("Potential-"), schema.COLUMNS[tag]
    units = {name: list(schema.UNITS[name])[-metric] for name in columns if name != "N"}
    attributes = {"style": style, "formula": schema.FORMULAS[tag][0]} | {f"{n}-units": u for n, u in units.items()}
    potential = SubElement(SubElement(root, f"{kind}Potential"), tag, attributes)
    for entry in entries:
        _require_writable(entry, kind)
        notes = {name: getattr(entry, name) for name in ("precedence", "comment", "version", "reference")}
        row = SubElement(potential, kind, {name: str(note) for name, note in notes.items() if note is not None})
        _add_texts(row, {f"AT-{index}": name for index, name in enumerate(entry.atomTypes, 1)})
        for name, value in zip(columns, entry.values, strict=False):
            SubElement(row, name).text = f"{value / (schema.UNITS[name][units[name]] if name in units else 1):.15g}"
    return potential


def _require_writable(entry: WebFFEntry, kind: str) -> None:
    is_angle, values, precedence = kind == "Angle", entry.values, entry.precedence
    if (len(entry.atomTypes), len(values)) != ((3, 4) if is_angle else (4, 3)) or not all(map(math.isfinite, values)):
        cause = "three atom types and four finite values" if is_angle else "four atom types and three finite values"
    elif not is_angle and (values[1] < 1 or values[1] % 1 or precedence is not None):
        cause = "a positive integer periodicity and no precedence"
    elif precedence is not None and not (isinstance(precedence, int) and precedence > 0):
        cause = "a positive integer as its precedence"
    elif entry.version is not None and not re.fullmatch(schema.VERSION_PATTERN, str(entry.version)):
        cause = "a number such as 2.1 as its version"
    else:
        return
    raise InputError(f"for WebFF's schema, the {kind.lower()} {entry} needs {cause}")
