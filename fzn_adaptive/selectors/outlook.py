"""How far off a proof is.

A search whose conflicts lie d decisions deep has some 2^d branches to refute (Knuth, 1975). Learnt
clauses make that a gross overestimate, but they also lower the depth, by about the same amount with
each doubling of the work, and the last conflicts of a proof lie near the root. So the pace at which
the depth has fallen tells how many doublings are left.
"""

from math import exp, inf, log2

_FINAL_DEPTH = 8  # the mean, shortly before a proof ends
_PRIOR_FALL = 10  # in levels: it counts as one doubling that has been seen
_FIRST_WORK = 10_000_000  # doublings count from here
_MEMORY = 0.1  # of the work so far
_FEWEST_CONFLICTS, _LEAST_WORK = 30, 3_000_000


class ProofOutlook:
    def __init__(self) -> None:
        self.doublings_left = inf
        self._conflicts = self._depths = self._greatest_depth = 0.0

    def observe(self, conflicts: int, depths: int, work: float, total_work: int) -> None:
        """A stretch of complete search: its conflicts, the sum of their depths, and its ticks."""
        kept = exp(-work / (_MEMORY * max(total_work, 1)))
        self._conflicts = kept * self._conflicts + conflicts
        self._depths = kept * self._depths + depths
        if self._conflicts < _FEWEST_CONFLICTS or total_work < _LEAST_WORK:
            return
        depth = self._depths / self._conflicts
        self._greatest_depth = max(self._greatest_depth, depth)
        doublings = log2(max(total_work / _FIRST_WORK, 1))
        pace = (self._greatest_depth - depth + _PRIOR_FALL) / (doublings + 1)
        self.doublings_left = max(depth - _FINAL_DEPTH, 0) / pace
