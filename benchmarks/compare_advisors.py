"""Learned votes against single heuristics, as in tables 1 and 6 of Petrovic and Epstein (2006).

Everything runs under --branching d-way --no-simplify, without restarts. Each run learns from a
fresh draw of solvable instances, and is tested on the same 20 unseen ones. A step is the choice of
a variable or of a value, and an unsolved instance counts with the step limit.
"""

from collections.abc import Callable
from itertools import count, islice
from random import Random
from statistics import fmean
from typing import NamedTuple

import generators
from measuring import FAMILIES, argument_parser, flatten_data, print_heading, print_row

from fzn_adaptive.flatzinc.model import Model
from fzn_adaptive.flatzinc.reader import read_file
from fzn_adaptive.learning.advisors import weights
from fzn_adaptive.learning.advisors.contest import Contest
from fzn_adaptive.learning.advisors.tasks import Syllabus, steps_taken
from fzn_adaptive.learning.advisors.weights import Criterion, Reinforcement
from fzn_adaptive.options import Options
from fzn_adaptive.search.profile import Fingerprint, Profile
from fzn_adaptive.search.solver import Solver

TESTS, CANDIDATES = 20, 12
PLAIN = Options(branching="d-way", no_simplify=True, restart="none")


class ProblemClass(NamedTuple):
    generate: Callable[[int], generators.Data]
    learning_steps: int
    testing_steps: int


CLASSES = {
    "general": ProblemClass(generators.general_class, 2000, 20000),
    "composed": ProblemClass(generators.composed_class, 5000, 5000),
}


def rswl(credit: str, penalty: str = "never", **others: object) -> Callable[[], weights.Learner]:
    settings = Reinforcement(Criterion.parse(credit), Criterion.parse(penalty), **others)
    return lambda: weights.RelativeSupportLearner(settings)


LEARNERS = {
    "DWL": weights.DigressionLearner,
    "RSWL, depth < 10": rswl("depth<10"),
    "RSWL, depth < 15, penalty beyond": rswl("depth<15", "depth>15"),
    "RSWL, kappa > 0.6": rswl("kappa>0.6"),
    "RSWL, kappa > 0.6, weight factor 3": rswl("kappa>0.6", credit_factor=3),
    "RSWL, by the number of choices": rswl("always", scale="choices"),
}


def solvable_models(problem: ProblemClass, wanted: int) -> list[Model]:
    paths = (flatten_data(FAMILIES / "tables.mzn", problem.generate(seed)) for seed in count())
    models = map(read_file, paths)
    return list(islice((m for m in models if any(Solver(m, Options()).steps())), wanted))


def steps(model: Model, heuristic: str, limit: int, profile: Profile | None = None) -> int:
    solver = Solver(model, PLAIN.replace(heuristics=(heuristic,)), profile)
    for solution in solver.steps():
        taken = steps_taken(solver.session, PLAIN.branching)
        if solution or taken >= limit:
            return min(taken, limit)
    raise AssertionError(f"{model.name} has a solution")


def compare(name: str, problem: ProblemClass, runs: int, pool_size: int) -> None:
    models = solvable_models(problem, TESTS + pool_size)
    tests, pool, limit = models[:TESTS], models[TESTS:], problem.testing_steps
    single = {h: [steps(m, h, limit) for m in tests] for h in ("dom", "dom-deg", "dom-ddeg")}

    def show(approach: str, tasks: str, taken: list[int]) -> None:
        solved = fmean(count < limit for count in taken)
        ratio = fmean(taken) / fmean(single["dom-ddeg"])
        print_row([approach, tasks, f"{fmean(taken):.1f}", f"{ratio:.2f}", f"{solved:.1%}"])

    print(f"\nThe {name} class, {runs} runs\n")
    print_heading(["Approach", "Learning tasks", "Testing steps", "Of dom/ddeg's", "Solved"])
    for heuristic, taken in single.items():
        show(heuristic, "", taken)
    entries = [(approach, new_learner, 1) for approach, new_learner in LEARNERS.items()]
    entries.append((f"RSWL, depth < 10, best of {CANDIDATES}", rswl("depth<10"), CANDIDATES))
    for approach, new_learner, candidates in entries:
        tasks, taken = [], []
        for run in range(runs):
            syllabus = Syllabus(True, True, run, 3600, problem.learning_steps, branching="d-way")
            contest = Contest(Random(run).sample(pool, len(pool) // 2), new_learner, syllabus)
            tasks.append(len(list(contest.run(candidates))))
            profile = Profile(Fingerprint.of(name, pool), contest.winner().weights, {}, None, {})
            taken += [steps(model, "advisors", limit, profile) for model in tests]
        show(approach, f"{fmean(tasks):.1f}", taken)


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--runs", type=int, default=10)
    parser.add_argument("--pool", type=int, default=120, help="each run learns from half of these")
    options = parser.parse_args()
    for name, problem in CLASSES.items():
        compare(name, problem, options.runs, options.pool)


if __name__ == "__main__":
    main()
