"""Opens the files that a log or a configuration names."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from openmmcharmm.errors import InputError
from openmmcharmm.files.charmm.charmm_runs import embedded
from openmmcharmm.files.charmm.counts import counts_of, misfit
from openmmcharmm.files.logs import Embedded, Log, Name, State
from openmmcharmm.files.nearby import Neighbourhood, small_files_beside
from openmmcharmm.files.text import Source

_MOST_UNNAMED_PSFS = 30


class Finder:
    """`origin` is the log or the configuration, and `run_folder` is where that says that it worked."""

    def __init__(self, origin: Source, run_folder: str) -> None:
        self.origin, self.near = origin, Neighbourhood(origin.path, run_folder)

    def find(self, name: Name) -> Source | None:
        if isinstance(name, Embedded):
            script = self.find(name.script) if name.script else self.script
            return script and embedded.excerpt_of(script, name)
        path = self.near.find(name) if name else None
        return Source(path) if path else None

    def psf_of(self, state: State, log: Log | None) -> Source | None:
        """One that fits the log's counts comes first, and then one whose names are not cut to four letters."""

        def fits(psf: Source | Path) -> bool:
            return log is None or not misfit(counts_of(psf if isinstance(psf, Source) else Source(psf)), log)

        found = [Source(path) for name in state.psfs if (path := self.near.find(name, fits))]
        return min(found, key=lambda psf: (not fits(psf), "EXT" not in psf.text[:80].upper()), default=None)

    def unnamed_psf(self, log: Log) -> Source | None:
        """The nearest that has all the counts of a structure which the run built, but did not write."""
        return next((psf for psf in self._all_psfs() if len(log.counts) > 3 and not misfit(counts_of(psf), log)), None)

    def only_configuration(self) -> Path | None:
        """NAMD's, if there is just one beside the log. It may have been renamed since."""
        found = [path for path in small_files_beside(self.origin.path) if path.suffix in (".namd", ".conf")]
        return found[0] if len(found) == 1 else None

    def _all_psfs(self) -> Iterator[Source]:
        for path in self.near.with_suffix(".psf")[:_MOST_UNNAMED_PSFS]:
            with suppress(InputError):
                if (source := Source(path)).encoding:
                    yield source

    @cached_property
    def script(self) -> Source | None:
        """That of a CHARMM log."""
        return embedded.find_script(self.origin)
