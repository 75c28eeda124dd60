"""A station's view of the cubes, which is always a letter behind."""

from fzn_adaptive.cluster.messages import CubeReport, CubeView
from fzn_adaptive.cluster.remote_ledger import RemoteLedger
from fzn_adaptive.search.cubes import EVERYTHING, Refutation, Split

SPLIT = Split(EVERYTHING, 7, 3)
LOW, HIGH = SPLIT.halves()


def view(held):
    return CubeView(held, is_one_waiting=False, closed_share=0, prospect=0)


def holding(cube):
    ledger = RemoteLedger()
    assert ledger.take("a") is None
    assert ledger.trade(view({})).idle == {0}
    assert ledger.trade(view({0: cube})) == CubeReport.empty()
    assert ledger.take("a") == cube
    return ledger


def test_a_letter_does_not_undo_a_split_that_is_still_on_its_way():
    ledger = holding(EVERYTHING)
    ledger.split("a", SPLIT)
    assert ledger.trade(view({0: EVERYTHING})).splits == [(0, SPLIT)]
    assert (ledger.held_by("a"), ledger.wants_split) == (LOW, False)


def test_a_refuter_asks_for_the_next_cube_and_proves_nothing():
    ledger = holding(HIGH)
    ledger.refute(refutation := Refutation(EVERYTHING, None))
    report = ledger.trade(view({0: HIGH}))
    assert (report.refutations, report.idle) == ([refutation], {0})
    assert (ledger.held_by("a"), ledger.proves(None)) == (None, False)


def test_a_cube_can_be_given_back():
    ledger = holding(LOW)
    ledger.give_back("a")
    assert (ledger.trade(view({0: LOW})).leaving, ledger.held_by("a")) == ({0}, None)
