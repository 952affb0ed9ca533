"""Times angles, Urey-Bradley springs, dihedrals and 1-4 pairs beside other programs."""

import tempfile
from pathlib import Path

import contenders
import report
import workloads
from bonded_peers import in_openmm
from bonded_peers.terms import BondedTerms
from dynamics import OURS
from openmmcharmm.wrapping import libraries


def measure(platform: str, rounds: int, programs: dict[str, str]) -> str:
    systems = {"villin × 68": workloads.tiled_villin, "POPC": workloads.popc, "rhodopsin": workloads.rhodopsin}
    results = {}
    for name, build in systems.items():
        terms = build()
        for threads in (1, 2) if platform == "CPU" else (0,):
            label = name + f", {threads} thread{'s' * (threads > 1)}" * (threads > 0)
            with tempfile.TemporaryDirectory() as folder:
                results[label] = contenders.compare(
                    _field(terms, platform, threads, Path(folder), programs), 4 * rounds
                )
    names = list(next(iter(results.values())))
    rows = [
        [label, f"{1e3 * times[OURS]:.2f} ms", *(f"{times[name] / times[OURS]:.1f}" for name in names[1:])]
        for label, times in results.items()
    ]
    return report.table(["", *names], rows)


def _field(
    terms: BondedTerms, platform: str, threads: int, folder: Path, programs: dict[str, str]
) -> dict[str, contenders.Contender]:
    def plugin(simd: str) -> contenders.Contender:
        context = contenders.make_context(terms, in_openmm.plugin_forces(terms), platform, threads, simd)
        return contenders.on_openmm(context, 30)

    field = {OURS: plugin("")}
    for name, forces in (("OpenMM", in_openmm.stock_forces), ("Custom forces", in_openmm.custom_forces)):
        field[name] = contenders.on_openmm(contenders.make_context(terms, forces(terms), platform, threads), 5)
    if platform == "CPU":
        field["LAMMPS omp"] = contenders.on_lammps(terms, threads, folder)
        for name, program in list(programs.items())[-1:]:
            field[name] = contenders.on_gromacs(terms, threads, folder, program)
        field |= {f"{OURS}, {simd}": plugin(simd) for simd in list(libraries.instruction_sets())[1:]}
    return field
