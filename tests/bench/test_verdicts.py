import pytest

from fzn_adaptive.bench.records import Known
from fzn_adaptive.bench.verdicts import judge
from support.bench import results, run

PROOF = run("prover", "optimal", 1, (1, 5))
UNSAT = run("prover", "unsat", 1)
BETTER = run("finder", "satisfied", 100, (1, 4))


def verdicts(*runs, **options):
    return {key.entrant: verdict for key, verdict in judge(results(*runs, **options)).items()}


@pytest.mark.parametrize("claim", [PROOF, UNSAT])
def test_an_unchecked_solution_only_disputes_a_proof(claim):
    judged = verdicts(claim, BETTER, checks={"finder": "unchecked"})
    assert all(verdict.disputed and not verdict.wrong for verdict in judged.values())


@pytest.mark.parametrize("claim", [PROOF, UNSAT])
def test_a_wrong_solution_refutes_nothing(claim):
    judged = verdicts(claim, BETTER, checks={"finder": "wrong"})
    assert judged["finder"].wrong
    assert judged["prover"].proved and not judged["prover"].disputed


@pytest.mark.parametrize(
    ("claim", "known", "objective", "wrong"),
    [
        (PROOF, Known.OPTIMAL, 5, False),
        (PROOF, Known.OPTIMAL, 4, True),
        (PROOF, Known.BEST, 4, True),
        (PROOF, Known.BEST, 6, False),
        (PROOF, Known.SATISFIABLE, None, False),
        (run("prover", "optimal", 1, (1, 5), method="maximize"), Known.BEST, 6, True),
        (run("prover", "optimal", 1, (1, 5), method="maximize"), Known.BEST, 4, False),
        (UNSAT, Known.SATISFIABLE, None, True),
        (UNSAT, Known.BEST, 4, True),
        (UNSAT, Known.UNSAT, None, False),
    ],
)
def test_proofs_are_held_against_the_known_answer(claim, known, objective, wrong):
    verdict = verdicts(claim, known=known, known_objective=objective)["prover"]
    assert (bool(verdict.wrong), verdict.disputed) == (wrong, "")


@pytest.mark.parametrize(("known", "objective"), [(Known.OPTIMAL, 5), (Known.UNSAT, None)])
def test_only_a_checked_solution_overturns_the_known_answer(known, objective):
    answer = {"known": known, "known_objective": objective}
    checked = verdicts(BETTER, **answer)["finder"]
    assert checked.solved and "known answer" in checked.disputed
    assert (
        "known answer" in verdicts(BETTER, checks={"finder": "unchecked"}, **answer)["finder"].wrong
    )


def test_another_seed_refutes_a_proof():
    judged = judge(results(PROOF, run("prover", "satisfied", 100, (1, 4), seed=2)))
    assert [bool(verdict.wrong) for verdict in judged.values()] == [True, False]
