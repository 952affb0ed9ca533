"""The files of the finished system in a CHARMM-GUI download."""

import re
from dataclasses import dataclass
from pathlib import Path

from openmmcharmm.errors import Place
from openmmcharmm.files.charmm.charmm_runs.log import CharmmLog
from openmmcharmm.files.nearby import is_file
from openmmcharmm.files.text import Source

OPTIONS = {"cutoff": 1.2, "switch": 1.0, "vdw": "vfswitch", "elec": "fshift"}
"""What all its inputs set, whatever the last parameter file says."""


@dataclass(frozen=True)
class Download:
    psf: Path
    coordinates: Path
    parameters: list[Path]
    cell: Path | None


def find_download(folder: Path) -> Download:
    folders = [
        folder,
        folder / "openmm",
        *sorted(folder.glob("charmm-gui*")),
        *sorted(folder.glob("charmm-gui*/openmm")),
    ]
    for place in folders:
        for psf in sorted(place.glob("step*.psf"), key=_step, reverse=True):
            for coordinates in filter(is_file, (psf.with_suffix(".crd"), psf.with_suffix(".pdb"))):
                return Download(psf, coordinates, _parameters(psf), _cell(psf))
    raise Place(folder).error(
        "this folder is no CHARMM-GUI download: it has no step*.psf with a .crd or .pdb beside it"
    )


def _step(path: Path) -> tuple[list[int], bool, int]:
    """A step's Drude PSF comes before its additive one, and a plain one before its variants, such as .xplor.psf."""
    numbers = [int(number) for number in re.findall(r"\d+", path.name.partition("_")[0])]
    return numbers, "drude" in path.name, -len(path.name)


def _cell(psf: Path) -> Path | None:
    top = psf.parent.parent if psf.parent.name in ("openmm", "namd") else psf.parent
    names = [
        psf.parent / "sysinfo.dat",
        psf.with_suffix(".str"),
        top / "step5_assembly.str",
        top / "step3_pbcsetup.str",
    ]
    if _step(psf)[0] >= [2]:
        names += [top / "openmm" / "sysinfo.dat", top / "step2.1_waterbox.prm"]
    sign = re.compile(r"^\s*(SET\s+A\b|BOXLX|\{)", re.IGNORECASE | re.MULTILINE)
    return next((path for path in names if is_file(path) and sign.search(Source(path).text)), None)


def _parameters(psf: Path) -> list[Path]:
    """Those of toppar.str, or else those that are left of what the step's log read, or else all there are."""
    for top in (psf.parent, psf.parent.parent):
        if is_file(top / "toppar.str"):
            return [top / "toppar.str"]
        if (top / "toppar_drude").is_dir() and "drude" in psf.name:
            return sorted((top / "toppar_drude").glob("*.str"), key=lambda path: ("master" not in path.name, path))
        if (top / "toppar").is_dir():
            if is_file(psf.with_suffix(".out")):
                names = CharmmLog(Source(psf.with_suffix(".out"))).named.parameters
                return list(filter(is_file, (top / name for name in names if isinstance(name, str))))
            patterns = ("toppar/*.rtf", "toppar/*.prm", "toppar/*.str", "*/*.prm")
            return list(dict.fromkeys(path for pattern in patterns for path in sorted(top.glob(pattern))))
    return []
