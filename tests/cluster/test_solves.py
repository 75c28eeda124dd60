"""Solves on a real Dask cluster. Mostly home's own thread idles, so the workers must do it all."""

import signal
import socket
import sys
import time
from contextlib import contextmanager

import pytest

import fzn_adaptive
from fzn_adaptive import InputError
from fzn_adaptive.checkpoint.format import read_checkpoint
from fzn_adaptive.cluster import hub
from fzn_adaptive.engine.engine import Outcome
from fzn_adaptive.search.cubes import Ledger
from fzn_adaptive.search.worker import Worker
from support.bench import wait_until
from support.cluster import distributed, loopback_cluster
from support.command import COMPLETE, PATIENCE, finish, pigeons, start, subset_sum
from support.minizinc import ROOT, minizinc, write_configuration

LOWEST = pigeons(7, 9) + (
    "var 0..9: top :: output_var; constraint array_int_maximum(top, ps); solve minimize top;"
)
GOALS = """var 0..4: a :: output_var; var 0..4: b :: output_var; var 0..4: c :: output_var;
constraint int_lin_le([1, 1, 1], [a, b, c], 9);
solve :: goal_hierarchy([int_max_goal(a), int_max_goal(b), int_max_goal(c)]) satisfy;"""
FLOATS = """var 0..9: n :: output_var; var 0.0..9.0: f; var 0.0..50.0: g :: output_var;
constraint int2float(n, f); constraint float_lin_le([1.0, -1.5], [g, f], 0.25);
constraint float_lin_le([1.0, 2.0], [g, f], 21.0); solve maximize g;"""
BEYOND_64_BITS = """var int: x :: output_var; var int: y; constraint int_le(4000000000, y);
constraint int_times(y, y, x); solve minimize x;"""


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with loopback_cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        cluster.start_worker(threads=2)
        cluster.await_workers(1)
        with distributed.Client(cluster.address, set_as_default=False) as cluster.client:
            yield cluster


@pytest.fixture
def idle_home(monkeypatch):
    """Until its `wakes` is set."""

    def idle(worker, real=Worker.steps):
        while not (idle.wakes or worker.session.engine.is_stopped):
            time.sleep(0.01)
            yield None
        if idle.wakes:
            yield from real(worker)
        else:
            worker.ending = Outcome.STOPPED

    idle.wakes = False
    monkeypatch.setattr(Worker, "steps", idle)
    return idle


@pytest.fixture
def on_reply(monkeypatch):
    """Has a function see each reply, and perhaps return another, before home reads it."""

    def install(watch, real=hub.Hub.read):
        monkeypatch.setattr(hub.Hub, "read", lambda h, p, reply: real(h, p, watch(reply) or reply))

    return install


def solve(cluster, text, *flags):
    return fzn_adaptive.solve(text, [*flags, "--cluster", cluster.address], time_limit=PATIENCE)


def running(cluster):
    return sum(cluster.client.run(lambda dask_worker: len(dask_worker.active_keys)).values())


def await_rest(cluster):
    wait_until(lambda: not running(cluster) and not cluster.scheduler.tasks, seconds=45)


@pytest.mark.parametrize(
    ("text", "flags", "status"),
    [
        (LOWEST, (), "optimal"),
        (LOWEST.replace("minimize", "maximize"), ("-p", "2", "--no-learning"), "optimal"),
        (pigeons(7, 6) + "solve satisfy;", ("--no-simplify",), "unsatisfiable"),
        (pigeons(7, 7) + "solve satisfy;", (), "satisfied"),
        (GOALS, (), "optimal"),
        (FLOATS, (), "optimal"),
        (BEYOND_64_BITS, (), "unknown"),
    ],
    ids=range(7),
)
def test_the_workers_give_the_answer_of_a_plain_solve(text, flags, status, cluster, idle_home):
    result = solve(cluster, text, *flags)
    idle_home.wakes = True
    plain = fzn_adaptive.solve(text, flags)
    assert (result.status, result.objective) == (status, plain.objective)
    assert text != GOALS or result.solutions == plain.solutions
    await_rest(cluster)


