"""The model with some of its units: instances of constraints, domains and definitions."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from operator import itemgetter
from typing import NamedTuple, TypeAlias

from fzn_adaptive.errors import InputError
from fzn_adaptive.explanation.compiler import Compiler, Flat
from fzn_adaptive.explanation.declarations import declaration_sites, goal_of, shape_queries
from fzn_adaptive.explanation.program import Program, names_in
from fzn_adaptive.explanation.sites import Edit, Site, constraint_sites, quoted

Units: TypeAlias = frozenset[int]  # places in `Variants.units`

# Unicode's pictures of the separators. The first ends a field, and the others frame a record.
_FIELD, _OPEN, _CLOSE = "␟", "␂", "␃"
_RECORD = re.compile(f"{_OPEN}([^{_FIELD}]*){_FIELD}([^{_CLOSE}]*){_CLOSE}")
_SELECTOR = re.compile(r'^constraint adaptive_selector\((\w+), ?(\d+), ?(".*")\).*\n', re.MULTILINE)
_FAILED = re.compile(r"^constraint bool_eq\(false, ?true\)", re.MULTILINE)
_HELPERS = """
test adaptive_listed(string: key, array[int] of string: keys, int: low, int: high) =
  if low >= high then keys[low] = key
  elseif key <= keys[(low + high) div 2] then adaptive_listed(key, keys, low, (low + high) div 2)
  else adaptive_listed(key, keys, (low + high) div 2 + 1, high) endif;
predicate adaptive_selector(var bool: selector, int: site, string: key);
function var bool: adaptive_guard(int: site, string: key) :: promise_total =
  let { var bool: selector; constraint adaptive_selector(selector, site, key) } in selector;
