"""Random binary networks, and each consistency level written straight from its definition."""

import random
from itertools import combinations, product


class BinaryNetwork:
    """Domains are lists of sets. `allowed[i, j]` has the pairs of values that go together."""

    def __init__(self, seed, count=7, size=4, density=0.6, tightness=0.3):
        chance = random.Random(seed)
        self.size = size
        self.domains = [set(range(size)) for _ in range(count)]
        self.allowed = {}
        for i, j in combinations(range(count), 2):
            pairs = {p for p in product(range(size), repeat=2) if chance.random() >= tightness}
            if chance.random() < density and pairs:
                self.allowed[i, j] = pairs
                self.allowed[j, i] = {(b, a) for a, b in pairs}

    def flatzinc(self, form):
        """`table` propagates each relation fully by itself, `index` only on bounds."""
        size, names = self.size, [f"x{i}" for i in range(len(self.domains))]
        items = [f"var 0..{size - 1}: {name} :: output_var;" for name in names]
        constraints = []
        for (i, j), pairs in self.allowed.items():
            if i < j and form == "table":
                cells = [value for pair in sorted(pairs) for value in pair]
                constraints.append(f"adaptive_table([x{i}, x{j}], {cells})")
            elif i < j:
                cells = [int(pair in pairs) for pair in product(range(size), repeat=2)]
                items.append(f"var 1..{size**2}: i{i}_{j} :: var_is_introduced;")
                constraints.append(f"int_lin_eq([{size}, 1, -1], [x{i}, x{j}, i{i}_{j}], -1)")
                constraints.append(f"array_int_element(i{i}_{j}, {cells}, 1)")
        search = f"int_search([{', '.join(names)}], input_order, indomain_min, complete)"
        lines = [*items, *(f"constraint {c};" for c in constraints), f"solve :: {search} satisfy;"]
        return "\n".join(lines)

    def enforce(self, level, domains):
        """The greatest fixpoint within these domains; None if one becomes empty."""
        keeps = getattr(self, f"_is_{level}")
        domains = [set(domain) for domain in domains]
        while all(domains):
            values = ((i, a) for i, domain in enumerate(domains) for a in domain)
            doomed = next(((i, a) for i, a in values if not keeps(domains, i, a)), None)
            if doomed is None:
                return domains
            domains[doomed[0]].remove(doomed[1])
        return None

    def _fit(self, i, a, j, b):
        return (i, j) not in self.allowed or (a, b) in self.allowed[i, j]

    def _neighbours(self, i):
        return [j for j in range(len(self.domains)) if (i, j) in self.allowed]

    def _assuming(self, domains, i, a):
        return self.enforce("ac", [{a} if k == i else d for k, d in enumerate(domains)])

    def _is_ac(self, domains, i, a):
        return all(any(self._fit(i, a, j, b) for b in domains[j]) for j in self._neighbours(i))

    def _is_bc(self, domains, i, a):
        return min(domains[i]) < a < max(domains[i]) or self._is_ac(domains, i, a)

    def _is_maxrpc(self, domains, i, a):
        def extends(j, b):
            thirds = set(self._neighbours(i)) & set(self._neighbours(j))
            return all(
                any(self._fit(i, a, k, c) and self._fit(j, b, k, c) for c in domains[k])
                for k in thirds
            )

        return all(
            any(self._fit(i, a, j, b) and extends(j, b) for b in domains[j])
            for j in self._neighbours(i)
        )

    def _is_sac(self, domains, i, a):
        return self._assuming(domains, i, a) is not None

    def _is_bsac(self, domains, i, a):
        if min(domains[i]) < a < max(domains[i]):
            return self._is_ac(domains, i, a)
        return self._is_sac(domains, i, a)

    def _is_poac(self, domains, i, a):
        key = repr(domains)
        if self.__dict__.get("_branches_of") != key:
            self._branches_of = key
            self._branches = [
                [self._assuming(domains, j, b) for b in domain] for j, domain in enumerate(domains)
            ]
        return all(any(after and a in after[i] for after in row) for row in self._branches)