def test_solutions_bounds_and_the_pool_travel_both_ways(cluster, on_reply, monkeypatch, tmp_path):
    """Home knows a solution and a bound from a checkpoint."""
    text, file, replies = subset_sum(48), tmp_path / "run.json", []
    next(iter(fzn_adaptive.solutions(text, ["--checkpoint", str(file)])))
    file.write_text(read_checkpoint(str(file))._replace(bound=5).text())
    monkeypatch.setattr(hub, "POOLING_SECONDS", 0)
    on_reply(replies.append)
    flags = ["--cluster", cluster.address, "--checkpoint", str(file)]
    run = fzn_adaptive.solutions(text, flags)._run
    exchange, pool_of_home = run.solver.team.exchange, run.solver.team.exchange.pooled
    steps = run.solver.steps()
    while not (
        any(reply.pooled is not None for reply in replies)
        and pool_of_home
        and (replies[-1].bound, replies[-1].cost) == (5, exchange.record.cost)
    ):
        next(steps)
    steps.close()
    run.resources.close()
    own = sum(worker.session.counts.ticks for worker in run.solver.workers)
    assert run.solver.counts()["ticks"] == own + replies[-1].effort.counts["ticks"]
    await_rest(cluster)


@pytest.mark.parametrize("fault", ["wrong solution", "wrong objective"])
def test_nothing_is_believed_of_a_worker_that_errs(fault, cluster, idle_home, on_reply):
    def spoil(reply):
        if solution := reply.solution:
            values = solution.values.copy()
            values[values > 1] = 1 if fault == "wrong solution" else values[values > 1]
            forged = solution._replace(values=values, objective=1)
            return reply._replace(solution=forged, cost=1, bound=9, ending=Outcome.EXHAUSTED)
        return reply._replace(bound=None, ending=None)

    on_reply(spoil)
    run = fzn_adaptive.solutions(LOWEST, ["--cluster", cluster.address])._run
    with run.resources:
        for _ in run.solver.steps():
            idle_home.wakes = bool(run.solver.session.warnings)
    assert (run.solver.complete, run.solver.best) == (True, 7)
    [warning] = run.solver.session.warnings
    assert "is left out, as it sent a" in warning
    assert fault in warning


@contextmanager
def changed(cluster, module, name, value):
    """On the workers."""
    code = f"import {module} as m; m.{name}, m.before = %s, m.{name}"
    cluster.client.run(exec, code % value, {})
    try:
        yield
    finally:
        cluster.client.run(exec, code % "m.before", {})


def test_a_worker_with_another_version_is_an_error(cluster):
    with (
        changed(cluster, "fzn_adaptive", "__version__", "'0.0.1'"),
        pytest.raises(
            InputError, match=r"worker at tcp://127.0.0.1:\d+: it has fzn-adaptive 0.0.1"
        ),
    ):
        solve(cluster, LOWEST)


def test_a_worker_with_another_presolve_is_left_out(cluster, idle_home, on_reply):
    on_reply(lambda reply: setattr(idle_home, "wakes", bool(reply.failure)))
    with (
        changed(cluster, "fzn_adaptive.cluster.messages", "_digest", "id"),
        pytest.warns(UserWarning, match="left out, as it presolves the model differently"),
    ):
        assert solve(cluster, LOWEST).objective == 7


def test_home_goes_on_without_workers_or_scheduler(tmp_path, idle_home):
    with loopback_cluster(tmp_path) as cluster:
        run = fzn_adaptive.solutions(LOWEST, ["--cluster", cluster.address], time_limit=2)._run
    warnings = run.solver.session.warnings
    with run.resources:
        for _ in run.solver.steps():
            idle_home.wakes = len(warnings) == 2
    assert (run.solver.complete, run.solver.best) == (True, 7)
    assert "has no workers yet" in warnings[0]
    assert "scheduler does not answer" in warnings[1]


