"""Runs the solve command on FlatZinc text, as MiniZinc would."""

import re
import subprocess
import sys
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

from support.minizinc import COMMAND

COMPLETE, UNSATISFIABLE, UNKNOWN = "==========", "=====UNSATISFIABLE=====", "=====UNKNOWN====="
UNBOUNDED = "=====UNBOUNDED====="
PATIENCE = 120  # seconds; only a solve that would never end takes this long


class Answer(NamedTuple):
    solutions: list  # each a dict from a name to the text of its value
    status: str | None
    statistics: dict
    errors: str
    exit_code: int

    def values(self, name):
        return [int(solution[name]) for solution in self.solutions]


def parse_answer(output, errors, exit_code):
    statistics = dict(re.findall(r"^%%%mzn-stat: (\w+)=(.*)$", output, re.MULTILINE))
    *blocks, status = re.sub(r"(?m)^%.*\n", "", output).split("----------\n")
    solutions = [dict(re.findall(r"(\w+) = (.*);\n", block)) for block in blocks]
    assert status.strip() in (COMPLETE, UNSATISFIABLE, UNKNOWN, UNBOUNDED, "")
    return Answer(solutions, status.strip() or None, statistics, errors, exit_code)


def expiring(condition):
    """The command under a time limit that is up when the condition holds, and only then."""
    return sys.executable, Path(__file__).with_name("expiring.py"), condition, "-t", "1000"


def start(path, *flags, command=(COMMAND,)):
    words = [*command, *map(str, flags), path]
    return subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def finish(process):
    with process:
        try:
            return parse_answer(*process.communicate(timeout=PATIENCE), process.returncode)
        finally:
            process.kill()


def pigeons(count, holes):
    """Declares p0, p1, ... and keeps them apart in pairs, which propagation cannot refute."""
    items = [f"var 1..{holes}: p{i} :: output_var;" for i in range(count)]
    for i, j in combinations(range(count), 2):
        items.append(f"constraint int_lin_ne([1, -1], [p{i}, p{j}], 0);")
    names = ", ".join(f"p{i}" for i in range(count))
    return "\n".join([*items, f"array [1..{count}] of var int: ps = [{names}];\n"])


def endless():
    """No objective, and neither a solution nor a refutation for ages, by any kind of reasoning."""
    return subset_sum(48).replace(
        "solve minimize miss;", "constraint int_eq(miss, 0); solve satisfy;"
    )


def subset_sum(count):
    """Minimises `miss`. Solutions come at once, and no proof that one is best for ages."""
    weights = [pow(7, 99 + i, 10**15 + 37) for i in range(count)]
    names = ", ".join(f"x{i}" for i in range(count))
    target = sum(weights) // 2
    return "".join(f"var 0..1: x{i};\n" for i in range(count)) + (
        f"var 0..{target}: miss :: output_var;\n"
        f"constraint int_lin_eq({[*weights, 1]}, [{names}, miss], {target});\n"
        "solve minimize miss;\n"
    )
