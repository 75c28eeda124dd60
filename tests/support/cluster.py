"""A Dask scheduler in this process and workers in their own, all on the loopback interface."""

import os
import subprocess
from contextlib import ExitStack, contextmanager

import pytest

from support.bench import background, wait_until

distributed = pytest.importorskip("distributed", reason="needs the cluster extra")

_WORKER = (
    *("-m", "distributed.cli.dask_worker", "--host", "127.0.0.1"),
    *("--no-nanny", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"),
)


class LoopbackCluster:
    def __init__(self, stack, folder):
        self._stack, self._folder = stack, folder
        cluster = distributed.LocalCluster(
            n_workers=0,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            local_directory=folder,
        )
        self.scheduler = stack.enter_context(cluster).scheduler
        self.address = cluster.scheduler_address

    def start_worker(self, *flags, threads=1):
        """Its process. It has yet to join."""
        words = *_WORKER, "--nthreads", threads, *flags, self.address
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        environment = os.environ | {"TMPDIR": str(self._folder)}
        return self._stack.enter_context(background(*words, env=environment, **quiet))

    def await_workers(self, count):
        wait_until(lambda: len(self.scheduler.workers) == count)


@contextmanager
def loopback_cluster(folder):
    with ExitStack() as stack:
        yield LoopbackCluster(stack, folder)
