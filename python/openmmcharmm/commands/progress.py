"""Shows on standard error what the library is doing, once the work has taken a while."""

import logging
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_QUIET_SECONDS = 2.0


class _LatestMessage(logging.Handler):
    text = ""

    def emit(self, record: logging.LogRecord) -> None:
        self.text = record.getMessage()


@contextmanager
def shown(enabled: bool) -> Iterator[None]:
    logger, latest, done = logging.getLogger("openmmcharmm"), _LatestMessage(), threading.Event()
    start, level = time.monotonic(), logger.level

    def report() -> None:
        printed = ""
        done.wait(_QUIET_SECONDS)
        while not done.wait(0.1):
            if enabled and latest.text != printed:
                printed = latest.text
                print(f"[{time.monotonic() - start:.0f} s] {printed} ...", file=sys.stderr)

    logger.addHandler(latest)
    logger.setLevel(logging.INFO)
    threading.Thread(target=report, daemon=True).start()
    try:
        yield
    finally:
        done.set()
        logger.removeHandler(latest)
        logger.setLevel(level)
