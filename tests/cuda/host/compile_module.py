"""Turns the CUDA source on standard input into a library for the host, and writes its path to the file named."""

import hashlib
import os
import re
import subprocess
import sys
from pathlib import Path

FOLDER = Path(os.environ["HOST_CUDA_FOLDER"])
FLAGS = "-std=c++17 -Og -w -fno-strict-aliasing -fno-math-errno -fno-gnu-unique -shared -fPIC -Wl,-Bsymbolic"
# A GPU faults on a misaligned vector.
FLAGS += " -fsanitize=alignment -fsanitize-undefined-trap-on-error"

REWRITES = {
    r"extern __shared__ ([\w ]+) (\w+)\[\];": r"\1* \2 = (\1*) dynamicSharedMemory;",
    r'asm volatile\("mov.b64 .*': "lo = fromBits<int2>(var).x; hi = fromBits<int2>(var).y;",
    # OpenMM keeps the sizes of bounding boxes as halves, rounded up. The upper half of a float does as well.
    r'asm\("\{cvt.rp.f16.*': "h.x = (fromBits<unsigned>(f) + 0xffff) >> 16;",
    r'asm\("\{cvt.f32.f16.*': "f = fromBits<float>(unsigned(h.x) << 16);",
}
# OpenMM counts on a warp being in step after the first of these statements, and before the second.
IN_STEP_AFTER = (
    "skipTiles[threadIdx.x] = -1;",
    "skipBase += TILE_SIZE;",
    "while (skipTiles[tbx+TILE_SIZE-1] < pos) {",
    "neighborsInBuffer += __popc(includeAtomFlags);",
    "posBuffer[threadIdx.x] = pos1;",
)
IN_STEP_BEFORE = (
    "if (MAX_EXCLUSIONS > 32)",
    "unsigned int newTileStartIndex =",
    "return numCompacted;",
    "if (indexInWarp+TILE_SIZE*tilesToStore <",
)


def for_the_host(source):
    for pattern, replacement in REWRITES.items():
        source = re.sub(pattern, replacement, source)
    for statement in IN_STEP_AFTER:
        source = source.replace(statement, f"{statement} __syncwarp();")
    for statement in IN_STEP_BEFORE:
        source = source.replace(statement, f"__syncwarp(); {statement}")
    if planted := os.environ.get("HOST_CUDA_PLANTED_ERROR"):
        source = source.replace(*planted.split("=>"))
    preprocess = ["c++", "-E", "-P", "-w", "-include", Path(__file__).with_name("BuiltIns.h"), "-xc++", "-"]
    source = subprocess.check_output(preprocess, input=source, text=True)
    names = re.findall(r"__global__\s+void\s+(\w+)", source)
    entries = (f'extern "C" void launch_{name}(void** values) {{ launch({name}, values); }}' for name in names)
    return "\n".join([source.replace("__global__", ""), *entries])


def main():
    # After preprocessing, modules that differ only in macros that they do not use are the same.
    source = for_the_host(sys.stdin.read())
    library = FOLDER / f"{hashlib.sha1(source.encode()).hexdigest()}.so"
    if not library.exists():
        unfinished = library.with_suffix(f".{os.getpid()}")
        command = ["c++", *FLAGS.split(), "-xc++", "-", "-o", unfinished, f"-L{FOLDER}", "-l:libcuda.so.1"]
        subprocess.run(command, input=source, text=True, check=True)
        unfinished.replace(library)
    Path(sys.argv[1]).write_text(str(library))


if __name__ == "__main__":
    main()
