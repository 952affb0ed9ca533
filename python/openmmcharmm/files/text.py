"""The one place where files are opened, unpacked and decoded, and where their words become numbers."""

import codecs
import gzip
import logging
import math
import re
import zlib
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

from openmmcharmm.errors import Place

FileName = str | PathLike[str]

MAX_BYTES = 1 << 30
MAX_COMPRESSION = 200
"""Real inputs shrink 5 to 20 times."""
MAX_NESTING = 32
MAX_INCLUDES = 10_000

_CHUNK = 1 << 24
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eEdD][-+]?\d+)?", re.ASCII)
_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32", b"\xff\xfe": "utf-16", b"\xfe\xff": "utf-16"}


class Source:
    """The contents of a file. `named_at` is the line of another file that asked for it."""

    def __init__(self, path: FileName, named_at: Place | None = None) -> None:
        self.path = Path(path)
        self.kind: Any = None
        """What kinds.kind_of() found."""
        logging.getLogger(__name__).info("Reading %s", self.path)
        try:
            self.data = self._read()
        except (OSError, EOFError, zlib.error, UnicodeError) as error:
            cause = getattr(error, "strerror", None) or error
            if named_at is not None:
                raise named_at.error(f"cannot read {self.path}: {cause}") from None
            raise self.at().error(f"cannot be read: {cause}") from None

    def at(self, line: int = 0) -> Place:
        return Place(self.path, line)

    def excerpt(self, first: int, last: int) -> "Source":
        """Just these lines, with the same numbers."""
        return self.with_lines([""] * (first - 1) + self.lines[first - 1 : last])

    def with_lines(self, lines: list[str]) -> "Source":
        part = object.__new__(Source)
        part.path, part.kind, part.data = self.path, None, "\n".join([*lines, ""]).encode()
        return part

    def _read(self) -> bytes:
        if "\0" in str(self.path):
            raise OSError("its name has a zero byte")
        with self.path.open("rb") as file:
            stream = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
            size, total, chunks = self.path.stat().st_size, 0, []
            while max(size, total) <= MAX_BYTES and (chunk := stream.read(_CHUNK)):
                chunks.append(chunk)
                total += len(chunk)
                if (
                    total > 4 * _CHUNK
                    and stream is not file
                    and file.seekable()
                    and total > MAX_COMPRESSION * file.tell()
                ):
                    raise OSError(f"it unpacks to more than the limit of {MAX_COMPRESSION} times its size")
        if max(size, total) > MAX_BYTES:
            raise OSError(f"it holds more than the limit of {MAX_BYTES >> 20} MiB")
        return b"".join(chunks)

    @cached_property
    def encoding(self) -> str | None:
        """None for a binary file."""
        start = self.data[:400]
        for mark, name in _MARKS.items():
            if start.startswith(mark):
                return name
        if b"\0" not in start:
            return "utf-8-sig"
        for name, high, low in (("utf-16-le", start[1::2], start[::2]), ("utf-16-be", start[::2], start[1::2])):
            if b"\0" not in low and high.count(0) > 0.9 * len(high):
                return name
        return None

    @cached_property
    def text(self) -> str:
        if self.encoding is None:
            raise self.at().error("this is a binary file, where text was expected")
        try:
            text = self.data.decode(self.encoding)
        except UnicodeDecodeError as error:
            if self.encoding != "utf-8-sig":
                raise self.at().error(f"its {self.encoding} text is damaged: {error.reason}") from None
            # Only comments hold other bytes than ASCII, so the code page does not matter.
            text = self.data.removeprefix(codecs.BOM_UTF8).decode("latin-1")
        if "\r" in text:
            text = re.sub(r"\r+\n|\r", "\n", text)
        return text.replace("\xa0", " ").removesuffix("\x1a")

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")


def as_source(file: FileName | Source) -> Source:
    return file if isinstance(file, Source) else Source(file)


class IncludeGuard:
    """Stops files that include one another without end."""

    def __init__(self) -> None:
        self.depth = self._count = 0

    def check(self, place: Place) -> None:
        self._count += 1
        if self.depth >= MAX_NESTING:
            raise place.error(f"files are nested more than {MAX_NESTING} deep; does this one include itself?")
        if self._count > MAX_INCLUDES:
            raise place.error(f"more than {MAX_INCLUDES:,} includes and jumps; is there a loop without end?")


def is_number(word: str) -> bool:
    return _NUMBER.fullmatch(word) is not None


def real(word: str, place: Place) -> float:
    """Fortran's 1.0D-3 is a number too."""
    value = float(word.upper().replace("D", "E")) if is_number(word) else math.nan
    if not abs(value) < 1e30:
        raise place.error(f"expected a number, but found {word[:40]!r}")
    return value


def integer(word: str, place: Place) -> int:
    value = real(word, place)
    if value % 1 or abs(value) > 2**53:
        raise place.error(f"expected an integer, but found {word!r}")
    return int(value)


def reals(words: list[str], place: Place, *counts: int) -> list[float]:
    """With `counts`, only so many are accepted."""
    if counts and len(words) not in counts:
        raise place.error(f"expected {' or '.join(map(str, counts))} numbers, but found {len(words)}")
    return [real(word, place) for word in words]
