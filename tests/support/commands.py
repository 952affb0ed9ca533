"""Runs openmm-charmm within the test's process."""

import json
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO

from openmmcharmm.commands import cli


def run(*arguments):
    """The exit status, standard output and standard error."""
    with redirect_stdout(StringIO()) as output, redirect_stderr(StringIO()) as errors:
        status = cli.main([str(argument) for argument in arguments])
    return status, output.getvalue(), errors.getvalue()


def energies(*arguments):
    status, output, errors = run("energy", *arguments, "--json")
    assert status == 0, errors
    return json.loads(output)["terms"]


def refusal(*arguments):
    status, output, errors = run(*arguments)
    assert (status, output) == (2, "")
    return errors
