"""A small periodic mixture with a charged solute, NBFIX and a lone pair."""

import io
from functools import cache
from itertools import pairwise

import numpy as np
import openmm
from openmm import app

from backends import REFERENCE
from openmmcharmm import CharmmLennardJonesForce, convertSystem

# A charged chain of five atoms with a lone pair, and a molecule of two. CD-CD and CA-SO have an NBFIX.
FORCE_FIELD = """<ForceField><AtomTypes>
<Type name="CA" class="C" element="C" mass="12"/><Type name="CD" class="C" element="C" mass="12"/>
<Type name="LP" class="LP" mass="0"/><Type name="SO" class="O" element="O" mass="16"/></AtomTypes>
<Residues><Residue name="CHN"><Atom name="1" type="CD" charge="0.5"/><Atom name="2" type="CA" charge="-0.3"/>
<Atom name="3" type="CA" charge="0.4"/><Atom name="4" type="CA" charge="0.2"/><Atom name="5" type="CD" charge="0.4"/>
<Atom name="L" type="LP" charge="-0.2"/>
<VirtualSite type="average2" siteName="L" atomName1="5" atomName2="4" weight1="1.3" weight2="-0.3"/>
<Bond from="0" to="1"/><Bond from="1" to="2"/><Bond from="2" to="3"/><Bond from="3" to="4"/></Residue>
<Residue name="SOL"><Atom name="1" type="SO" charge="0.3"/><Atom name="2" type="SO" charge="-0.31"/>
<Bond from="0" to="1"/></Residue></Residues>
<HarmonicBondForce><Bond class1="" class2="" length="0.15" k="1e4"/></HarmonicBondForce>
<HarmonicAngleForce><Angle class1="" class2="" class3="" angle="1.9" k="300"/></HarmonicAngleForce>
<PeriodicTorsionForce><Proper class1="" class2="" class3="" class4="" periodicity1="3" phase1="0.2" k1="1"/>
</PeriodicTorsionForce>
<NonbondedForce coulomb14scale="0.8" lj14scale="0.5"><UseAttributeFromResidue name="charge"/>{plain}</NonbondedForce>
{table}</ForceField>"""
TYPES = {"CA": (0.3, 0.3), "CD": (0.33, 0.5), "LP": (0.1, 0), "SO": (0.29, 0.6)}
NBFIX = """<NBFixPair type1="CA" type2="SO" sigma="0.32" epsilon="0.9"/>
<NBFixPair type1="CD" type2="CD" sigma="0.36" epsilon="0.2"/>"""
CHAIN = np.array([[0, 0, 0], [0.15, 0.03, 0], [0.2, 0.17, 0.02], [0.34, 0.2, 0.08], [0.4, 0.33, 0.1], [0, 0, 0]])
SOLUTE, BOX = range(6), 2.4 * np.eye(3)
METHODS = ["Truncated", "ForceSwitch", "PotentialSwitch", "OpenMMSwitch", "PotentialShift"]


@cache
def force_field(nbfix):
    def atoms(scale):
        return "".join(f'<Atom type="{t}" sigma="{s}" epsilon="{e * scale}"/>' for t, (s, e) in TYPES.items())

    table = f'<LennardJonesForce lj14scale="0.5">{atoms(1)}{NBFIX}</LennardJonesForce>' * nbfix
    return app.ForceField(io.StringIO(FORCE_FIELD.format(plain=atoms(not nbfix), table=table)))


def mixture(nbfix=True, method=app.PME, solute=True, solvent=True, **options):
    """The solvent has a second chain, which a GPU would swap with the first if it took them to be identical."""
    sites = np.indices((4, 4, 4)).reshape(3, -1).T * 0.6 + np.random.default_rng(0).uniform(0.03, 0.12, (64, 3))
    molecules = [CHAIN + sites[0]] * solute + [CHAIN + sites[42]] * solvent
    molecules += [site + np.array([[0, 0, 0], [0.1, 0.05, -0.1]]) for site in np.delete(sites, [0, 42], 0)] * solvent
    topology = app.Topology()
    for molecule in molecules:
        name, element = ("CHN", app.element.carbon) if len(molecule) > 2 else ("SOL", app.element.oxygen)
        residue = topology.addResidue(name, topology.addChain())
        atoms = [
            topology.addAtom(name, None if name == "L" else element, residue) for name in "12345L"[: len(molecule)]
        ]
        for first, second in pairwise(atoms[:5]):
            topology.addBond(first, second)
    topology.setPeriodicBoxVectors(BOX)
    system = force_field(nbfix).createSystem(topology, method, 0.9, **options)
    for force in system.getForces():
        if isinstance(force, openmm.NonbondedForce):
            force.setPMEParameters(3.0, 24, 24, 24)
    context = REFERENCE.context(system, np.concatenate(molecules))
    context.computeVirtualSites()
    return system, context.getState(getPositions=True).getPositions(asNumpy=True)._value


def with_method(system, name):
    """Converted, with a dispersion correction."""
    system = convertSystem(system)
    for force in system.getForces():
        if isinstance(force, CharmmLennardJonesForce):
            force.setLJMethod(getattr(force, name))
            force.setSwitchingDistance(0.7)
            force.setUseDispersionCorrection(True)
    return system
