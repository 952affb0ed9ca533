"""How the bonded CPU kernels' cost changes with the box, the energy, threads and size."""

from collections.abc import Callable
from functools import partial
from typing import Any

import openmm

import contenders
import report
import workloads
from bonded_peers import in_openmm
from bonded_peers.terms import BondedTerms
from dynamics import paired_ratio
from heap import heap_in_use
from openmmcharmm.commands import timing


def measure(rounds: int) -> str:
    one, usual, large = map(workloads.tiled_villin, (1, 68, 680))

    def evaluation(terms: BondedTerms, threads: int = 1, energy: bool = False) -> Callable[[], float]:
        context = contenders.make_context(terms, in_openmm.plugin_forces(terms), "CPU", threads)
        return partial(timing.force_time, context, 5, energy)

    plain = evaluation(usual)
    pairs: dict[str, tuple[Callable[[], float], Callable[[], float], int]] = {
        "Wrapped into a periodic box / not wrapped": (evaluation(usual.wrapped()), plain, 1),
        "Forces and energy / forces alone": (evaluation(usual, energy=True), plain, 1),
        f"{len(one.positions)} atoms: two threads / one": (evaluation(one, 2), evaluation(one), 1),
        f"Time per term: {len(large.positions):,} atoms / {len(usual.positions):,}": (evaluation(large), plain, 10),
    }
    rows = [
        [label, f"{paired_ratio(first, second, 30 * rounds) / factor:.2f}"]
        for label, (first, second, factor) in pairs.items()
    ]
    ours = partial(_creation_time, in_openmm.system_of(usual, in_openmm.plugin_forces(usual)))
    stock = partial(_creation_time, in_openmm.system_of(usual, in_openmm.stock_forces(usual)[:-1]))
    rows.append(["Creating a Context: these forces / OpenMM's", f"{paired_ratio(ours, stock, rounds):.2f}"])
    for terms in (usual, large):
        used = _bytes_held(terms, in_openmm.plugin_forces) - _bytes_held(terms, lambda _: [])
        per_term = used / (len(terms.angles) + len(terms.dihedrals))
        rows.append(
            [f"Bytes per term, in the forces and a Context, at {len(terms.positions):,} atoms", f"{per_term:.0f}"]
        )
    return report.table(["", ""], rows)


def _creation_time(system: openmm.System) -> float:
    cpu = openmm.Platform.getPlatformByName("CPU")
    return timing.seconds_for(lambda: openmm.Context(system, openmm.VerletIntegrator(0.001), cpu))


def _bytes_held(terms: BondedTerms, make_forces: Callable[[BondedTerms], Any]) -> int:
    before = heap_in_use()
    context = contenders.make_context(terms, make_forces(terms), "CPU", 1)
    context.getState(getEnergy=True)
    return heap_in_use() - before