def test_an_unreachable_scheduler_is_an_error():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(InputError, match=f"cannot reach a Dask scheduler at {address}"):
            fzn_adaptive.solve(LOWEST, ["--cluster", address], time_limit=1)


def test_what_cannot_be_spread_is_refused(cluster):
    with pytest.raises(InputError, match="leave out -a or -n"):
        solve(cluster, "var 1..3: x :: output_var; solve satisfy;", "-a")
    with pytest.raises(InputError, match="on_restart"):
        solve(cluster, "var 1..5: s; constraint fzn_on_restart_status(s); solve satisfy;")
    with pytest.raises(InputError, match="not to `load`"):
        fzn_adaptive.load(LOWEST, ["--cluster", cluster.address])


def test_minizinc_passes_the_flag_on(cluster, tmp_path):
    van = ROOT / "examples/van"
    words = "--solver", write_configuration(tmp_path), "--cluster", cluster.address
    output = minizinc(*words, van / "van.mzn", van / "day1.dzn")
    assert "worth 465" in output
    assert COMPLETE in output


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_no_task_outlives_home(name, cluster, tmp_path):
    path = tmp_path / "m.fzn"
    path.write_text(subset_sum(48))
    await_rest(cluster)
    process = start(path, "--cluster", cluster.address)
    try:
        wait_until(lambda: running(cluster) == 2)
    finally:
        process.send_signal(getattr(signal, name))
        answer = finish(process)
    assert name == "SIGKILL" or (len(answer.solutions), answer.exit_code) == (1, 0)
    await_rest(cluster)  # sooner than the lease would end


# The worker searches nothing but cubes. One HANGS on its first, and the other joins at the GATE.
ONLY_CUBES = """
import os, time
from itertools import repeat
from fzn_adaptive.engine.engine import Slice
from fzn_adaptive.search.arms import cubes
from fzn_adaptive.search.session import SearchEnded
from fzn_adaptive.search.worker import Worker
cubes.STALLED_TICKS = cubes.SPLIT_CONFLICTS = 0
RUN = Slice("vsids", guided=True, conflicts=100)
def steps(worker):
    session = worker.session
    arm = cubes.CubeSearch(session, session.ledger, repeat(RUN), 1)
    try:
        while True:
            session.sharer.share()
            if not (HANGS and session.ledger.held_by(arm)):  # the whole is (), and is split
                yield from arm.run()
            time.sleep(0.002)
            yield None
    except SearchEnded as end:
        worker.ending = end.outcome
Worker.steps = steps
while not (HANGS or os.path.exists(GATE)):
    time.sleep(0.01)
"""


def test_the_cube_of_a_killed_worker_is_proved_by_one_that_joins(tmp_path, idle_home, monkeypatch):
    taken, lost, gate = [], [], tmp_path / "gate"

    def start_worker(hangs):
        script = tmp_path / f"preload_{hangs}.py"
        script.write_text(f"HANGS, GATE = {hangs}, {str(gate)!r}\n{ONLY_CUBES}")
        return cluster.start_worker("--preload", script)

    def split(ledger, holder, split, real=Ledger.split):
        real(ledger, holder, split)
        if not lost:
            lost.append(ledger.held_by(holder))
            victim.kill()
            gate.touch()

    def take(ledger, holder, real=Ledger.take):
        taken.append(real(ledger, holder))

    monkeypatch.setattr(Ledger, "split", split)
    monkeypatch.setattr(Ledger, "take", take)
    with loopback_cluster(tmp_path) as cluster:
        victim, _ = start_worker(hangs=True), start_worker(hangs=False)
        cluster.await_workers(1)
        result = solve(cluster, pigeons(8, 9) + LOWEST.splitlines()[-1], "--no-simplify")
    assert (result.status, result.objective) == ("optimal", 8)
    assert len(lost[0]) == 1
    assert lost[0] in taken
