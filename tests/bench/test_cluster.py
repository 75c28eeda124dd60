import os
import subprocess
from contextlib import ExitStack

import psutil
import pytest

from support.bench import MAIN, background, is_alive, wait_until, write
from support.command import PATIENCE

distributed = pytest.importorskip("distributed", reason="needs the cluster extra")

WORKER = (
    *("-m", "distributed.cli.dask_worker", "--host", "127.0.0.1", "--nthreads", "1"),
    *("--no-nanny", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"),
)


def test_every_result_arrives_once_when_a_worker_is_killed(arena):
    text = arena.model.read_text()
    write(arena.model, 'include "parts.mzn";')
    write(arena.model.with_name("parts.mzn"), text)
    gate = arena.root / "gate"
    entrant = arena.fake("e", f"log:{arena.log} gate:{gate} x=3,y=6 done")
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with ExitStack() as stack:
        cluster = stack.enter_context(
            distributed.LocalCluster(
                n_workers=0,
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",
                scheduler_kwargs={"dashboard": False},
                local_directory=arena.root,
            )
        )
        address = cluster.scheduler_address
        environment = os.environ | {"TMPDIR": str(arena.root)}
        workers = [
            stack.enter_context(background(*WORKER, address, env=environment, **quiet))
            for _ in range(2)
        ]
        wait_until(lambda: len(cluster.scheduler.workers) == 2)
        arguments = arena.arguments(
            entrant, "--seeds", 5, "--time-limit", 600, "--cluster", address
        )
        campaign = stack.enter_context(background("-c", MAIN, *arguments, **quiet))

        # Seed 1 passes the gate, and then each worker is held in the middle of a run.
        wait_until(lambda: len(arena.starts()) == 3 and arena.records("run"))
        orphans = [p.pid for p in psutil.Process(workers[0].pid).children(recursive=True)]
        assert any(pid in orphans for pid, _ in arena.starts())
        workers[0].kill()
        wait_until(lambda: not any(map(is_alive, orphans)))
        gate.touch()
        assert campaign.wait(PATIENCE) == 0

    runs = sorted((run["seed"], run["status"]) for run in arena.records("run"))
    assert runs == [(seed, "optimal") for seed in range(1, 6)]
    assert len(arena.starts()) == 5 + 1
    assert [check["validity"] for check in arena.records("check")] == ["valid"]
