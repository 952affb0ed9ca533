"""Shows on one line of standard error what the library is doing, once the work has taken a while."""

import logging
import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

_QUIET_SECONDS = 2.0


class _StatusLine(logging.Handler):
    """Anywhere but on a terminal, a line cannot be rewritten, and is shown only once."""

    def __init__(self) -> None:
        super().__init__()
        self.text, self.shown, self.is_paused = "", "", False

    def emit(self, record: logging.LogRecord) -> None:
        self.text = record.getMessage()

    def show(self, seconds: float) -> None:
        with _LOCK:
            is_terminal = sys.stderr.isatty()
            if not self.is_paused and (is_terminal or not self.shown):
                self.shown = f"[{seconds:.0f} s] {self.text} ..."[: shutil.get_terminal_size().columns - 1]
                print(
                    f"\r\033[K{self.shown}" if is_terminal else f"{self.shown}\n", end="", file=sys.stderr, flush=True
                )


_LOCK = threading.Lock()
_STATUS = _StatusLine()


def clear(for_good: bool = True) -> None:
    """Call this before printing."""
    with _LOCK:
        _STATUS.is_paused |= for_good
        if _STATUS.shown and sys.stderr.isatty():
            print("\r\033[K", end="", file=sys.stderr, flush=True)


@contextmanager
def shown(enabled: bool) -> Iterator[None]:
    logger, done = logging.getLogger("openmmcharmm"), threading.Event()
    start, level = time.monotonic(), logger.level
    _STATUS.shown, _STATUS.is_paused = "", not enabled

    def report() -> None:
        done.wait(_QUIET_SECONDS)
        while not done.wait(0.2):
            _STATUS.show(time.monotonic() - start)

    logger.addHandler(_STATUS)
    logger.setLevel(logging.INFO)
    threading.Thread(target=report, daemon=True).start()
    try:
        yield
    finally:
        done.set()
        clear()
        logger.removeHandler(_STATUS)
        logger.setLevel(level)


@contextmanager
def bar_of_frames() -> Iterator[Callable[[int, int], None]]:
    """It takes the place of the status line when it is first told of a frame."""
    bars: list[tqdm] = []

    def update(done: int, total: int) -> None:
        if not bars:
            clear()
            bars.append(
                tqdm(
                    total=max(total, 0) or None,
                    unit="frame",
                    leave=False,
                    mininterval=0.2 if sys.stderr.isatty() else 30,
                )
            )
        bars[0].update(done - bars[0].n)

    try:
        yield update
    finally:
        for bar in bars:
            bar.close()
