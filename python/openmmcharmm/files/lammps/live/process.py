"""A LAMMPS in another process and a scratch folder."""

import importlib.util
import json
import re
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from openmmcharmm.errors import InputError, Place
from openmmcharmm.files.text import Source

_START = "import runpy, sys; runpy.run_path(sys.argv[1], run_name='__main__')"


class LammpsProcess:
    def __init__(self, option: str = "--run-setup") -> None:
        if importlib.util.find_spec("lammps") is None:
            raise InputError(f"{option} needs LAMMPS's Python module: pip install lammps mpich")
        self._scratch = tempfile.TemporaryDirectory(prefix="openmm-charmm-")
        self.folder = Path(self._scratch.name)
        self._copies: dict[str, Path] = {}
        arguments = [sys.executable, "-c", _START, str(Path(__file__).with_name("worker.py"))]
        pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        self._process = subprocess.Popen(arguments, cwd=self.folder, text=True, **pipes)

    def close(self) -> None:
        self._process.kill()
        with suppress(OSError):
            self._process.communicate()
        self._scratch.cleanup()

    def copy_in(self, source: Source) -> str:
        """Unpacked and under a plain name, as LAMMPS hands the name of a packed file to a shell."""
        name = f"input{len(self._copies)}" + ".json" * (source.path.suffix == ".json")
        (self.folder / name).write_text(source.text, encoding="utf-8")
        self._copies[name] = source.path
        return name

    def command(self, words: list[str], place: Place) -> None:
        """Quotes keep LAMMPS from reading anything more into the words."""
        if any('"' in word or "\n" in word for word in words):
            raise place.error("a word with a double quote or a line break cannot be passed to LAMMPS")
        quoted = [word if re.fullmatch(r"[^\s$#&']+", word) else f'"{word}"' for word in words]
        self.ask("command", " ".join(quoted), place)

    def ask(self, action: str, text: str, place: Place) -> Any:
        assert self._process.stdin is not None and self._process.stdout is not None
        try:
            print(json.dumps([action, text]), file=self._process.stdin, flush=True)
            reply = json.loads(self._process.stdout.readline())
        except (OSError, ValueError):
            raise place.error(f"LAMMPS stopped at this command, with the status {self._process.wait()}") from None
        if "error" in reply:
            cause = re.sub(
                r"^ERROR[^:]*: *| \(\S+:\d+\).*|\s*For more information see \S+", "", reply["error"], flags=re.DOTALL
            )
            cause = re.sub(r"\binput\d+\b", lambda match: str(self._copies.get(match[0], match[0])), cause)
            raise place.error(f"LAMMPS says: {' '.join(cause.split())}")
        return reply["value"]
