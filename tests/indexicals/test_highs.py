"""A failure of HiGHS is never taken for a predicate that has no good indexicals."""

import os
from itertools import count

import highspy
import pytest

PRODUCT = "predicate p(var 0..9: x, var 0..9: y) = x * y >= 20;"


@pytest.mark.parametrize(
    ("method", "cause"),
    [
        ("setOptionValue", "HiGHS failed to set its option 'output_flag'"),
        ("addVars", "HiGHS failed to add the columns"),
        ("addRows", "HiGHS failed to add a row"),
        ("changeColsCost", "HiGHS failed to set the objective"),
        ("run", "HiGHS could not start on a linear program (its status: Not Set)"),
    ],
)
def test_an_error_code_stops_the_command(learn, monkeypatch, method, cause):
    monkeypatch.setattr(highspy.Highs, method, lambda *_: highspy.HighsStatus.kError)
    status, printed = learn(PRODUCT)
    assert (status, printed.splitlines()[-1]) == (2, f"fzn-adaptive learn: {cause}")
    assert os.listdir() == ["model.mzn"]


def test_the_program_may_have_used_highs_with_other_threads(learn):
    highspy.Highs.resetGlobalScheduler(True)
    earlier = highspy.Highs()
    earlier.setOptionValue("threads", 3)
    earlier.addVar(0, 1)
    assert earlier.run() == highspy.HighsStatus.kOk
    try:
        assert learn(PRODUCT)[0] == 0
    finally:
        highspy.Highs.resetGlobalScheduler(True)


def stall(monkeypatch, period):
    """Every so many runs end at an iteration limit."""
    runs, model_status = count(), highspy.Highs.getModelStatus
    limit = highspy.HighsModelStatus.kIterationLimit
    monkeypatch.setattr(
        highspy.Highs,
        "getModelStatus",
        lambda self: model_status(self) if next(runs) % period else limit,
    )


def test_nothing_is_written_if_no_program_is_solved(learn, monkeypatch):
    stall(monkeypatch, 1)
    status, printed = learn(PRODUCT)
    assert status == 2
    assert printed.endswith("fits (Iteration limit reached)\n")
    assert os.listdir() == ["model.mzn"]


def test_some_unsolved_programs_give_a_warning_and_a_sound_file(learn, solve, monkeypatch):
    assert "HiGHS" not in learn(PRODUCT)[1]
    stall(monkeypatch, 5)
    status, printed = learn(PRODUCT)
    assert status == 0
    assert "Warning: HiGHS gave up on" in printed
    use = 'include "learned/p.mzn"; var 0..9: v0; var 0..9: v1; constraint p_learned(v0, v1);'
    assert solve(use) == ({(x, y) for x in range(10) for y in range(10) if x * y >= 20}, True)
