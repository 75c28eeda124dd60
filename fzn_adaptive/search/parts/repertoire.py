"""The kinds of neighbourhood that a problem has, and the choice among them."""

import numpy as np

from fzn_adaptive.caching import cached_property
from fzn_adaptive.engine.parts_binding import Restrictor
from fzn_adaptive.flatzinc.model import Integers, Terms
from fzn_adaptive.search.arms import neighbourhoods
from fzn_adaptive.search.arms.neighbourhoods import FEWEST_VARIABLES
from fzn_adaptive.search.parts import orders, routes, variables
from fzn_adaptive.search.parts.cuts import Cut, Cutter, Holding
from fzn_adaptive.search.parts.resources import find_resources
from fzn_adaptive.search.session import Session
from fzn_adaptive.selectors.bandits import UpperConfidenceBound
from fzn_adaptive.selectors.pool import Pool
from fzn_adaptive.selectors.rewards import Play, Progress
from fzn_adaptive.selectors.sizes import GREATEST_SHARE, resized

_FIRST_SHARE, _MOST_FREE_AT_FIRST = 0.15, 30
_LEADING_SHARE = 0.25
_FAIR_TRY = 0.1  # the reward of a miss, unless the kind is too narrow even at its largest
_EXPLORATION, _DISCOUNT = 0.02, 0.995


class Repertoire:
    """What a session's arms on small models share. It costs nothing until one of them plays."""

    def __init__(self, session: Session, chance: "np.random.Generator") -> None:
        self.session = session
        self.chance = chance

    @cached_property
    def restrictor(self) -> Restrictor:
        size = self.session.compiled.size
        self.session.charge(20 * (size.entries + size.terms))
        return Restrictor(self.session.problem)

    @cached_property
    def pool(self) -> Pool:
        return Pool(self.session.network.terms, self.chance, self.session.pooled)

    @cached_property
    def cutters(self) -> dict[str, Cutter]:
        session, chance, restrictor = self.session, self.chance, self.restrictor
        terms, bounds = session.network.terms, session.problem.description.bounds
        arrays = [terms[array] for array in session.network.arrays]
        holding = Holding(restrictor, terms)
        circuits = routes.find_circuits(restrictor, terms)
        resources = find_resources(restrictor, terms)
        cutters: dict[str, Cutter] = {
            "strings": routes.NearbyStrings(restrictor, circuits, chance),
            "reinsertions": routes.Reinsertions(restrictor, circuits, chance),
            "routes": routes.WholeRoutes(restrictor, circuits, chance),
            "time windows": orders.TimeWindows(restrictor, resources, chance),
            "squeezed windows": orders.SqueezedWindows(restrictor, resources, chance),
            "tails": orders.Tails(restrictor, resources, chance),
            "orders": orders.Orders(restrictor, resources, chance),
            "classes": variables.ValueClasses(holding, arrays, bounds, chance),
            "support": variables.Support(holding, terms, bounds, chance),
            "differences": variables.Differences(holding, terms, self.pool, chance),
        }
        borrowed = {name: kind(session, chance) for name, kind in neighbourhoods.KINDS.items()}
        cutters |= {name: variables.Borrowed(n, holding, terms) for name, n in borrowed.items()}
        leading = self._leading_terms()
        if FEWEST_VARIABLES <= len(leading) < len(terms):
            holding = Holding(restrictor, leading)
            for name in "lns-graph", "lns-segment":
                cutters[f"leading {name}"] = variables.Borrowed(borrowed[name], holding, leading)
        return cutters

    def _leading_terms(self) -> Terms:
        """A model often searches its real choices first, and then what follows, such as costs."""
        network, problem = self.session.network, self.session.problem
        ends = [array.stop for array in network.arrays]
        terms = network.terms[: next(end for end in ends if end >= _LEADING_SHARE * ends[-1])]
        bounds, roots = problem.description
        is_cost = np.isin(roots[terms], problem.objective_sum.terms)
        return np.delete(terms, is_cost & (bounds[terms, 0] < bounds[terms, 1] - 1))


class Chooser:
    """A bandit over the kinds, by gain per tick. Each kind has a size of its own."""

    def __init__(self, repertoire: Repertoire, *, crosses: bool) -> None:
        """Only if it `crosses` does it look at other solutions, which lead back to themselves."""
        self._session, self._chance = repertoire.session, repertoire.chance
        self._cutters = [
            c for name, c in repertoire.cutters.items() if crosses or name != "differences"
        ]
        count = len(self._cutters)
        self._first_share = min(
            _FIRST_SHARE, _MOST_FREE_AT_FIRST / len(self._session.network.terms)
        )
        self._shares = [self._first_share] * count
        self._runs = [0] * count
        self._bandit = UpperConfidenceBound(count, _EXPLORATION, _DISCOUNT)
        self._reward = Progress()
        self._kind = self._start = 0
        self._mean_work = 0.0

    @property
    def free_share(self) -> float:
        """Of the last kind."""
        return self._shares[self._kind]

    def cut(self, values: Integers) -> Cut:
        self._kind, self._start = self._bandit.choose(self._usable()), self._session.counts.ticks
        return self._cutters[self._kind].cut(values, self.free_share)

    def any_cut(self, values: Integers, scale: float) -> Cut:
        """Of a random kind, and so many times its size."""
        kind = int(self._chance.choice(self._usable()))
        return self._cutters[kind].cut(values, min(scale * self._shares[kind], 1))

    def learn(self, gain: int, *, is_exhausted: bool) -> None:
        """From the last cut."""
        kind, ticks = self._kind, self._session.counts.ticks
        work = max(ticks - self._start, 1)
        self._mean_work += (work - self._mean_work) * (0.05 if self._mean_work else 1)
        reward = self._reward(Play(work, ticks, objective_gain=gain))
        is_futile = is_exhausted and self.free_share >= GREATEST_SHARE
        self._bandit.update(
            kind, max(reward, 0 if is_futile else _FAIR_TRY), work / self._mean_work
        )
        if not (gain and is_exhausted):
            self._runs[kind] += 1
            self._shares[kind] = resized(self.free_share, self._runs[kind], grows=is_exhausted)
        # Where even the smallest cannot be searched to the end, it sweeps the sizes instead.
        if self.free_share < self._first_share / 3:
            self._shares[kind] = 2 * self._first_share

    def _usable(self) -> list[int]:
        return [kind for kind, cutter in enumerate(self._cutters) if cutter.is_usable()]
