"""A FlatZinc solver that does as it is told: `--play "x=1 sleep:0.5 done"`."""

import os
import signal
import sys
import time
from pathlib import Path

LINES = {"done": "==========", "unsat": "=====UNSATISFIABLE=====", "empty": "----------"}


def play(step):
    verb, _, argument = step.partition(":")
    if step in LINES:
        print(LINES[step], flush=True)
    elif verb == "stat":
        print(f"%%%mzn-stat: {argument}\n%%%mzn-stat-end", flush=True)
    elif verb == "sleep":
        time.sleep(float(argument))
    elif verb == "deaf":
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
    elif verb == "crash":
        print("out of luck", file=sys.stderr, flush=True)
        os.kill(os.getpid(), signal.SIGKILL)
    elif verb == "hog":
        ballast = b"x" * (int(argument) << 20)
        time.sleep(len(ballast))
    elif verb == "detach":
        if os.fork() == 0:
            os.setsid()
            os.closerange(0, 3)
            play(f"log:{argument}")
            time.sleep(600)
            os._exit(0)
        while not (Path(argument).exists() and Path(argument).read_text().endswith("\n")):
            time.sleep(0.01)
    elif verb == "log":
        with open(argument, "a") as log:
            print(os.getpid(), *sys.argv[1:], file=log)
    elif verb == "gate":  # Wait for a file, unless the seed is 1.
        while sys.argv[sys.argv.index("-r") + 1] != "1" and not Path(argument).exists():
            time.sleep(0.02)
    else:
        print(step.replace(",", ";\n") + ";\n----------", flush=True)


for step in sys.argv[sys.argv.index("--play") + 1].split():
    play(step)
