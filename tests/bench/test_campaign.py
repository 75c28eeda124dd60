"""Resuming, extending and refusing to mix."""

import os
import shlex
import signal
import subprocess
import sys

import psutil
import pytest

from fzn_adaptive import extras
from fzn_adaptive.bench.driver import Driver
from fzn_adaptive.bench.entrants import Entrant
from fzn_adaptive.bench.journal import open_journal
from fzn_adaptive.bench.records import Limits
from fzn_adaptive.cli.bench import main
from support.bench import MAIN, MODEL, background, is_alive, wait_until, write
from support.command import PATIENCE


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_campaign_resumes_without_losing_or_repeating_a_run(arena, blow):
    gate = arena.root / "gate"
    entrant = arena.fake("e", f"log:{arena.log} deaf gate:{gate} x=3,y=6 done")
    arguments = arena.arguments(entrant, "--seeds", 3, "--jobs", 2, "--time-limit", 600)
    (temporary := arena.root / "tmp").mkdir()
    environment = os.environ | {"TMPDIR": str(temporary)}
    with background("-c", MAIN, *arguments, env=environment, stderr=subprocess.DEVNULL) as campaign:
        wait_until(lambda: len(arena.starts()) == 3 and arena.records("run"))
        family = psutil.Process(campaign.pid).children(recursive=True)
        campaign.send_signal(blow)
        assert campaign.wait(PATIENCE) == (130 if blow == signal.SIGINT else -blow)
    wait_until(lambda: not any(is_alive(process.pid) for process in family))
    assert not list(temporary.iterdir())
    (kept,) = arena.records("run")

    gate.touch()
    assert main(arguments) == 0
    runs = arena.records("run")
    assert runs[0] == kept
    assert sorted((run["seed"], run["status"]) for run in runs) == [
        (s, "optimal") for s in (1, 2, 3)
    ]
    assert len(arena.starts()) == 3 + 2
    assert len(arena.records("check")) == 1


def test_runs_are_interleaved_and_entrants_can_be_added(arena, capsys):
    write(arena.problems / "second" / "second.mzn", MODEL)
    arena.race(arena.fake("a", "sleep:0"), arena.fake("b", "sleep:0"), "--time-limit", 700)
    assert "[1/4, ETA " in capsys.readouterr().err
    arena.race(arena.fake("c", "x=3,y=6"), "--only", "SECOND")
    order = [f"{run['instance']} {run['entrant']} {run['seconds']}" for run in arena.records("run")]
    assert order == [
        *(f"{name}/{name} {label} 700.0" for name in ("pair", "second") for label in "ab"),
        "second/second c 700.0",
    ]
    capsys.readouterr()

    before = (arena.out / "results.jsonl").read_bytes()
    assert main(["--out", str(arena.out), "--details", "--minizinc", "absent"]) == 0
    shown = " ".join(capsys.readouterr().out.split())
    assert "* satisfied 3 at" in shown and "1 of 2 instances" in shown
    assert (arena.out / "results.jsonl").read_bytes() == before


def test_results_of_different_conditions_are_never_mixed(arena, capsys):
    def refused(*arguments):
        before = (arena.out / "results.jsonl").read_bytes()
        assert arena.race(*arguments) == 2
        assert (arena.out / "results.jsonl").read_bytes() == before
        return capsys.readouterr().err

    entrant, rival = arena.fake("e", "sleep:0"), arena.fake("rival", "sleep:0")
    assert arena.race(entrant, rival, "--time-limit", 900) == 0
    assert "--time-limit 900, not 8" in refused(entrant, "--time-limit", 8, "--redo")
    assert "--memory-limit 8192, not 99" in refused(entrant, "--memory-limit", 99)
    assert "'e' was " in refused(arena.fake("e", "unsat"))
    write(arena.library / "redefinitions.mzn", "% changed")
    assert "'e' has been rebuilt" in refused(entrant)
    assert arena.race(entrant, "--redo") == 0
    assert (len(arena.records("run")), set(arena.runs())) == (3, {"e", "rival"})
    write(arena.model, MODEL + "% changed")
    assert "files of pair/pair have changed" in refused(entrant)
    assert arena.race(entrant, "--redo") == 0
    assert set(arena.runs()) == {"e"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--solver", "no-such-solver"], "cannot use the solver 'no-such-solver'"),
        (["--solver", "gecode --bogus"], "--bogus"),
        (["--solver", "missing.msc"], "missing.msc does not exist"),
        (["--solver", "gecode -t 5"], "share --time-limit"),
        (["--solver", "gecode", "--solver", "gecode"], "two entrants are called"),
        (["--solver", "gecode -r 4", "--seeds", 2], "fixes its own seed"),
        (["--solver", "gecode", "--minizinc", "/no/minizinc"], "cannot find"),
        (["--solver", "gecode", "--only", "zebra"], "no instance matches zebra"),
        (["--solver", "gecode", "--only", "\x1b[2J"], r"no instance matches \x1b[2J"),
    ],
)
def test_bad_input_is_named_before_anything_is_written(arena, capsys, arguments, message):
    assert arena.race(*arguments) == 2
    assert message in capsys.readouterr().err
    assert not arena.out.exists()


def test_two_campaigns_cannot_share_a_folder(arena, capsys):
    with open_journal(arena.out, Limits()):
        assert arena.race("--solver", "gecode") == 2
    assert "another campaign" in capsys.readouterr().err


@pytest.mark.parametrize(("module", "extra"), [("plotly", "bench"), ("distributed", "cluster")])
def test_a_missing_extra_is_named(arena, capsys, monkeypatch, module, extra):
    monkeypatch.setattr(extras, "find_spec", lambda name: None if name == module else name)
    assert arena.race("--solver", "gecode", "--cluster", "tcp://127.0.0.1:0") == 2
    assert f'pip install ".[{extra}]"' in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "label", "flags"),
    [
        ("gecode  -f", "gecode -f", ("-f",)),
        ("free search=gecode -f", "free search", ("-f",)),
        ("gecode -D n=3", "gecode -D n=3", ("-D", "n=3")),
        ("big=gecode -D 'n = 3'", "big", ("-D", "n = 3")),
    ],
)
def test_labels(text, label, flags):
    assert Entrant.parse(text) == Entrant(label, "gecode", flags)


def test_a_change_to_our_own_code_is_a_change_of_entrant(arena, monkeypatch):
    write(arena.executable.with_name("fzn-adaptive"), f"#!{sys.executable}\n").chmod(0o755)
    entrant = Entrant.parse(shlex.quote(str(arena.configure(executable="./fzn-adaptive"))))
    package = write(arena.root / "site" / "fzn_adaptive" / "__init__.py", "").parent
    monkeypatch.setenv("PYTHONPATH", str(package.parent))
    driver = Driver.find("minizinc")
    before = entrant.record(driver)
    write(package / "bench" / "page.py", "")
    assert entrant.record(driver) == before
    write(package / "engine" / "native.so", "")
    assert entrant.record(driver) != before
