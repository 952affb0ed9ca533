"""How the readers report a problem with their input."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path


class InputError(ValueError):
    """A file or a setting cannot be used. The message names the file, the line and the cause."""


class InputWarning(UserWarning):
    """Something in the input is doubtful, or is left out."""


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
