"""A System from CharmmPsfFile, and the kinds of step that scripts take between that and the Simulation."""

from pathlib import Path

import numpy as np
import openmm
from openmm import app

from openmmcharmm.files.charmm.formats.psf import Psf
from openmmcharmm.files.text import as_source

INPUTS = Path(__file__).parents[2] / "examples" / "inputs"
INSIDE = "rep*(r^-12-(on*off)^-6)-att*(r^-6-(on*off)^-3)"
OUTSIDE = "rep*(r^-6-off^-6)^2/(1-(on/off)^6)-att*(r^-3-off^-3)^2/(1-(on/off)^3)"
SPELLINGS = {
    "select": f"select(step(r-on),{OUTSIDE},{INSIDE})",
    "steps": f"step(on-r)*({INSIDE}) + (1-step(on-r))*step(off-r)*({OUTSIDE})",
}


def butanes(folder, nbfix, **options):
    """The Topology, the System and the positions of eight molecules, with some pairs at every distance."""
    one = Psf(as_source(INPUTS / "butane.psf"))
    count, lines = len(one.names), ["PSF", "", "1 !NTITLE", "* Butanes", "", f"{8 * len(one.names)} !NATOM"]
    atoms = (INPUTS / "butane.psf").read_text().split("!NATOM")[1].splitlines()[1 : count + 1]
    for copy in range(8):
        for index, line in enumerate(atoms, 1):
            lines.append(" ".join([str(copy * count + index), "A", str(copy + 1), *line.split()[3:]]))
    none = np.zeros((0, 2), dtype=int)
    sections = {"NBOND": one.bonds, "NTHETA": one.angles, "NPHI": one.dihedrals, "NIMPHI": none}
    for title, terms in (sections | {"NDON": none, "NACC": none}).items():
        rows = [" ".join(map(str, row)) for copy in range(8) for row in terms + copy * count + 1]
        lines += ["", f"{len(rows)} !{title}", *rows, *[""] * (not rows)]
    (folder / "eight.psf").write_text("\n".join([*lines, "", "0 !NNB", "", "0", "", "1 0 !NGRP", "0 0 0", "", ""]))
    text = (INPUTS / "butane.prm").read_text()
    (folder / "eight.prm").write_text(text.replace("END", "NBFIX\nCT3 CT2 -0.1 4.0\n\nEND") if nbfix else text)

    psf = app.CharmmPsfFile(str(folder / "eight.psf"))
    psf.setBox(2.5, 2.5, 2.5)
    system = psf.createSystem(app.CharmmParameterSet(str(folder / "eight.prm")), app.PME, 1.2, **options)
    molecule = np.array(app.CharmmCrdFile(str(INPUTS / "butane.crd")).positions._value) / 10
    corners = np.indices((2, 2, 2)).reshape(3, -1).T * [0.9, 0.6, 0.55]
    positions = (molecule + corners[:, None]).reshape(-1, 3)
    return psf.topology, system, positions + np.random.default_rng(0).normal(0, 0.005, positions.shape)


def find(system, cls):
    return [force for force in system.getForces() if isinstance(force, cls)]


def force_switch(system, spelling="select", on=1.0):
    """Like CHARMM-GUI's step, this adds a force of sigma and epsilon even beside a table, where it has no energy."""
    energy = f"{SPELLINGS[spelling]}; on={on}; off=1.2;"
    from_sigma = "rep=4*depth*size^12; att=4*depth*size^6"
    (nonbonded,) = find(system, openmm.NonbondedForce)
    for table in find(system, openmm.CustomNonbondedForce):
        table.setEnergyFunction(energy + "rep=acoef(type1,type2)^2; att=bcoef(type1,type2)")
        table.setUseLongRangeCorrection(False)
    others = openmm.CustomNonbondedForce(f"{energy}{from_sigma}; size=half1+half2; depth=root1*root2")
    others.addPerParticleParameter("half")
    others.addPerParticleParameter("root")
    others.setNonbondedMethod(others.CutoffPeriodic)
    others.setCutoffDistance(1.2)
    others.setForceGroup(nonbonded.getForceGroup())
    for index in range(nonbonded.getNumParticles()):
        charge, sigma, epsilon = nonbonded.getParticleParameters(index)
        others.addParticle([sigma._value / 2, epsilon._value**0.5])
        nonbonded.setParticleParameters(index, charge, 0, 0)
    pairs = openmm.CustomBondForce(energy + from_sigma)
    pairs.addPerBondParameter("size")
    pairs.addPerBondParameter("depth")
    for index in range(nonbonded.getNumExceptions()):
        i, j, charge_product, sigma, epsilon = nonbonded.getExceptionParameters(index)
        nonbonded.setExceptionParameters(index, i, j, charge_product, 0, 0)
        others.addExclusion(i, j)
        pairs.addBond(i, j, [sigma, epsilon])
    system.addForce(others)
    system.addForce(pairs)
    return system


def scale_14_charges(system, factor=0.8):
    for force in find(system, openmm.NonbondedForce):
        for index in range(force.getNumExceptions()):
            i, j, charge_product, sigma, epsilon = force.getExceptionParameters(index)
            force.setExceptionParameters(index, i, j, factor * charge_product, sigma, epsilon)


def long_range_correction(system):
    for force in find(system, openmm.NonbondedForce):
        force.setUseDispersionCorrection(True)
    for force in find(system, openmm.CustomNonbondedForce):
        force.setUseLongRangeCorrection(True)
