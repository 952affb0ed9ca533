"""Our expr against that of a real Tcl."""

import random
import shutil
import subprocess

import pytest

from openmmcharmm.errors import Place
from openmmcharmm.files.charmm.namd_runs.tcl import Scope, UndecidedError, Word

VARIABLES = {"a": "-2", "b": "7", "c": "0.5", "d": "010", "e": "1e2", "on": "yes"}
OPERANDS = [
    "0",
    "1",
    "2",
    "3",
    "7",
    "12",
    "2.5",
    "1.",
    ".25",
    "1e-3",
    "0x1F",
    "011",
    '"3"',
    "$a",
    "$b",
    "${c}",
    "$d",
    "$e",
]
OPERATORS = "+ - * / + - * / % ** ** < <= > >= == != && || & | ^ << >>"
FUNCTIONS = {
    1: "abs int double round floor ceil sqrt exp log log10 sin atan entier wide",
    2: "pow fmod min max hypot atan2",
}


def expression(rng, depth):
    def inner():
        return expression(rng, depth - 1)

    kind = rng.random() if depth else 1
    if kind < 0.5:
        return f"{inner()} {rng.choice(OPERATORS.split())} {inner()}"
    if kind < 0.6:
        return f"{rng.choice('--+!~')}{inner()}"
    if kind < 0.75:
        count = rng.choice([1, 2])
        return f"{rng.choice(FUNCTIONS[count].split())}({', '.join(inner() for _ in range(count))})"
    if kind < 0.95:
        forms = ["({})", "({})", "[expr {{{}}}]", "({} ? {} : {})", "($on && {})", '($b eq "7" ? {} : {})']
        return rng.choice(forms).format(inner(), inner(), inner())
    return rng.choice(OPERANDS)


@pytest.mark.skipif(not shutil.which("tclsh"), reason="Tcl is not installed")
def test_random_expressions():
    rng, scope, cases = random.Random(0), Scope(), {}
    scope.variables |= VARIABLES
    for _ in range(3000):
        text = expression(rng, 3)
        text = f"[expr {{{text}}}]" if '"' in text or rng.random() < 0.5 else f"[expr {text}]"
        try:
            cases[text] = scope.value(Word(text, False, Place("test")))
        except UndecidedError:
            # Tcl would work for hours on some of these.
            cases |= {} if "**" in text or "<<" in text else {text: None}
    script = [f"set {name} {value}" for name, value in VARIABLES.items()]
    script += [f"if {{[catch {{puts [expr {{+{text}}}]}}]}} {{puts error}}" for text in cases]
    results = subprocess.run(["tclsh"], input="\n".join(script), capture_output=True, text=True).stdout.splitlines()
    for (text, ours), theirs in zip(cases.items(), results, strict=True):
        if ours is not None:
            assert theirs != "error", text
            assert ours == theirs or float(ours) == pytest.approx(float(theirs), rel=1e-14), text
            assert ours.lstrip("-").isdecimal() == theirs.lstrip("-").isdecimal(), text
    decided = [ours is not None for ours, theirs in zip(cases.values(), results, strict=True) if theirs != "error"]
    assert len(decided) > 1500 and sum(decided) > 0.97 * len(decided)
