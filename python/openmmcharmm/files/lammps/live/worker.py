"""Runs as a process of its own, so that nothing that LAMMPS does can take ours down. It imports nothing of ours.

Each line of standard input is a request in JSON, and gets one line in reply.
"""

import ctypes
import json
import os
import sys
from pathlib import Path
from typing import Any


def start(*arguments: str) -> Any:
    # The lammps wheel does not say where the mpich wheel puts its library.
    library = Path(sys.prefix) / "lib" / "libmpi.so.12"
    if library.exists():
        ctypes.CDLL(str(library), mode=ctypes.RTLD_GLOBAL)
    from lammps import lammps

    return lammps(cmdargs=["-screen", "none", "-log", "none", "-nocite", *arguments])


def answer(lmp: Any, action: str, text: str) -> Any:
    if action == "command":
        return lmp.command(text)
    if action == "variable":
        return lmp.extract_variable(text)
    if action == "group":
        count, bit = lmp.get_natoms(), 1 << lmp.available_ids("group").index(text)
        return lmp.numpy.extract_atom("id")[:count][lmp.numpy.extract_atom("mask")[:count] & bit != 0].tolist()
    counts = {kind: lmp.extract_setting(f"n{kind}types") for kind in ("bond", "angle", "dihedral", "improper")}
    return {"types": {"atom": lmp.extract_setting("ntypes"), **counts}, "periodic": lmp.extract_box()[5]}


def serve() -> None:
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    lmp = None
    for line in sys.stdin:
        try:
            lmp = lmp or start()
            reply = {"value": answer(lmp, *json.loads(line))}
        except Exception as error:
            reply = {"error": str(error) if lmp else f"LAMMPS cannot be started: {error}"}
        print(json.dumps(reply), file=replies, flush=True)


if __name__ == "__main__":
    serve()
