"""How much memory the process has allocated, by glibc's count."""

import ctypes
import multiprocessing
import re
import time
from collections.abc import Callable
from pathlib import Path


class _Statistics(ctypes.Structure):
    _fields_ = [("counts", ctypes.c_size_t * 10)]


def heap_in_use() -> int:
    """The bytes in mapped blocks and in the others."""
    describe = ctypes.CDLL(None).mallinfo2
    describe.restype = _Statistics
    counts = describe().counts
    return counts[4] + counts[7]


def in_own_process(call: Callable[[], str]) -> str:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(call)


def measured(call: Callable[[], object]) -> str:
    """The time that a call takes, and what it adds to the process's peak memory."""

    def peak() -> float:
        return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1e3

    before, start = peak(), time.perf_counter()
    _kept = call()
    return f"{time.perf_counter() - start:.1f} s, {peak() - before:.0f} MB"
