"""Writes files so that none is ever left half-written."""

import os
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

from openmmcharmm.errors import Place


def write_whole(folder: Path, texts: Mapping[str, str | bytes | Iterable[str]]) -> list[Path]:
    """No file is replaced until all are on the disk."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in texts:
            if (folder / name).is_dir():
                raise Place(folder / name).error("cannot be written: it is a folder")
        with tempfile.TemporaryDirectory(prefix=".writing-", dir=folder) as staging:
            for name, text in texts.items():
                with Path(staging, name).open("wb") as file:
                    for piece in [text] if isinstance(text, str | bytes) else text:
                        file.write(piece if isinstance(piece, bytes) else piece.encode())
                    file.flush()
                    os.fsync(file.fileno())
            return [Path(staging, name).replace(folder / name) for name in texts]
    except OSError as error:
        raise Place(folder).error(f"cannot be written: {error.strerror or error}") from None


def csv_text(text: str) -> str:
    """A quoted field. An apostrophe keeps a spreadsheet from taking it for a formula."""
    guard = "'" * text.lstrip().startswith(("=", "+", "-", "@"))
    return '"' + guard + text.replace('"', '""') + '"'
