"""Runs the benchmarks, prints their tables, and writes them and a chart to docs/performance.md."""

import argparse
import sys
import warnings
from pathlib import Path

# The tests and the benchmarks drive the other programs in the same way.
sys.path.append(str(Path(__file__).parents[1] / "tests" / "support"))

import analysis
import bonded
import converting
import costs
import force_fields
import gromacs
import instructions
import loading
import report
import rhodopsin
import scaling
import shapes
import steps
import water
from openmmcharmm import InputWarning

_SECTIONS = (
    *("steps", "rhodopsin", "costs", "sizes", "physics", "bonded", "scaling"),
    *("instructions", "loading", "converting", "ljpme", "drude", "swm4", "analysis"),
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--platform", default="CPU", choices=["CPU", "OpenCL", "CUDA", "HIP"])
    parser.add_argument(
        "--only",
        nargs="+",
        choices=_SECTIONS,
    )
    parser.add_argument("--gromacs", nargs="+", default=["gmx"], metavar="PROGRAM", help="the builds to compare with")
    parser.add_argument("--picoseconds", type=float, default=100, help="the length of each run for drift and density")
    parser.add_argument(
        "--rounds", type=int, default=5, help="how many turns each contender gets; short measurements get a multiple"
    )
    options = parser.parse_args()
    warnings.simplefilter("ignore", InputWarning)
    platform, rounds = options.platform, options.rounds
    programs = gromacs.installed(options.gromacs)
    sections = {
        "steps": lambda: steps.measure(platform, rounds, programs),
        "bonded": lambda: bonded.measure(platform, rounds, programs),
    }
    if platform == "CPU":
        sections |= {
            "rhodopsin": lambda: rhodopsin.measure(rounds),
            "costs": lambda: costs.measure(rounds),
            "sizes": lambda: f"{water.measure_sizes(rounds)}\n\n{shapes.measure(rounds)}",
            "instructions": instructions.measure,
            "scaling": lambda: scaling.measure(rounds),
            "loading": loading.measure,
            "converting": lambda: converting.measure(rounds),
            "ljpme": lambda: force_fields.measure_ljpme(rounds, programs),
            "drude": lambda: force_fields.measure_drude(rounds),
            "swm4": lambda: force_fields.measure_swm4(options.picoseconds / 4),
            "analysis": lambda: analysis.measure(rounds),
            "physics": lambda: water.measure_physics(options.picoseconds, programs),
        }
    for name in options.only or sections:
        if name not in sections:
            parser.error(f"{name} is measured only on the CPU platform")
        print(f"Measuring {name} ...", flush=True)
        try:
            text = f"{sections[name]()}\n\n{report.describe_machine(platform)}"
        except report.NotMeasured as reason:
            print(f"\nIts table stays as it was, because {reason}\n", flush=True)
            continue
        print(f"\n{text}\n", flush=True)
        report.publish(f"{name} on {platform}", text)


if __name__ == "__main__":
    main()
