"""`fzn-adaptive register`: make `minizinc --solver adaptive` work."""

import argparse
import sys
from pathlib import Path

from fzn_adaptive import registration
from fzn_adaptive.errors import InputError, printable


def main(argv: list[str]) -> int:
    """Runs the command on the arguments after `register`, and returns the exit code."""
    parser = argparse.ArgumentParser(
        prog="fzn-adaptive register", description="Make `minizinc --solver adaptive` work."
    )
    parser.add_argument("--dir", type=Path, help="use this folder, not MiniZinc's own for you")
    parser.add_argument("--remove", action="store_true", help="undo the registration")
    arguments = parser.parse_args(argv)
    directory = arguments.dir or registration.user_directory()
    try:
        if arguments.remove:
            removed = registration.unregister(directory)
            report = f"Removed {removed}" if removed else f"Nothing is registered in {directory}"
            print(printable(report))
        else:
            print(printable(f"Wrote {registration.register(directory)}"))
            if arguments.dir:
                print("With that folder in MZN_SOLVER_PATH:")
            print("Solve with: minizinc --solver adaptive MODEL.mzn")
    except OSError as error:
        print(printable(f"{error.filename or directory}: {error.strerror}"), file=sys.stderr)
        return 1
    except InputError as error:
        print(printable(str(error)), file=sys.stderr)
        return 1
    return 0
