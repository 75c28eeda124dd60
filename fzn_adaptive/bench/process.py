"""Run commands under the supervisor, and time each line that they print."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from fzn_adaptive import system

_SUPERVISOR = Path(__file__).with_name("supervisor.py")
_STDERR_TAIL_BYTES = 1 << 16


@dataclass(frozen=True)
class Exit:
    seconds: float
    codes: list[int]  # one per command
    stopped: str  # "time" or "memory" if the supervisor ended the run
    memory_mib: int
    stderr: str


@contextmanager
def scratch_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="fzn-bench-", ignore_cleanup_errors=True) as folder:
        yield Path(folder)


def run_supervised(
    pipeline: Sequence[Sequence[str]],
    on_line: Callable[[float, str], None],
    *,
    deadline: float,
    memory_limit: int,
    scratch: Path,
    environment: Mapping[str, str],
) -> Exit:
    """Run a pipeline. `scratch` takes its temporary files, and is removed if we are killed."""
    order = {
        "pipeline": pipeline,
        "deadline": deadline,
        "memory_limit": memory_limit,
        "scratch": str(scratch),
    }
    with (
        tempfile.TemporaryFile(dir=scratch) as stderr,
        subprocess.Popen(
            [sys.executable, _SUPERVISOR, json.dumps(order)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=stderr,
            env={**environment, **dict.fromkeys(system.TEMPORARY_FOLDER_VARIABLES, str(scratch))},
            **system.out_of_reach(),
        ) as supervisor,
    ):
        assert supervisor.stdout is not None
        began = float(supervisor.stdout.readline() or 0)
        line = b""
        for line in supervisor.stdout:
            on_line(time.monotonic() - began, line.decode(errors="replace"))
        supervisor.wait()
        stderr.seek(max(0, stderr.seek(0, os.SEEK_END) - _STDERR_TAIL_BYTES))
        tail = stderr.read().decode(errors="replace")
    if supervisor.returncode:
        raise OSError(f"could not supervise {pipeline[0][0]}: {tail.strip()[-200:]}")
    return Exit(**json.loads(line), stderr=tail)