"""


class Unit(NamedTuple):
    site: Site
    key: str | None = None  # its name and its loops' values; None stands for the whole site

    @property
    def name(self) -> str | None:
        if self.key is None:
            return re.sub(r"\\(.)", r"\1", self.site.name[1:-1]) or None
        return self.key.partition(_FIELD)[0] or None

    @property
    def values(self) -> dict[str, str]:
        values = (self.key or "").split(_FIELD)[1:]
        return dict(zip((loop.variable for loop in self.site.loops), values, strict=False))


class _Listing(NamedTuple):
    sites: Sequence[Site]
    units: list[Unit]
    shapes: Mapping[str, str]


class Variants:
    def __init__(
        self,
        program: Program,
        compiler: Compiler,
        better_than: float | None,
        listing: _Listing | None = None,
    ) -> None:
        """Each constraint item is one unit, until `cut`."""
        self.program = program
        self.is_cut = listing is not None
        self._goal = goal = goal_of(program)
        self._compiler = compiler
        self._better_than = better_than
        objective = goal.objective if goal else ()
        if better_than is not None and not objective:
            raise InputError(f"{program.roots[0]}: the model has no objective to be better in")
        self.bounded_names = names_in(() if better_than is None else objective)
        self._sites = listing.sites if listing else constraint_sites(program, whole=True)
        units = listing.units if listing else [Unit(site) for site in self._sites]
        declared = declaration_sites(program, listing.shapes if listing else {})
        if goal and len(objective) > 1 and better_than is None:
            declared.append(Site("definition", goal.item, goal.item, goal.item.tokens))
        self.units = units + [Unit(site) for site in declared]
        self.everything = frozenset(range(len(self.units)))
        self.constraints = frozenset(range(len(units)))
        self.declarations = self.everything - self.constraints
        self._keys = self._keys_by_site(self.constraints)

    def cut(self) -> "Variants":
        """With a unit for each instance of each site, if the compiler can list them."""
        sites = constraint_sites(self.program, whole=False)
        edits = [edit for site in sites for edit in site.edits]
        edits += [Edit.of(s.item, s.tokens, _traced(n, _key(s))) for n, s in enumerate(sites)]
        queries = dict(shape_queries(self.program))
        addition = "".join(f"constraint {_traced(*query)};\n" for query in queries.items())
        try:
            flat = self._compiler.compile([*edits, *self._frame()], addition)
        except InputError:
            return self
        records = _RECORD.findall(flat.traces)
        is_garbled = len(records) != flat.traces.count(_CLOSE)
        if is_garbled or _FAILED.search(flat.text):  # then the list may be incomplete
            return self
        shapes = {name: shape.replace("{}", "1..0") for name, shape in records if name in queries}
        found = [(int(label), key) for label, key in dict.fromkeys(records) if label.isdecimal()]
        units = [Unit(sites[number], key) for number, key in sorted(found, key=itemgetter(0))]
        listing = _Listing(sites, units, shapes)
        return Variants(self.program, self._compiler, self._better_than, listing)

    def flatten(self, kept: Units) -> str:
        """The FlatZinc of a satisfaction problem."""
        return self._compile(kept, frozenset()).text

    def flatten_guarded(self, kept: Units, guarded: Units) -> tuple[str, list[int]]:
        """Each guarded unit holds only if a selector is true.

        The search annotation lists the selectors, and their units come with the FlatZinc. A
        constant is minimised, so that the engine need not rule out the solutions that it finds.
        """
        text = self._compile(kept, guarded).text
        units = {
            (self.units[unit].site, quoted(self.units[unit].key or "")): unit for unit in guarded
        }
        found = _SELECTOR.findall(text)
        owners = [units.get((self._sites[int(site)], key), -1) for _, site, key in found]
        if -1 in owners:
            raise InputError("the compiler has made an instance that it had not listed")
        text = _SELECTOR.sub("", text[: text.rindex("solve ")])
        text = re.sub(r"^predicate adaptive_selector.*\n", "", text, count=1, flags=re.MULTILINE)
        selectors = ",".join(selector for selector, _, _ in found)
        search = f"bool_search([{selectors}], input_order, indomain_min, complete)"
        return f"{text}solve :: {search} minimize 0;\n", owners

    def is_removable(self, unit: int) -> bool:
        site = self.units[unit].site
        return site.kind == "constraint" or bool(site.edits) or site.item.kind == "solve"

    def _keys_by_site(self, units: Units) -> dict[Site, set[str]]:
        keys = defaultdict(set)
        for unit in units:
            keys[self.units[unit].site].add(self.units[unit].key or "")
        return keys

    def _compile(self, kept: Units, guarded: Units) -> Flat:
        dropped = [self.units[unit].site for unit in self.declarations - kept]
        keys = self._keys_by_site((kept | guarded) & self.constraints)
        guarded_sites = {self.units[unit].site for unit in guarded}
        owners = {site.owner for site in keys}
        edits = [edit for site in dropped for edit in site.edits]
        lists = [_HELPERS]
        for number, site in enumerate(self._sites):
            if site.owner not in owners:
                edits.append(Edit.of(site.owner, site.owner.tokens, "constraint true"))
            elif site not in keys:
                edits.append(Edit.of(site.item, site.tokens, "true"))
            elif self.is_cut:
                edits += site.edits
                before, after = "(", ")"
                if site in guarded_sites:
                    before, after = f"(adaptive_guard({number}, {_key(site)}) -> (", "))"
                # Wider domains may let a loop take turns that were never listed.
                if keys[site] != self._keys[site] or (dropped and site.loops):
                    test, declaration = self._filter(number, keys[site], may_negate=not dropped)
                    before, after = f"if {test} then {before}", f"{after} else true endif"
                    lists.append(declaration)
                if before != "(":
                    start, end = site.tokens[0].start, site.tokens[-1].end
                    edits += [
                        Edit(site.item, start, start, before),
                        Edit(site.item, end, end, after),
                    ]
        has_objective = all(site.item.kind != "solve" for site in dropped)
        edits += self._frame(has_objective=has_objective, has_search=not dropped and not guarded)
        return self._compiler.compile(edits, "".join(lists))

    def _filter(self, number: int, keys: set[str], *, may_negate: bool) -> tuple[str, str]:
        """A test for the site's instances with these keys, and the list that it searches."""
        site = self._sites[number]
        others = self._keys[site] - keys
        is_negated = may_negate and len(others) < len(keys)
        listed: Collection[str] = others if is_negated else keys
        name = f"adaptive_keys_{number}"
        test = f"{'not ' * is_negated}adaptive_listed({_key(site)}, {name}, 1, {len(listed)})"
        strings = ",".join(map(quoted, sorted(listed, key=str.encode)))
        return test, f"array[int] of string: {name} = [{strings}];\n"

    def _frame(self, *, has_objective: bool = False, has_search: bool = False) -> Iterator[Edit]:
        """Drops the output, and turns the objective into a definition or a bound."""
        for item in self.program.items:
            if item.kind == "output":
                yield Edit.of(item, item.tokens, "constraint true")
        if not (goal := self._goal):
            return
        if goal.annotations and (not has_search or "on_restart" in names_in(goal.annotations)):
            yield Edit.of(goal.item, goal.annotations, "")
        if not goal.objective:
            return
        word = goal.item.tokens[len(goal.annotations) + 1 :]
        end = goal.objective[-1].end
        if not has_objective:
            yield Edit.of(goal.item, word, "satisfy")
        elif self._better_than is None:
            yield Edit.of(goal.item, word[:1], "satisfy; any: adaptive_objective =")
        else:
            relation = "<" if goal.word == "minimize" else ">"
            yield Edit.of(goal.item, word[:1], "satisfy; constraint (")
            yield Edit(goal.item, end, end, f") {relation} ({self._better_than!r})")


def _key(site: Site) -> str:
    return f' ++ "{_FIELD}" ++ '.join([site.name or '""', *(loop.shown for loop in site.loops)])


def _traced(label: object, text: str) -> str:
    return f'trace("{_OPEN}{label}{_FIELD}" ++ {text} ++ "{_CLOSE}", true)'
