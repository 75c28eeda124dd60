"""Complete search that branches on which of two tasks goes first."""

from collections.abc import Iterator

from fzn_adaptive.engine.engine import Slice
from fzn_adaptive.search.arms.climb import Climb
from fzn_adaptive.search.arms.objective_step import ObjectiveStep
from fzn_adaptive.search.arms.tree import TreeSearch
from fzn_adaptive.search.session import Session, Steps

_MOST_PAIRS = 10_000  # each decision looks at all that are open


class OrderSearch(TreeSearch):
    """Its first run finds the tasks that exclude one another across resources, for all arms."""

    def __init__(
        self,
        session: Session,
        plans: Iterator[Slice],
        pace: ObjectiveStep | Climb | None,
        *,
        proves: bool,
    ) -> None:
        super().__init__("orders", session, plans, pace, alone=False, proves=proves)
        self._pairs: int | None = None

    def is_available(self) -> bool:
        return self._pairs is None or 0 < self._pairs <= _MOST_PAIRS

    def run(self) -> Steps:
        if self._pairs is None:
            outcome, self._pairs = self._session.engine.order_tasks()
            self._session.check(outcome)
        if self.is_available():
            yield from super().run()
