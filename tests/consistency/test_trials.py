"""The ledger of the globals' strengths, and the trials that read it."""

import random
from itertools import product

import pytest

from fzn_adaptive.engine import consistency_binding as binding
from fzn_adaptive.engine.consistency_binding import Account
from fzn_adaptive.engine.engine import Slice
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.consistency import trials
from fzn_adaptive.search.consistency.automatic import FIRST_REVIEW_TICKS
from fzn_adaptive.search.session import open_session
from fzn_adaptive.selectors.contributions import worths


def latin_square(order):
    """Each cell keeps its value in one square and a few others, so Hall sets are no intervals."""
    chance, lines = random.Random(1), []
    symbols = chance.sample(range(order), order)
    for i, j in product(range(order), repeat=2):
        values = {symbols[(i + j) % order], *chance.sample(range(order), 4)}
        lines.append(f"var {values}: x{i}_{j};")
    for i in range(order):
        for cells in [f"x{i}_{j}" for j in range(order)], [f"x{j}_{i}" for j in range(order)]:
            lines.append(f"constraint adaptive_all_different([{','.join(cells)}], {{}});")
    return "\n".join([*lines, "solve satisfy;"])


def pigeons_beside_a_loose_global():
    """No conflict can rest on the all_different, which hears of every decision."""
    count = 12
    names = ",".join(f"y{i}" for i in range(count))
    lines = [f"var 1..{count - 1}: x{i}; var 1..200: y{i};" for i in range(count)]
    for i in range(count):
        lines += [f"constraint int_ne(x{i}, x{j});" for j in range(i)]
        lines.append(f"constraint int_le(x{i}, y{i});")
    lines.append(f"constraint adaptive_all_different([{names}], {{}}) :: domain;")
    xs = names.replace("y", "x")
    return "\n".join([*lines, f"solve :: int_search([{xs}], input_order, indomain_min) satisfy;"])


def session_of(text):
    return open_session(read_text(text), Options(no_simplify=True))


def strengths(session):
    return {switch.strength for switch in session.engine.switches()}


def after_a_round(text, branching, raised_to=None):
    session = session_of(text)
    rounds = trials.StrengthTrials(session, session.engine.switches(), FIRST_REVIEW_TICKS)
    for switch in session.engine.switches():
        session.engine.set_strength(switch.propagator, raised_to or switch.strength)
    session.charge(FIRST_REVIEW_TICKS)
    while not rounds.review():
        list(session.run(Slice(branching, conflicts=20)))
    return session


@pytest.mark.parametrize(("needed", "stays"), [(0.5, True), (2, False)])
def test_a_raise_stays_if_enough_conflicts_rest_on_it(needed, stays, monkeypatch):
    # Here the globals are nearly all of the work, so their worth cannot be much above 1.
    monkeypatch.setattr(trials, "WORTH_TO_RAISE", needed)
    text = latin_square(30)
    assert strengths(session_of(text)) == {"value"}
    assert ("domain" in strengths(after_a_round(text, "vsids", "domain"))) == stays


def test_one_that_no_conflict_rests_on_is_given_up():
    session = after_a_round(pigeons_beside_a_loose_global(), "annotation")
    assert strengths(session) == {"value"}
    assert session.remarks == ["trials chose: 1 all different at value"]


def test_a_full_ledger_ends_the_trial_within_a_run():
    session = session_of(latin_square(30))
    engine = session.engine
    binding.open_ledger(engine, 100_000)
    for switch in engine.switches():
        engine.set_strength(switch.propagator, "domain")
    list(session.run(Slice("vsids", conflicts=100)))
    total = binding.ledger_total(engine)
    assert 100_000 <= total.ticks < session.counts.ticks / 2
    assert "value" in strengths(session)
    accounts = binding.close_ledger(engine).values()
    assert strengths(session) == {"value"}
    assert 0 < sum(account.ticks for account in accounts) < total.ticks
    assert all(account.conflicts <= total.conflicts for account in accounts)


def test_worth_is_the_share_of_conflicts_over_the_share_of_work():
    total = Account(ticks=10**6, conflicts=10**4)
    useful, idle, unseen = worths([Account(10**5, 4000), Account(10**5, 0), Account(0, 0)], total)
    assert (useful, idle, unseen) == pytest.approx((4, 0, 2), abs=0.03)
    assert worths([Account(0, 0)], Account(0, 0)) == [1]
