"""Counts the instructions for one pair in the CUDA kernel. It needs no GPU, and is a count, not a time."""

import re
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import openmm
from openmm import app

import report
import stand_ins
from openmmcharmm import convertSystem, createAlchemicalSystem, toStandardForces
from openmmcharmm.commands import samples

_ARCHITECTURE = "sm_86"
_TOOLS = Path(sysconfig.get_path("purelib")) / "nvidia" / "cu13" / "bin"
_NEEDS = "pip install --no-deps openmm-cuda-13 nvidia-cuda-nvrtc nvidia-cuda-nvcc nvidia-cuda-nvdisasm"
_SCRIPT = """
import sys, openmm
system = openmm.XmlSerializer.deserialize(open(sys.argv[1]).read())
properties = {"Precision": "mixed", "TempDirectory": sys.argv[2]}
context = openmm.Context(system, openmm.VerletIntegrator(1), openmm.Platform.getPlatformByName("CUDA"), properties)
context.setPositions([[0, 0, 0]] * system.getNumParticles())
context.getState(getForces=True)
"""


def measure() -> str:
    if not (stand_ins.platform_library("CUDA", "libnvrtc.so.13") and (_TOOLS / "nvdisasm").exists()):
        raise report.NotMeasured(f"counting instructions needs: {_NEEDS}")
    model = samples.villin()
    stock = samples.production_system(model.topology)
    ours = convertSystem(stock, vfswitch=True)
    water = next(residue for residue in model.topology.residues() if residue.name == "HOH")
    amber = app.ForceField("amber14-all.xml", "amber14/tip3p.xml").createSystem(model.topology, app.PME, 1.2)
    systems = {
        "Stock OpenMM, Amber's plain Lennard-Jones": amber,
        "Stock OpenMM, CHARMM36 with the force switch in a custom force": toStandardForces(ours),
        "openmm-charmm, the same": ours,
        "openmm-charmm, with an alchemical solute": createAlchemicalSystem(ours, water.atoms()),
    }
    with tempfile.TemporaryDirectory() as name:
        environment = stand_ins.host_cuda(Path(name), idle=True)
        rows = [[label, f"{_count(system, Path(name), environment):.0f}"] for label, system in systems.items()]
    return report.table(["", f"instructions for a pair, {_ARCHITECTURE}"], rows)


def _count(system: openmm.System, folder: Path, environment: dict[str, str]) -> float:
    (folder / "system.xml").write_text(openmm.XmlSerializer.serialize(system))
    command = [sys.executable, "-c", _SCRIPT, str(folder / "system.xml"), str(folder)]
    modules = subprocess.check_output(command, env=environment, text=True).split(".version")
    (folder / "pairs.ptx").write_text(".version" + next(text for text in modules if ".entry computeNonbonded" in text))
    subprocess.run(
        [_TOOLS / "ptxas", f"-arch={_ARCHITECTURE}", "pairs.ptx", "-o", "pairs.cubin"], cwd=folder, check=True
    )
    return _busiest_loop(subprocess.check_output([_TOOLS / "nvdisasm", "-c", "pairs.cubin"], cwd=folder, text=True))


def _busiest_loop(listing: str) -> float:
    """Most pairs are in tiles without exclusions or periodic images, whose loop is the shortest that shuffles atoms."""
    instructions: list[str] = []
    labels, counts = {}, []
    for line in listing.splitlines():
        if label := re.match(r"(\.L\w+):", line):
            labels[label[1]] = len(instructions)
        elif instruction := re.match(r"\s*/\*[0-9a-f]+\*/\s*(.*);", line):
            instructions.append(instruction[1])
            if (jump := re.search(r"BRA.*(\.L\w+)", line)) and jump[1] in labels:
                body = " ".join(instructions[labels[jump[1]] :])
                # The loop may be unrolled, and the Ewald sum has one exponential for each pair.
                if (pairs := body.count("MUFU.EX2")) and body.count("SHFL") >= 7 * pairs:
                    counts.append((len(instructions) - labels[jump[1]]) / pairs)
    return min(counts)
