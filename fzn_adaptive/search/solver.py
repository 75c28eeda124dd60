"""One solve: compiles a model, then lets the arms take turns until the search ends."""

from fzn_adaptive.compile.compiler import compile_model
from fzn_adaptive.engine.engine import STATISTICS, Engine, Outcome
from fzn_adaptive.flatzinc.model import Model
from fzn_adaptive.options import Options
from fzn_adaptive.search.lineup import Lineup
from fzn_adaptive.search.session import SearchEnded, Session, Steps

# The work that the complete arms do by themselves first: about what the others take to set up.
WARM_UP_TICKS = 1_000_000


class Solver:
    def __init__(self, model: Model, options: Options) -> None:
        self.model = model
        self.engine = Engine(
            seed=options.seed, learning=not options.no_learning, simplify=not options.no_simplify
        )
        self.annotations = compile_model(model, self.engine)
        self.session = Session(model, self.engine, self.annotations)
        self._lineup = Lineup(self.session, options)
        self.portfolio = self._lineup.portfolio()
        self.steward = self._lineup.steward()
        self._ending: Outcome | None = None

    def steps(self) -> Steps:
        """Each solution as it is found, and None now and then."""
        counts = self.engine.statistics
        warm = counts.ticks + WARM_UP_TICKS
        try:
            if self.steward:
                self.steward.start()
                yield None
            while counts.ticks < warm:
                yield from self.portfolio.play_turn()
            self.portfolio.add(self._lineup.optimizing_arms())
            while True:
                yield from self.portfolio.play_turn()
                if self.steward:
                    self.steward.review()
        except SearchEnded as end:
            self._ending = end.outcome

    @property
    def complete(self) -> bool:
        """No further solution exists."""
        return self._ending == Outcome.EXHAUSTED

    @property
    def at_limit(self) -> bool:
        """No further solution fits in 64 bits."""
        return self._ending == Outcome.EXHAUSTED_WITHIN_LIMIT

    @property
    def best(self) -> int | None:
        """The objective of the last solution."""
        return self._objective(self.session.cost)

    @property
    def bound(self) -> int | None:
        """No solution has a better objective."""
        return self.best if self.complete else self._objective(self.session.bound)

    def statistics(self) -> dict[str, object]:
        """By MiniZinc's names."""
        values: dict[str, object] = {
            _camel_case(field): getattr(self.engine.statistics, field) for field in STATISTICS
        }
        known = {"objective": self.best, "objectiveBound": self.bound}
        values |= {name: value for name, value in known.items() if value is not None}
        values["plateauMoves"] = self.session.plateau_moves
        for arm, share, solutions in self.shares():
            values[_camel_case(f"work_{arm}")] = f"{share:.4f}"
            values[_camel_case(f"solutions_{arm}")] = solutions
        if self.steward:
            values |= {_camel_case(name): n for name, n in self.steward.statistics().items()}
        if self.session.best_finder:
            values["bestArm"] = f'"{self.session.best_finder}"'
        return values

    def shares(self) -> list[tuple[str, float, int]]:
        """Per arm: its name, its share of the work, and the solutions that it found."""
        work, solutions = dict(self.portfolio.work), self.portfolio.solutions
        total = max(sum(work.values()), 1)
        return [(arm, ticks / total, solutions.get(arm, 0)) for arm, ticks in work.items()]

    def _objective(self, cost: int | None) -> int | None:
        return None if cost is None else self.session.sign * cost


def _camel_case(name: str) -> str:
    first, *rest = name.replace("-", "_").split("_")
    return first + "".join(map(str.title, rest))
