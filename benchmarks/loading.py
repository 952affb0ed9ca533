"""Times the way from files to a Topology and a System, each in a process of its own."""

import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import openmm
from openmm import app

import report
import workloads
from bonded_peers import live_lammps
from heap import in_own_process, measured
from openmmcharmm import CharmmFiles, InputWarning, LammpsFiles
from openmmcharmm.building import constraints
from openmmcharmm.exporting.lammps import LammpsInput
from openmmcharmm.files.charmm.formats.coordinates import read_crd
from openmmcharmm.files.charmm.formats.psf import Psf
from openmmcharmm.files.text import Source
from openmmcharmm.files.writing import write_whole

_INPUTS = Path(__file__).parents[1] / "examples" / "inputs"
_LOG = """Info: NAMD 2.14
Info: EXCLUDE SCALED ONE-FOUR
Info: CUTOFF 12
Info: PERIODIC CELL BASIS 1 60 0 0
Info: PERIODIC CELL BASIS 2 0 60 0
Info: PERIODIC CELL BASIS 3 0 0 60
Info: PARTICLE MESH EWALD (PME) ACTIVE
Info: PME EWALD COEFFICIENT 0.257952
Info: PME INTERPOLATION ORDER 4
Info: PME GRID DIMENSIONS 60 60 60
ETITLE: TS BOND ANGLE DIHED IMPRP ELECT VDW
ENERGY: 0 0 0 0 0 0 0
"""


def measure() -> str:
    rows = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for atoms in (30_000, 300_000):
            _write_butanes(folder, atoms)
            rows.append([f"PSF, {atoms:,} atoms", _apart(_with_charmm_files, folder), _apart(_with_psf_file, folder)])
        rows.append([f"PSF, {atoms:,} atoms, written for LAMMPS", _time_writing(folder), ""])
        for copies in (1, 10):
            script = _write_rhodopsins(folder, copies)
            rows.append([f"rhodopsin × {copies}, reading alone", _apart(LammpsFiles, script), ""])
            rows.append([f"rhodopsin × {copies}", _apart(_with_lammps_files, script), ""])
        comparing = _time_compare(folder)
    return f"{report.table(['', 'openmm-charmm', 'CharmmPsfFile'], rows)}\n\n{comparing}"


def _time_compare(folder: Path) -> str:
    """The peer is one energy of OpenMM's own PME, converged, on the Reference platform."""
    _write_butanes(folder, 20_000, side=12, spacing=5.0)
    (folder / "many.log").write_text(_LOG)
    start = time.perf_counter()
    files = CharmmFiles(*(folder / f"many.{suffix}" for suffix in ("log", "psf", "crd")), _INPUTS / "butane.prm")
    files.compare()
    middle = time.perf_counter()
    system, reference = files.createSystem(ewaldErrorTolerance=1e-7), openmm.Platform.getPlatformByName("Reference")
    context = openmm.Context(system, openmm.VerletIntegrator(0.001), reference)
    context.setPositions(files.positions)
    context.getState(getEnergy=True)
    ours, peer = middle - start, time.perf_counter() - middle
    row = ["20,000 atoms with PME, in double precision", f"{ours:.1f} s", f"{peer / ours:.1f}"]
    return report.table(["", "compare", "OpenMM's converged sum, relative to that"], [row])


def _time_writing(folder: Path) -> str:
    model = CharmmFiles(folder / "many.psf", folder / "many.crd", _INPUTS / "butane.prm")._for_frames()[0]
    start = time.perf_counter()
    write_whole(folder / "lammps", LammpsInput(model, constraints.choose(model, app.HBonds, True)).files())
    return f"{time.perf_counter() - start:.1f} s"


def _with_charmm_files(folder: Path) -> object:
    files = CharmmFiles(folder / "many.psf", folder / "many.crd", _INPUTS / "butane.prm")
    return files.topology, files.createSystem(app.CutoffNonPeriodic, constraints=app.HBonds)


def _with_psf_file(folder: Path) -> object:
    psf, parameters = app.CharmmPsfFile(str(folder / "many.psf")), app.CharmmParameterSet(str(_INPUTS / "butane.prm"))
    system = psf.createSystem(parameters, app.CutoffNonPeriodic, constraints=app.HBonds)
    return app.CharmmCrdFile(str(folder / "many.crd")), psf.topology, system


def _with_lammps_files(script: Path) -> object:
    files = LammpsFiles(script)
    return files.topology, files.createSystem(shake=True)


def _apart(load: Callable[[Path], object], path: Path) -> str:
    return in_own_process(partial(_cost, load, path))


def _cost(load: Callable[[Path], object], path: Path) -> str:
    warnings.simplefilter("ignore", InputWarning)
    return measured(partial(load, path))


def _write_butanes(folder: Path, atoms: int, side: int = 30, spacing: float = 8.0) -> None:
    one = Psf(Source(_INPUTS / "butane.psf"))
    size = len(one.names)
    copies = atoms // size
    corners = spacing * np.stack(np.unravel_index(np.arange(copies), (side,) * 3), axis=1)
    positions = (10 * read_crd(Source(_INPUTS / "butane.crd")).positions + corners[:, None]).reshape(-1, 3)
    psf = ["PSF EXT XPLOR\n\n1 !NTITLE\n* Butanes\n", f"{len(positions)} !NATOM"]
    crd = ["* Butanes\n*", f"{len(positions):10}  EXT"]
    for index, position in enumerate(positions):
        residue, i = index // size + 1, index % size
        psf.append(f"{index + 1} A {residue} BUTA {one.names[i]} {one.types[i]} {one.charges[i]} {one.masses[i]} 0")
        place = "".join(f"{x:20.10f}" for x in position)
        crd.append(f"{index + 1:10}{residue:10}  BUTA      {one.names[i]:<8}{place}  A         {residue:<8}{0:20.10f}")
    for name, terms in (("NBOND", one.bonds), ("NTHETA", one.angles), ("NPHI", one.dihedrals)):
        rows = (terms + 1 + size * np.arange(copies)[:, None, None]).reshape(copies, -1).tolist()
        psf += [f"\n{copies * len(terms)} !{name}", *(" ".join(map(str, row)) for row in rows)]
    psf += [f"\n0 !{name}\n" for name in ("NIMPHI", "NDON", "NACC")]
    psf += ["\n0 !NNB\n", "0 " * len(positions), "\n1 0 !NGRP\n0 0 0\n"]
    for suffix, lines in (("psf", psf), ("crd", crd)):
        (folder / f"many.{suffix}").write_text("\n".join(lines) + "\n")


def _write_rhodopsins(folder: Path, copies: int) -> Path:
    """LAMMPS itself writes the data file, so that it is all the reader's work."""
    script = workloads.rhodopsin_script()
    text = script.read_text()
    setup = text[: text.index("\nfix")].replace("data.rhodo", f'"{script.parent}/data.rhodo"')
    lmp = live_lammps.start()
    lmp.commands_string(f'{setup}\nreplicate {copies} 1 1\nwrite_data "{folder}/data.rhodo"')
    lmp.close()
    (folder / "in.rhodo").write_text(text)
    return folder / "in.rhodo"
