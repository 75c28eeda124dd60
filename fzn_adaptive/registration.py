"""The solver configuration (.msc) through which MiniZinc finds the solver."""

import json
import shutil
import sys
import sysconfig
from pathlib import Path

from fzn_adaptive import __version__, system
from fzn_adaptive.errors import InputError
from fzn_adaptive.files import write_atomically
from fzn_adaptive.options import OPTIONS, Option

_COMMAND = "fzn-adaptive"
COMMAND_FILE = _COMMAND + system.EXECUTABLE_SUFFIX
_FILE_NAME = "fzn-adaptive.msc"


def configuration(executable: str, mznlib: str, version: str = __version__) -> str:
    """The text of an .msc file. It uses only keys that every MiniZinc from 2.6 on accepts."""
    fields = {
        "id": "org.fzn-adaptive.adaptive",
        "name": "fzn-adaptive",
        "description": "A clause-learning solver steered by bandits",
        "version": version,
        "executable": executable,
        "mznlib": mznlib,
        "tags": ["cp", "lcg", "int"],
        "stdFlags": [option.flag for option in OPTIONS if option.standard],
        "extraFlags": [_extra_flag(option) for option in OPTIONS if not option.standard],
        "supportsFzn": True,
        "needsSolns2Out": True,
    }
    return json.dumps(fields, indent=2, ensure_ascii=False) + "\n"


def checkout_configuration() -> str:
    """The text of the repository's solver.msc.

    Its version differs from the installed one, or MiniZinc 2.6 would run that one in its place.
    """
    return configuration(f"./.venv/bin/{_COMMAND}", "./mznlib", f"{__version__}-checkout")


def unregistered_configuration() -> str:
    """That of this installation, under a version that no registered one shares."""
    return configuration(str(_executable()), str(library_folder()), f"{__version__}-direct")


def user_directory() -> Path:
    """The folder that MiniZinc searches for this user's solvers."""
    return Path(system.minizinc_user_folder(), "solvers")


def library_folder() -> Path:
    """The mznlib of this installation."""
    package = Path(__file__).resolve().parent
    installed = package / "mznlib"
    return installed if installed.is_dir() else package.parent / "mznlib"


def register(directory: Path) -> Path:
    """Writes this installation's configuration into `directory`, and returns the file."""
    text = configuration(str(_executable()), str(library_folder()))
    directory.mkdir(parents=True, exist_ok=True)
    path = directory / _FILE_NAME
    write_atomically(path, text.encode(errors="surrogateescape"))  # paths keep their bytes
    return path


def unregister(directory: Path) -> Path | None:
    """Removes what `register` wrote, and returns the file if there was one."""
    path = directory / _FILE_NAME
    try:
        path.unlink()
    except FileNotFoundError:
        return None
    return path


def _extra_flag(option: Option) -> list[str]:
    if option.value_type is None:
        return [option.flag, option.help, "bool", "false"]
    default = "" if option.default in (None, ()) else str(option.default)
    return [option.flag, option.help, option.value_type.msc_type, default]


def _executable() -> Path:
    # MiniZinc follows links, so `python -m` would leave the virtual environment: name the script.
    running = sys.argv[0].removesuffix(system.EXECUTABLE_SUFFIX) + system.EXECUTABLE_SUFFIX
    installed = Path(sysconfig.get_path("scripts"), COMMAND_FILE)
    for path in (Path(running), installed, Path(shutil.which(COMMAND_FILE) or installed)):
        if path.name == COMMAND_FILE and path.is_file():
            return path.resolve()
    raise InputError(f"{_COMMAND}: the command is not installed; run `pip install .` first")
