"""How the readers and the conversions report a problem."""

import sys
import sysconfig
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path


class InputError(ValueError):
    """A file or a setting cannot be used. The message names the file, the line and the cause."""


class InputWarning(UserWarning):
    """Something in the input is doubtful, or is left out."""


class ConversionWarning(UserWarning):
    """A converted System stays slow, or is edited as if it still had OpenMM's own forces."""


def warn_caller(message: str, category: type[Warning]) -> None:
    """Point the warning at the user's own script, past this package and any library in between."""
    libraries = (str(Path(__file__).parent), *(sysconfig.get_path(name) for name in ("purelib", "platlib", "stdlib")))
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(libraries):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


@dataclass(frozen=True)
class Place:
    """A file, and a line of it if that is known."""

    path: Path | str
    line: int = 0

    def __str__(self) -> str:
        return f"{self.path}, line {self.line}" if self.line else str(self.path)

    def error(self, cause: str) -> InputError:
        return InputError(f"{self}: {cause}")

    def warn(self, cause: str) -> None:
        warnings.warn(f"{self}: {cause}", InputWarning, stacklevel=2)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Name this place in the errors of code that does not know it."""
        try:
            yield
        except InputError as error:
            raise self.error(str(error)) from None
