"""Times angles, Urey-Bradley springs, dihedrals and 1-4 pairs beside other programs."""

import argparse
import tempfile
from pathlib import Path

import contenders
import workloads
from bonded_peers import in_openmm


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--platform", default="CPU")
    parser.add_argument("--threads", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--rounds", type=int, default=7)
    options = parser.parse_args()
    terms = workloads.tiled_villin()
    for threads in options.threads:
        with tempfile.TemporaryDirectory() as folder:
            plugin = contenders.make_context(terms, in_openmm.plugin_forces(terms), options.platform, threads)
            stock = contenders.make_context(terms, in_openmm.stock_forces(terms), options.platform, threads)
            field = {"openmm-charmm": contenders.on_openmm(plugin, 30), "OpenMM": contenders.on_openmm(stock, 5)}
            if options.platform == "CPU":
                field["LAMMPS"] = contenders.on_lammps(terms, threads, Path(folder))
            times = contenders.compare(field, options.rounds)
        for name, seconds in times.items():
            print(f"{threads} thread(s)  {name:<14}{seconds * 1e3:8.2f} ms {seconds / times['openmm-charmm']:6.1f}")


if __name__ == "__main__":
    main()
