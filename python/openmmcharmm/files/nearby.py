"""Finds the files that a log names, also after its folder has been moved."""

import filecmp
import os
import re
from collections.abc import Callable
from functools import cached_property
from pathlib import Path, PurePosixPath

from openmmcharmm.errors import Place

_LEVELS_DOWN = 3
_MOST_LEVELS_UP = 3
_MOST_ENTRIES = 20_000
_LARGEST_SCRIPT, _MOST_SCRIPTS = 5_000_000, 500
_NOT_SCRIPTS = re.compile(
    r"\.(pdb|psf|crd|dcd|coor|vel|xsc|rst|png|jpg|pdf|svg|xyz|lammpstrj|dump|data|dat|csv|py|md)$"
)


def is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except (OSError, ValueError):
        return False


def small_files_beside(log: Path) -> list[Path]:
    """Those that could be its script."""
    try:
        paths = [path for path in sorted(log.parent.iterdir()) if path != log and not _NOT_SCRIPTS.search(path.name)]
        return [path for path in paths if is_file(path) and path.stat().st_size < _LARGEST_SCRIPT][:_MOST_SCRIPTS]
    except OSError:
        return []


class Neighbourhood:
    """The folders in and beside that of a log. `run_folder` is where the run says that it worked."""

    def __init__(self, log: Path, run_folder: str = "") -> None:
        self._log, self._run_folder = log, _portable(run_folder)

    def find(self, name: str, fits: Callable[[Path], bool] = lambda path: True) -> Path | None:
        """Where the name leads from the log, or else the one file near it whose path ends most like the name.

        Of several that end alike, those are preferred that fit.
        """
        # CHARMM prints in capitals a name that it opens in small letters.
        places = [place for spelling in (name, name.lower()) for place in self._places(_portable(spelling))]
        found = next((path for place in places for path in (place, Path(f"{place}.gz")) if is_file(path)), None)
        return _tidy(found) if found else self._search(_portable(name), fits)

    def with_suffix(self, suffix: str) -> list[Path]:
        """The nearest first."""
        found = [path for name, paths in self._by_name.items() if name.endswith(suffix) for path in paths]
        return sorted(found, key=self._remoteness)

    def _places(self, named: PurePosixPath) -> list[Path]:
        here = self._log.parent
        # Logs are often put away in a folder below the run's.
        places = [here / named, here / ".." / named]
        if not self._run_folder.is_absolute():
            places.insert(0, here / self._run_folder / named)
        elif named.is_absolute():
            way = Path(os.path.relpath(named, self._run_folder))
            places = [here / way] * (way.parts.count("..") <= _MOST_LEVELS_UP) + places
        return places

    def _remoteness(self, path: Path) -> int:
        way = Path(os.path.relpath(path, self._log.parent)).parts
        return (".." in way) + (len(way) > 1)

    def _search(self, named: PurePosixPath, fits: Callable[[Path], bool]) -> Path | None:
        def rank(path: Path) -> tuple[int, int]:
            ends = zip(reversed(path.parent.resolve().parts), reversed(named.parent.parts), strict=False)
            shared = next((n for n, (ours, theirs) in enumerate([*ends, ("", "/")]) if ours.lower() != theirs.lower()))
            return -shared, self._remoteness(path)

        found = sorted(self._by_name.get(named.name.lower(), []), key=rank)
        found = list(filter(fits, found)) or found if len(found) > 1 else found
        for other in found[1:]:
            if rank(other) == rank(found[0]) and not filecmp.cmp(other, found[0], shallow=False):
                raise Place(self._log).error(f"its {named} could be {found[0]} or {other}; name the right one")
        return found[0] if found else None

    @cached_property
    def _by_name(self) -> dict[str, list[Path]]:
        found: dict[str, list[Path]] = {}
        seen: set[Path] = set()
        queue, count = [(self._log.parent, 0), (_tidy(self._log.parent / ".."), 0)], 0
        for folder, depth in queue:
            if count > _MOST_ENTRIES or folder.resolve() in seen:
                continue
            seen.add(folder.resolve())
            try:
                entries = sorted(folder.iterdir())
            except OSError:
                continue
            count += len(entries)
            for path in entries:
                if is_file(path):
                    found.setdefault(path.name.lower().removesuffix(".gz"), []).append(path)
                elif depth < _LEVELS_DOWN and not path.name.startswith(".") and not os.path.islink(path):  # noqa: PTH114
                    queue.append((path, depth + 1))
        return found


def _portable(name: str) -> PurePosixPath:
    name = name.replace("\\", "/")
    return PurePosixPath(name[2:] if name[1:3] == ":/" else name)


def _tidy(path: Path) -> Path:
    short = Path(os.path.normpath(path))
    return short if short.resolve() == path.resolve() else path
