"""What the commands that run MiniZinc need to know about it."""

import json
import os
import shutil
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path

from fzn_adaptive.errors import InputError

# Library functions that tell more of a variable than its value: its domain, or which one it is.
# `fix` is neither, since it gives the value or fails.
DOMAIN_READERS = frozenset(
    {"lb", "lb_array", "ub", "ub_array", "has_bounds", "has_ub_set", "is_fixed"}
    | {"dom", "dom_array", "dom_array_occurring", "dom_bounds_array", "dom_size"}
    | {f"compute_{operation}_bounds" for operation in ("div", "float_div", "mod", "pow")}
)
IDENTITY_READERS = frozenset({"is_same", "has_ann"})


def locate_driver(executable: str) -> str:
    """The absolute path."""
    found = shutil.which(executable)
    if found is None:
        raise InputError(f"cannot find '{executable}'; install MiniZinc, or give --minizinc PATH")
    return os.path.abspath(found)


def not_the_driver(executable: str) -> InputError:
    return InputError(f"{executable} is not the MiniZinc driver")


def standard_library(executable: str) -> Path:
    folders = run_driver(locate_driver(executable), ["--config-dirs"]).stdout
    try:
        return Path(json.loads(folders)["mznStdlibDir"], "std")
    except (ValueError, LookupError, TypeError):
        raise not_the_driver(executable) from None


def run_driver(
    executable: str,
    arguments: Sequence[str],
    *,
    folder: str | None = None,
    environment: Mapping[str, str] | None = None,
    timeout: float | None = None,
) -> "subprocess.CompletedProcess[str]":
    return subprocess.run(
        [executable, *arguments],
        cwd=folder,
        env=environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=timeout,
        check=False,
    )
