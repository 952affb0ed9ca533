"""Scripts made at random from the commands that we support give live LAMMPS's energies, or are refused."""

import random
import warnings

import pytest

from lammps_sample import Sample, live
from openmmcharmm import InputError, LammpsFiles

COLUMNS = {
    "ebond": "bond",
    "eangle": "angle urey_bradley",
    "edihed": "dihedral",
    "evdwl": "vdw vdw14",
    "ecoul": "elec elec14",
}


class Writer(random.Random):
    def formula(self, depth=3):
        if depth == 0:
            return self.choice(
                ["2", "0.5", "3", "-2.5", "1e-1", "7", "v_a", "v_b", "PI", "true", "off", "atoms", "lx", "0"]
            )
        a, b, c = (self.formula(self.randrange(depth)) for _ in range(3))
        sign = self.choice(["+", "-", "*", "/", "%", "^", "<", ">=", "==", "!=", "&&", "||", "|^"])
        function = self.choice(["round", "floor", "ceil", "abs", "cos", "", "-", "!"])
        return self.choice(
            [f"{a}{sign}{b}", f"{a}{sign}{b}", f"{function}({a})", f"-{a}", f"!{a}", f"ternary({a},{b},{c})"]
        )

    def condition(self, depth=2):
        if depth == 0:
            words = self.choice([["${s}", "yes", "true", "lj/cut", "a_b"], ["$a", "${b}", "-1", "2.0", "0", "1e0"]])
            sign = self.choice(["==", "!="] + ["<", ">="] * ("0" in words))
            return f"{self.choice(words)}{self.choice(['', ' '])}{sign} {self.choice(words)}"
        a, b = (self.condition(self.randrange(depth)) for _ in range(2))
        return self.choice([f"{a} && {b}", f"{a} || {b}", f"({a}) |^ {b}", f"!({a})", f"({a})"])

    def value(self):
        return f"$(1.5+cos({self.formula()}){self.choice(['', '', ':%.2f'])})"

    def types(self):
        return self.choice(["1", "3", "*", "2*", "*3", "2*3"])

    def command(self):
        pick, group, name = self.choice, self.choice("gh"), f"r{self.randrange(10**6)}"
        shape = pick(["block 3 15 INF 12 EDGE 20", "sphere 9 9 9 8", "cylinder y 9 9 7 2 INF", "plane 9 9 9 1 1 0"])
        special = pick(["amber", "fene", "lj 0 0.5 1", "coul 0.1 0 0.3 angle yes", "lj/coul 0 0 0.5 dihedral yes"])
        members = pick(["type 1 3", "molecule <= 2", "id 10:200:3", "type <> 2 3", "clear", "include molecule"])
        atoms = pick([f"group {group}", f"group {group}", f"type {self.types()}", "mol 2*4", "atom *90"])
        style = f"lj/cut/coul/cut{pick(['', '/omp'])} {pick(['7', '8 6'])}"
        branches = f"\"dielectric 2\" elif '{self.condition()}' 'dielectric 3' else 'dielectric 4'"
        loop = f"label {name}\nmass $i 9\nangle_coeff $i 40 10$i 0 0\nnext i\njump SELF {name}"
        return pick([
            f"variable a equal {self.formula().replace('v_a', '2').replace('v_b', '1')}",
            f'variable b equal "{self.formula().replace("v_b", "3")}"',
            f"variable s string {pick(['yes', 'true', 'lj/cut'])}",
            "variable a equal 2\nvariable t string '1$a'\nvariable a equal 3\ndielectric $t",
            f"dielectric {self.value()}",
            f'if "{self.condition()}" then {branches}',
            f"pair_coeff {self.types()} {pick(['3', '4', '*'])} &\n {self.value()} 2.1 # comment",
            f"bond_coeff {self.types()} 200 {self.value()}",
            f"pair_modify mix {pick(['arithmetic', 'sixthpower'])} shift {pick(['yes', 'off'])}",
            f"pair_style {style}\npair_coeff 1*2 1*4 0.1 2\npair_coeff 3 3 0.2 2.2\npair_coeff 4 4 0.3 1.8",
            f"special_bonds {special}",
            f"group {group} {members}",
            f"group {group} {pick(['union', 'subtract', 'intersect'])} all {pick('gh')}",
            f"lattice {pick(['none 1.0', 'sc 1.2', 'fcc 0.9'])}",
            f"region {name} {shape} {pick(['', 'side out', 'units box'])}\ngroup {group} region {name}",
            f"set {atoms} charge {self.value()}",
            f"variable i loop 2 3 {pick(['', 'pad'])}\n{loop}",
            "variable k string 'every 1 delay 0'\nneigh_modify $k",
        ])  # fmt: skip

    def script(self):
        start = [
            "variable a equal 1",
            "variable b equal v_a+1",
            "variable s string yes",
            "group g empty",
            "group h molecule 1",
        ]
        return "\n".join([*start, *(self.command() for _ in range(8)), "set group g charge 0.2"])


@pytest.mark.parametrize("batch", range(4))
def test_the_same_energies_or_a_refusal(tmp_path, lammps_folder, batch):
    compared = 0
    for seed in range(25 * batch, 25 * batch + 25):
        writer = Writer(seed)
        script = Sample("lj/cut/coul/cut 8", weighted=False, extra=writer.script()).write(tmp_path)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                ours = {term: energy._value / 4.184 for term, energy in LammpsFiles(script).computeEnergies().items()}
        except InputError:
            continue
        with live(script, "-pk", "omp", "1") as lmp:
            theirs = {name: lmp.get_thermo(name) for name in COLUMNS}
        sums = {name: sum(ours[term] for term in terms.split()) for name, terms in COLUMNS.items()}
        assert sums == pytest.approx(theirs, rel=1e-9, abs=1e-9), script.read_text()
        compared += 1
    assert compared >= 15
