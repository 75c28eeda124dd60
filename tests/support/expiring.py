"""The solve command on a clock that stands still until a condition holds, and then runs out.

`python expiring.py CONDITION FLAG... MODEL`. The condition sees `solver`, `solutions` and `ticks`.
"""

import sys
import time
from math import inf
from types import SimpleNamespace

from fzn_adaptive.cli import watchdog
from fzn_adaptive.cli.main import main
from fzn_adaptive.cli.printer import Printer

condition = compile(sys.argv.pop(1), "condition", "eval")
loaded = []


def begin(printer, solver, *others, real=Printer.begin):
    real(printer, solver, *others)
    loaded.append((printer, solver))


def monotonic():
    for printer, solver in loaded:
        ticks = solver.counts()["ticks"]
        if eval(condition, {"solver": solver, "solutions": printer.solutions, "ticks": ticks}):
            return inf
    return -inf


Printer.begin = begin
watchdog.time = SimpleNamespace(monotonic=monotonic, sleep=time.sleep)
main()
