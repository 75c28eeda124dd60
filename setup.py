"""The build steps that pyproject.toml cannot state: the C extension and the mznlib."""

import os
import shutil
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py
from setuptools.errors import PlatformError


class BuildWithMznlib(build_py):
    """Ships the top-level mznlib/ inside the package."""

    def run(self) -> None:
        super().run()
        for source in Path("mznlib").rglob("*.mzn"):
            target = Path(self.build_lib, "fzn_adaptive", source)
            self.mkpath(str(target.parent))
            self.copy_file(str(source), str(target))


class BuildWithMinGW(build_ext):
    """For Windows. Microsoft's compiler takes neither GNU C nor 128-bit integers."""

    def initialize_options(self) -> None:
        super().initialize_options()
        self.compiler = "mingw32"
        self.build_temp = "build/t"  # every object's path has to fit in one command line

    def run(self) -> None:
        if not os.environ.get("CC") and not shutil.which("gcc"):
            raise PlatformError("put MinGW-w64's gcc on PATH, or name its clang in CC")
        super().run()

    def build_extension(self, ext: Extension) -> None:
        # `auto` would look for make. Linked statically, the wheel needs no library of MinGW's.
        flags = [flag.replace("-flto=auto", "-flto") for flag in ext.extra_compile_args]
        ext.extra_compile_args, ext.extra_link_args = [*flags, "-DMS_WIN64"], [*flags, "-static"]
        super().build_extension(ext)

    def get_libraries(self, ext: Extension) -> list[str]:
        """The stable ABI. By itself, setuptools would tie the wheel to this version of Python."""
        return [*ext.libraries, "python3"]


# The Makefile compiles the extension itself, incrementally.
compiled_by_make = "FZN_ADAPTIVE_COMPILED_BY_MAKE" in os.environ

if sys.maxsize < 2**32:
    sys.exit("fzn-adaptive needs a 64-bit Python")

setup(
    cffi_modules=[] if compiled_by_make else ["tools/native.py:ffi"],
    options={"bdist_wheel": {"py_limited_api": "cp311"}},  # one wheel for every later Python
    cmdclass={
        "build_py": BuildWithMznlib,
        "build_ext": BuildWithMinGW if sys.platform == "win32" else build_ext,
    },
)
