"""The two build steps that pyproject.toml cannot state: the C extension and the mznlib."""

import os
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py


class BuildWithMznlib(build_py):
    """Ships the top-level mznlib/ inside the package."""

    def run(self) -> None:
        super().run()
        for source in Path("mznlib").rglob("*.mzn"):
            target = Path(self.build_lib, "fzn_adaptive", source)
            self.mkpath(str(target.parent))
            self.copy_file(str(source), str(target))


# The Makefile compiles the extension itself, incrementally.
compiled_by_make = "FZN_ADAPTIVE_COMPILED_BY_MAKE" in os.environ

setup(
    cffi_modules=[] if compiled_by_make else ["tools/native.py:ffi"],
    options={"bdist_wheel": {"py_limited_api": "cp311"}},  # one wheel for every later Python
    cmdclass={"build_py": BuildWithMznlib},
)
