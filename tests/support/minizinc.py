"""Runs MiniZinc with the solver of this checkout.

The variable MINIZINC picks the driver, and NEWEST_MINIZINC the second one that some tests also try.
"""

import os
import subprocess
import sysconfig
from pathlib import Path

import pytest

from fzn_adaptive import __version__
from fzn_adaptive.registration import configuration

ROOT = Path(__file__).parents[2]
MINIZINC = os.environ.get("MINIZINC", "minizinc")
COMMAND = str(Path(sysconfig.get_path("scripts"), "fzn-adaptive"))
COMPILERS = "installed", "newest"


def driver_of(compiler):
    """The command for one of COMPILERS. Outside CI, a test that lacks the newest is skipped."""
    if compiler == "installed":
        return MINIZINC
    if native := os.environ.get("NEWEST_MINIZINC"):
        return native
    if not (ROOT / "build/npm/node_modules/minizinc").exists() and not os.environ.get("CI"):
        pytest.skip("needs `make newest-minizinc`")
    return str(ROOT / "tools/wasm/minizinc")


def write_configuration(folder):
    """Under a version of its own, or MiniZinc 2.6 would run an installed solver in its place."""
    path = Path(folder, "tested.msc")
    path.write_text(configuration(COMMAND, str(ROOT / "mznlib"), f"{__version__}-tested"))
    return path


def minizinc(*arguments, timeout=120, driver=MINIZINC):
    """What MiniZinc prints. It must succeed."""
    command = [driver, *map(str, arguments)]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as run:
        try:
            output, errors = run.communicate(timeout=timeout)
        except subprocess.TimeoutExpired:
            run.terminate()  # the driver passes this on; killing it would leave the solver running
            run.communicate()
            raise
    assert run.returncode == 0, f"{' '.join(command)}\n{output[-2000:]}\n{errors}"
    return output
