"""CRD, PDB, CHARMM's restart files, and the binary coordinates of CHARMM and NAMD."""

import re
from dataclasses import dataclass
from itertools import islice

import numpy as np

from openmmcharmm.errors import Place
from openmmcharmm.files.charmm.formats.dcd import Dcd
from openmmcharmm.files.text import Source, integer, real, reals
from openmmcharmm.model import cells
from openmmcharmm.model.arrays import Reals
from openmmcharmm.model.units import ANGSTROM

_UNDEFINED = 9999.0
_DECIMAL = r"-?\d+\.\d+"
_CRD_ATOM = re.compile(rf"\s*\d+\s*\d+\s+\S+\s+(\S+?)\s*({_DECIMAL})\s*({_DECIMAL})\s*({_DECIMAL})(\s|$)")
_RESTART_NUMBER = re.compile(r"-?\d*\.\d+[DE][-+]\d\d(?:\d(?!\.))?", re.IGNORECASE)
_PDB_POSITION = re.compile(r"(-?\d+\.\d{3})\s*(-?\d+\.\d{3})\s*(-?\d+\.\d{3})")
_PDB_COLUMNS = {"X": (30, 38), "Y": (38, 46), "Z": (46, 54), "O": (54, 60), "B": (60, 66)}


@dataclass(frozen=True)
class Coordinates:
    place: Place
    positions: Reals
    names: list[str] | None = None
    box: Reals | None = None
    rounding: Reals | float = 0.0
    """Half of the last digit."""


def _columns(line: str, start: int, width: int, decimals: int) -> list[str] | None:
    """Three numbers in fixed columns, which may touch, if their points are where they belong."""
    end = start + 3 * width
    if len(line) < end or line[start + width - decimals - 1 : end : width] != "...":
        return None
    return [line[at : at + width].strip() for at in range(start, end, width)]


def _position(words: list[str], place: Place) -> list[float]:
    position = reals(words, place)
    if min(position) >= _UNDEFINED:
        raise place.error("the position of this atom is undefined (9999)")
    return position


def read_crd(source: Source) -> Coordinates:
    rows = [(i, line) for i, line in enumerate(source.lines, 1) if line.strip() and line.lstrip()[0] not in "*!"]
    if not rows:
        raise source.at(len(source.lines)).error("expected the number of atoms")
    header = source.at(rows[0][0])
    count, extended = integer(rows[0][1].split()[0], header), "EXT" in rows[0][1].upper()
    names, positions = [], []
    for number, line in rows[1:]:
        if line.strip().upper() == "END":
            break
        words = _columns(line, 40, 20, 10) if extended else _columns(line, 20, 10, 5)
        if words is not None:
            names.append((line[32:40] if extended else line[16:20]).strip())
        elif (match := _CRD_ATOM.match(line)) and (number < len(source.lines) or line[match.end() :].strip()):
            words = list(match.groups()[1:4])
            names.append(match[1])
        else:
            raise source.at(number).error("expected an atom with its residue, name and three coordinates")
        positions.append(_position(words, source.at(number)))
    # CHARMM takes a count of 0 as "to the end of the file".
    if count not in (0, len(positions)):
        raise header.error(f"{count} atoms are announced, but {len(positions)} follow")
    return Coordinates(header, ANGSTROM * np.array(positions), names, None, ANGSTROM * (5e-11 if extended else 5e-6))


def read_pdb(source: Source) -> Coordinates:
    """The first model, and the cell unless it is the placeholder of 1 Å."""
    names, positions, box = [], [], None
    for number, line in enumerate(source.lines, 1):
        record = line.lstrip()[:6].upper()
        if record.startswith(("ATOM", "HETATM")):
            words = _columns(line, 30, 8, 3)
            names.append(line[12:16].strip() if words else "")
            if words is None and (match := _PDB_POSITION.search(line)):
                words = list(match.groups())
            if words is None:
                raise source.at(number).error("expected three coordinates in columns 31 to 54")
            positions.append(_position(words, source.at(number)))
        elif record == "CRYST1":
            cell = np.array(reals(re.findall(r"\d+\.\d{1,3}", line.lstrip()[6:])[:6], source.at(number), 6))
            box = cells.from_parameters(ANGSTROM * cell[:3], cell[3:], False) if cell[:3].min() > 1 else None
        elif record.startswith("END") and positions:
            break
    return Coordinates(source.at(number), ANGSTROM * np.array(positions), names, box, ANGSTROM * 5e-4)


def read_restart(source: Source) -> Coordinates:
    """XOLD has the positions. The block that is called X has the last step's displacements."""
    headings = {line.strip().upper()[:6]: i for i, line in enumerate(source.lines, 1) if line.lstrip()[:1] == "!"}

    def block(name: str, count: int) -> Reals:
        if name not in headings:
            raise source.at(len(source.lines)).error(f"this restart file has no {name}; is it truncated?")
        values: list[float] = []
        for number, line in enumerate(source.lines[headings[name] :], headings[name] + 1):
            if len(values) >= count or line.lstrip()[:1] == "!":
                break
            values += reals(_RESTART_NUMBER.findall(line), source.at(number))
        if len(values) < count:
            raise source.at(headings[name]).error(f"expected {count} numbers after this line, but found {len(values)}")
        return ANGSTROM * np.array(values[:count])

    counts = source.at(headings.get("!NATOM", 0) + 1)
    count = integer("".join("".join(source.lines[counts.line - 1 : counts.line]).split()[:1]), counts)
    cell = block("!CRYST", 6)[[[0, 1, 3], [1, 2, 4], [3, 4, 5]]] if "!CRYST" in headings else np.zeros(1)
    return Coordinates(counts, block("!XOLD,", 3 * max(count, 1)).reshape(-1, 3), box=cell if cell.any() else None)


def read_frame(trajectory: Dcd, number: int = 0) -> Coordinates:
    for frame in islice(trajectory.frames(), number, None):
        return Coordinates(trajectory.place, frame.positions, box=frame.box, rounding=frame.rounding)
    raise trajectory.place.error(
        f"this trajectory has no frame {number + 1}" if number else "this trajectory has no frames"
    )


def read_namd_binary(source: Source) -> Coordinates:
    """A count, then three doubles for each atom, in either byte order."""
    for order in "<>":
        count = int.from_bytes(source.data[:4], "little" if order == "<" else "big")
        if len(source.data) == 4 + 24 * count:
            positions = np.frombuffer(source.data, f"{order}f8", offset=4).reshape(-1, 3)
            if not (np.abs(positions) < 1e30).all():
                raise source.at().error("some of the coordinates are not numbers")
            return Coordinates(source.at(), ANGSTROM * positions)
    raise source.at().error("this is neither text, as it has zero bytes, nor NAMD's coordinates in full")


def read_pdb_column(source: Source, column: str) -> Reals:
    """One of X, Y, Z, O and B, by which NAMD marks atoms."""
    start, end = _PDB_COLUMNS[column]
    rows = [(i, line) for i, line in enumerate(source.lines, 1) if line[:6].upper().startswith(("ATOM", "HETATM"))]
    return np.array([real(line[start:end].strip() or "0", source.at(i)) for i, line in rows])
