"""Stands in, at a station, for the ledger of cubes at home."""

from collections.abc import Hashable

from fzn_adaptive.cluster.messages import CubeReport, CubeView
from fzn_adaptive.search.cubes import Cube, Ledger, Refutation, Split


class RemoteLedger(Ledger):
    """It never waits for home, and never proves anything. A view that is stale only wastes work."""

    def __init__(self) -> None:
        super().__init__()
        self._numbers: dict[Hashable, int] = {}
        self._cubes: dict[int, Cube] = {}
        self._is_one_waiting = False
        self._report = CubeReport.empty()

    @property
    def wants_split(self) -> bool:
        return not self._is_one_waiting

    def held_by(self, worker: Hashable) -> Cube | None:
        return self._cubes.get(self._numbers.get(worker, -1))

    def take(self, worker: Hashable) -> Cube | None:
        """A new cube comes with a later letter."""
        with self._lock:
            number = self._numbers.setdefault(worker, len(self._numbers))
            if number not in self._cubes:
                self._report.idle.add(number)
                self._is_one_waiting = False
            return self._cubes.get(number)

    def give_back(self, worker: Hashable) -> None:
        with self._lock:
            if worker in self._numbers:
                self._report.leaving.add(self._numbers[worker])
                self._apply_report()

    def split(self, worker: Hashable, split: Split) -> None:
        with self._lock:
            self._report.splits.append((self._numbers[worker], split))
            self._is_one_waiting = True
            self._apply_report()

    def refute(self, refutation: Refutation) -> None:
        with self._lock:
            self._report.refutations.append(refutation)
            self._apply_report()

    def proves(self, cost: int | None) -> bool:
        return False

    def trade(self, view: CubeView) -> CubeReport:
        """Home's view, for what has happened here since the last one."""
        with self._lock:
            self._cubes = dict(view.held)
            self.closed_share, self.prospect = view.closed_share, view.prospect
            self._is_one_waiting = view.is_one_waiting or bool(self._report.splits)
            self._apply_report()
            report, self._report = self._report, CubeReport.empty()
            return report

    def _apply_report(self) -> None:
        for number in self._report.leaving:
            self._cubes.pop(number, None)
        for number, split in self._report.splits:
            if self._cubes.get(number) == split.cube:
                self._cubes[number] = split.halves()[0]
        for number, cube in list(self._cubes.items()):
            if any(set(cube).issuperset(each.bounds) for each in self._report.refutations):
                del self._cubes[number]
                self._report.idle.add(number)
