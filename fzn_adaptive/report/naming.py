"""What to call a model.

MiniZinc hands a solver a temporary file with a random name. It would name the model in a paths
file, but writing that slows the compiling of every model.
"""

import os
import re
from contextlib import suppress

from fzn_adaptive.flatzinc.model import Model

_HEAD_BYTES = 1 << 16
_MOST_NAMES = 4
_TEMPORARY = re.compile(r"mznfile\w{6}\.fzn")
_KEPT_PATH = re.compile(r'mzn_path\("(?:[^"|]*[/\\])?([^"|/\\]+\.mzn)\|')
_GOALS = {"satisfy": "satisfaction", "minimize": "minimisation", "maximize": "maximisation"}


def model_title(model: Model) -> str:
    name = os.path.basename(model.name)
    if not _TEMPORARY.fullmatch(name):
        return name
    return _kept_name(model.name) or _description(model)


def _kept_name(path: str) -> str:
    """Under --keep-paths, each variable says where it was declared."""
    with suppress(OSError), open(path, "rb") as file:
        head = file.read(_HEAD_BYTES).decode(errors="replace")
        if kept := _KEPT_PATH.search(head):
            return kept[1]
    return ""


def _description(model: Model) -> str:
    names = [out.name for out in model.outputs if not out.name.startswith("X_INTRODUCED")]
    listed = ", ".join(names[:_MOST_NAMES]) + (", ..." if len(names) > _MOST_NAMES else "")
    return f"A {_GOALS[model.goal]} model" + (f" over {listed}" if names else "")
