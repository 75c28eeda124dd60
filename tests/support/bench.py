"""Small campaigns, scripted solvers and made-up results for the bench tests."""

import csv
import json
import shlex
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from fzn_adaptive.bench.journal import Results, read_results
from fzn_adaptive.bench.records import (
    Check,
    EntrantRecord,
    InstanceRecord,
    Limits,
    Run,
    Solution,
    Status,
    Validity,
)
from fzn_adaptive.cli.bench import main
from support.command import PATIENCE

# The optimum is x = 3.
MODEL = "var 1..9: x; var 1..9: y; constraint x + y = 9 /\\ x * y >= 18; solve minimize x;"
# A shell starts its background jobs, which the tests may be, with Ctrl-C ignored.
MAIN = """import signal, sys
from fzn_adaptive.cli.bench import main
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.exit(main(sys.argv[1:]))"""


class Arena:
    """A folder of problems, a scripted solver, and a results folder."""

    def __init__(self, root):
        self.root = root
        self.problems = root / "problems"
        self.out = root / "out"
        self.log = root / "log"
        self.model = write(self.problems / "pair" / "pair.mzn", MODEL)
        self.executable = write(
            root / "solver" / "fake",
            f"#!/bin/sh\nexec {shlex.quote(sys.executable)} -S "
            f'{shlex.quote(str(Path(__file__).with_name("fake_solver.py")))} "$@"\n',
        )
        self.executable.chmod(0o755)
        self.library = write(root / "solver" / "library" / "redefinitions.mzn", "").parent
        self.configuration = self.configure()

    def configure(self, **changes):
        configuration = {
            "id": "org.example.fake",
            "name": "Fake",
            "version": "1",
            "executable": "./fake",
            "mznlib": "./library",
            "stdFlags": ["-i", "-f", "-r", "-s", "-t"],
            "extraFlags": [["--play", "what to do", "string", ""]],
        }
        return write(self.root / "solver" / "fake.msc", json.dumps(configuration | changes))

    def fake(self, label, steps):
        return f"--solver={label}={shlex.join([str(self.configuration), '--play', steps])}"

    def arguments(self, *arguments):
        return [str(word) for word in (self.problems, "--out", self.out, *arguments)]

    def race(self, *arguments):
        return main(self.arguments(*arguments))

    def runs(self):
        return {key.entrant: run for key, run in read_results(self.out).runs.items()}

    def records(self, kind):
        """Straight from the file, so that a repeated record shows."""
        path = self.out / "results.jsonl"
        lines = path.read_text().split("\n")[:-1] if path.exists() else []
        return [entry for entry in map(json.loads, lines) if entry["type"] == kind]

    def table(self, name):
        with (self.out / name).open(encoding="utf-8-sig", newline="") as stream:
            return list(csv.DictReader(stream))

    def starts(self):
        """The process id and the arguments of each solver that reached a `log` step."""
        lines = self.log.read_text().splitlines() if self.log.exists() else []
        return [(int(line.split()[0]), line.split()[1:]) for line in lines]


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


@contextmanager
def background(*arguments, **options):
    """Run Python, and end it with the block."""
    with subprocess.Popen([sys.executable, *map(str, arguments)], **options) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition, seconds=PATIENCE):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)


def is_alive(pid):
    with suppress(psutil.NoSuchProcess):
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    return False


def run(entrant, status, seconds, *points, instance="i", seed=1, method="minimize", **fields):
    """A run whose solutions are the given (seconds, objective) points."""
    solutions = tuple(Solution(at, value, f"{entrant} {value}") for at, value in points)
    return Run(instance, entrant, seed, Status(status), seconds, method, solutions, **fields)


def results(*runs, checks=None, time_limit=100, **known):
    """Solutions are valid, unless `checks` says otherwise for their entrant."""
    made = Results(Limits(time_limit))
    for item in runs:
        made.apply(InstanceRecord(item.instance, **known))
        made.apply(EntrantRecord(item.entrant))
        made.apply(item)
        if item.solutions:
            validity = Validity((checks or {}).get(item.entrant, "valid"))
            made.apply(Check(*item.check_key, validity, f"found {validity}"))
    return made
