"""The time to cut a twentieth of the variables out of a large model, and to set up its search."""

import random
import time
from statistics import median

import numpy as np
from measuring import argument_parser, print_heading, print_row

from fzn_adaptive.compile.compiler import Compiled
from fzn_adaptive.engine.engine import Engine
from fzn_adaptive.engine.parts_binding import OPEN_ALWAYS, Part, Restriction, Restrictor
from fzn_adaptive.flatzinc.reader import read_text

STAGES = ("restrict", "presolve", "conclude", "load")


def random_sums(constraints: int) -> tuple[str, list[int]]:
    """Sums of three variables from anywhere, the worst case for locality; and a solution."""
    chance = random.Random(1)
    values = [chance.randint(0, 20) for _ in range(constraints // 5)]
    items = [f"var 0..20: x{i};" for i in range(len(values))]
    for _ in range(constraints):
        scope = chance.sample(range(len(values)), 3)
        weights = [chance.choice([-3, -2, -1, 1, 2, 3]) for _ in scope]
        total = sum(weight * values[i] for weight, i in zip(weights, scope, strict=True))
        names = ", ".join(f"x{i}" for i in scope)
        items.append(
            f"constraint int_lin_le({weights}, [{names}], {total + chance.randint(5, 20)});"
        )
    return "\n".join([*items, "solve satisfy;"]), values


def time_stages(restrictor: Restrictor, restriction: Restriction) -> list[float]:
    moments = [time.process_time()]
    part = Part(restrictor, restriction)
    moments.append(time.process_time())
    part.presolve(10**9, may_lose_solutions=True)
    moments.append(time.process_time())
    part.conclude()
    moments.append(time.process_time())
    engine = Engine(seed=1, learning=True, simplify=True)
    engine.lower(part)
    engine.prepare()
    moments.append(time.process_time())
    return list(np.diff(moments))


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--constraints", type=int, default=100_000)
    parser.add_argument("--repeats", type=int, default=21)
    options = parser.parse_args()
    text, solution = random_sums(options.constraints)
    # Without presolve, the whole keeps every constraint.
    compiled = Compiled(read_text(text), simplify=False)
    terms, values = compiled.decisions, np.zeros(compiled.size.terms, np.int64)
    values[terms] = solution
    compiled.problem.postsolve(values)
    restrictor, chance = Restrictor(compiled.problem), np.random.default_rng(1)
    held, rounds = restrictor.holding(terms), []
    for _ in range(options.repeats):
        free, openness = chance.choice(terms, len(terms) // 20, replace=False), held.copy()
        openness[free] = OPEN_ALWAYS
        rounds.append(time_stages(restrictor, Restriction(values, openness, free)))
    print_heading(["constraints", *(f"{stage} ms" for stage in STAGES)])
    medians = (f"{1000 * median(times):.1f}" for times in zip(*rounds, strict=True))
    print_row([str(compiled.size.constraints), *medians])


if __name__ == "__main__":
    main()
