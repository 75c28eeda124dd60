"""What depends on the system stays in system.py, and in csrc/base/system.c and its header."""

import ast
import re
from pathlib import Path

import pytest

from support.without_posix import MODULES, NAMES

ROOT = Path(__file__).parents[2]
BOUND = (
    MODULES
    | {"msvcrt", "winreg", "_winapi", "ctypes", "select", "sys.platform", "os.name", "shlex.split"}
    | {"os.set_blocking", "start_new_session", "preexec_fn", "pass_fds", "creationflags"}
    | {f"{module.__name__}.{name}" for module, names in NAMES.items() for name in names}
)
STANDARD_HEADERS = {"assert", "ctype", "errno", "float", "inttypes", "limits", "math", "stdarg"}
STANDARD_HEADERS |= {"stdatomic", "stdbool", "stddef", "stdint", "stdio", "stdlib", "string"}


def bound_in_python(text):
    found = set()
    for node in ast.walk(ast.parse(text)):
        match node:
            case ast.Import(names):
                found |= {alias.name for alias in names}
            case ast.ImportFrom(module, names):
                found |= {module, *(f"{module}.{alias.name}" for alias in names)}
            case ast.Attribute(ast.Name(module), name):
                found.add(f"{module}.{name}")
            case ast.keyword(name):
                found.add(name if name not in MODULES else None)
    return (found & BOUND) | set(re.findall(r"""["'](/proc|/dev|/tmp)\b""", text))


def bound_in_c(text):
    """A long has 32 bits on Windows, and so have the functions that take one."""
    code = re.sub(r'//.*|"(?:\\.|[^"\\\n])*"', "", text)
    code = re.sub(r"long (?:long|double)|\d[.e][-+\de]*L", "", code)
    words = r"long|labs|lround|lrint|strtou?l|__builtin_(?:clz|ctz|popcount)l|_?(?:set|long)jmp"
    found = re.findall(rf"\b(?:{words}|_WIN32|__GLIBC__|__APPLE__|__linux__|\d+[uU]?L)\b", code)
    return {*found, *re.findall(r"#include <(.*)\.h>", code)} - STANDARD_HEADERS


@pytest.mark.parametrize(
    ("folder", "pattern", "bound_in", "allowed"),
    [
        ("fzn_adaptive", "*.py", bound_in_python, {"system.py"}),
        ("csrc", "*.[ch]", bound_in_c, {"base/system.c", "base/system.h"}),
    ],
)
def test_one_place_knows_the_system(folder, pattern, bound_in, allowed):
    uses = {
        path.relative_to(ROOT / folder).as_posix(): found
        for path in (ROOT / folder).rglob(pattern)
        if (found := bound_in(path.read_text(encoding="utf-8")))
    }
    assert uses.keys() == allowed, uses
