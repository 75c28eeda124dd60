"""The cffi description of `fzn_adaptive.engine._native`.

setup.py compiles it through setuptools. The Makefile runs it as a script, to get the C of the
wrapper, and compiles incrementally by itself.
"""

import re
import sys
from pathlib import Path

from cffi import FFI

CSRC = Path("csrc")
INCLUDE = re.compile(r'^#include "(.*)"$', re.MULTILINE)
PREPROCESSOR_LINE = re.compile(r"^[ \t]*#(?:.*\\\n)*.*$", re.MULTILINE)


def with_includes(header: str) -> list[str]:
    """cffi follows no includes, and needs each type declared before it is used."""
    included = INCLUDE.findall((CSRC / header).read_text(encoding="utf-8"))
    return [*(earlier for name in included for earlier in with_includes(name)), header]


APIS = sorted(path.relative_to(CSRC).as_posix() for path in CSRC.rglob("*api.h"))
HEADERS = list(dict.fromkeys(header for api in APIS for header in with_includes(api)))

ffi = FFI()
for header in HEADERS:
    ffi.cdef(PREPROCESSOR_LINE.sub("", (CSRC / header).read_text(encoding="utf-8")))
ffi.cdef('extern "Python" void choose_level(void *, uint32_t, Batch *);')

flags = (CSRC / "release_flags.txt").read_text(encoding="utf-8").split()
ffi.set_source(
    "fzn_adaptive.engine._native",
    "".join(f'#include "{header}"\n' for header in HEADERS),
    sources=sorted(map(str, CSRC.rglob("*.c"))),
    depends=sorted(map(str, CSRC.rglob("*.h"))),
    include_dirs=[str(CSRC)],
    libraries=["m"],
    extra_compile_args=flags,
    extra_link_args=flags,
)

if __name__ == "__main__":
    ffi.emit_c_code(sys.argv[1])
