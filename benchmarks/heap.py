"""How much memory the process has allocated, by glibc's count."""

import ctypes


class _Statistics(ctypes.Structure):
    _fields_ = [("counts", ctypes.c_size_t * 10)]


def heap_in_use() -> int:
    """The bytes in mapped blocks and in the others."""
    describe = ctypes.CDLL(None).mallinfo2
    describe.restype = _Statistics
    counts = describe().counts
    return counts[4] + counts[7]
