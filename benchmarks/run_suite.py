"""Race this checkout against the peers that MiniZinc has, on the models in suite/.

Arguments go to `fzn-adaptive bench`: a `--solver` joins the race, and `--out` resumes one.
"""

import json
import shlex
import subprocess
import sys
import time
from pathlib import Path

from fzn_adaptive.cli.bench import main

ROOT = Path(__file__).resolve().parent.parent

# By the last part of the solver's id. Debian's Gecode library cannot compile globals.mzn.
PEERS = {
    "gecode": "gecode -G std",
    "chuffed": "chuffed -f",
    "cp-sat": "cp-sat -f",
    "huub": "huub -f",
    "pumpkin": "pumpkin -f",
}


def entrants() -> list[str]:
    listing = subprocess.check_output(["minizinc", "--solvers-json"])
    installed = {solver["id"].rpartition(".")[2] for solver in json.loads(listing)}
    ours = f"adaptive={shlex.quote(str(ROOT / 'solver.msc'))} -f"
    return [ours, *(command for name, command in PEERS.items() if name in installed)]


if __name__ == "__main__":
    arguments = [str(ROOT / "benchmarks" / "suite"), "--time-limit", "5"]
    arguments += [f"--solver={entrant}" for entrant in entrants()]
    out = ROOT / "build" / "bench" / time.strftime("%Y%m%d-%H%M%S")
    sys.exit(main([*arguments, "--out", str(out), *sys.argv[1:]]))
