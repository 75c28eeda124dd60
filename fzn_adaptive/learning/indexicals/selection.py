"""Finds the predicates of a model that are worth learning, and keeps those that speed it up.

The most called come first. Each is measured on top of those that were kept before it.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from fzn_adaptive.errors import InputError
from fzn_adaptive.learning.indexicals import duel
from fzn_adaptive.learning.indexicals.budget import Budget, OutOfTime
from fzn_adaptive.learning.indexicals.compiler import Compiler
from fzn_adaptive.learning.indexicals.instance import SUFFIX, Instance, Site
from fzn_adaptive.learning.indexicals.library import Destination, library_text
from fzn_adaptive.learning.indexicals.parameters import MAX_VALUE, Range, declared_parameters
from fzn_adaptive.learning.indexicals.pipeline import learn_predicate
from fzn_adaptive.learning.indexicals.predicate import Predicate, extract_from, include_name
from fzn_adaptive.learning.indexicals.usage import Usage, trace_calls, usage_of
from fzn_adaptive.options import Options

_SOLVES_PER_SHARE = 12  # a third of a predicate's time is for learning, the rest for four pairs
_LEAST_SHARE = 0.005  # of the pruning, for a paired solve to be worth its time
_WIDENING = 4


class Settings(NamedTuple):
    out: Path | None
    seed: int
    options: Options  # of the paired solves


class Finding(NamedTuple):
    name: str
    summary: str
    details: tuple[str, ...] = ()


class _Candidate(NamedTuple):
    predicate: Predicate
    usage: Usage
    destination: Destination


class _Kept(NamedTuple):
    sites: list[Site]
    text: str
    include: str


class Selection:
    """Its findings and its edit are those so far, also if `run` is interrupted."""

    def __init__(
        self,
        instance: Instance,
        compiler: Compiler,
        settings: Settings,
        report: Callable[[str], None],
    ) -> None:
        self._instance, self._compiler = instance, compiler
        self._settings, self._report = settings, report
        self.findings: list[Finding] = []
        self.kept: dict[str, _Kept] = {}

    def edit(self) -> list[str]:
        sites = [site for kept in self.kept.values() for site in kept.sites]
        return self._instance.diff(sites, {name: k.include for name, k in self.kept.items()})

    def run(self, budget: Budget) -> None:
        self._report("Flattening the model")
        flatzinc = self._instance.compile([], []).flatzinc
        candidates = self._candidates()
        if not candidates:
            return
        seconds = budget.left / (_SOLVES_PER_SHARE * len(candidates))
        best = duel.Side(flatzinc, self._settings.options, seconds)
        self._report(f"Solving it as it is, for up to {seconds:.3g} s")
        first = best.run(1, budget)
        for place, candidate in enumerate(candidates):
            with self._noting(candidate.predicate.name, "not kept"):
                if first.is_finished and first.ticks < duel.START_TICKS:
                    raise InputError("the instance is too easy to show a gain; give harder data")
                best = self._try(candidate, best, budget.part(1 / (len(candidates) - place)))

    @contextmanager
    def _noting(self, name: str, label: str = "skipped") -> Iterator[None]:
        """What is wrong with one predicate does not stop the others."""
        try:
            yield
        except InputError as error:
            self.findings.append(Finding(name, f"{label}: {error}"))

    def _candidates(self) -> list[_Candidate]:
        declared = {}
        predicates = self._instance.predicates
        for name, item in {item.name: item for item in predicates}.items():
            with self._noting(name):
                include_name(name)
                if sum(other.name == name for other in predicates) > 1:
                    raise InputError("it is overloaded; give each version its own name")
                declared[item] = declared_parameters(item, self._instance.source.items)
        calls = trace_calls(self._instance, declared)
        extracted = []
        for item, parameters in declared.items():
            with self._noting(item.name):
                own = [call for call in calls if call.site.token.name == item.name]
                extracted.append(self._extracted(item.name, usage_of(parameters, own)))
        candidates = []
        for predicate, usage in sorted(extracted, key=lambda pair: -len(pair[1].calls)):
            destination = Destination(predicate.name, self._settings.out)
            with self._noting(predicate.name):
                if destination.holds_other_than(predicate) and not self._is_ours(destination):
                    raise InputError(
                        f"{destination.path} holds another predicate of that name, which other "
                        "models may use; give --out DIR, or remove the file"
                    )
                candidates.append(_Candidate(predicate, usage, destination))
        return candidates

    def _is_ours(self, destination: Destination) -> bool:
        return destination.path.resolve() in self._instance.learned_files

    def _extracted(self, name: str, usage: Usage) -> tuple[Predicate, Usage]:
        def extract(domains: list[Range]) -> Predicate:
            source = self._instance.source
            return extract_from(source, name, domains, usage.shapes, self._compiler)

        try:
            predicate = extract(usage.domains)
        except InputError:
            # A constant may be needed as one, as for a range.
            narrower = usage.with_commonest_constants()
            if len(narrower.calls) == len(usage.calls):
                raise
            return self._extracted(name, narrower)
        if (wider := _widened(predicate)) != predicate.domains:
            with suppress(InputError):
                predicate = extract(wider)
        return predicate, usage

    def _try(self, candidate: _Candidate, best: duel.Side, budget: Budget) -> duel.Side:
        """The better of the two flattenings."""
        predicate, usage, destination = candidate
        name = predicate.name
        pairs = zip(predicate.variables, predicate.domains, strict=True)
        domains = ", ".join(f"{variable} in {low}..{high}" for variable, (low, high) in pairs)
        self._report(f"Learning {name} for {len(usage.calls)} calls, with {domains}")
        learned = learn_predicate(predicate, self._settings.seed, budget.part(1 / 3), self._report)
        shares = learned.shares
        pruning = f"pruning: {shares.decomposition:.1%} without, {shares.together:.1%} with"
        if shares.boxes and shares.together - shares.decomposition < _LEAST_SHARE:
            raise InputError(f"its indexicals add next to nothing ({pruning})")
        text = library_text(predicate, learned.program)
        kept = self.kept | {name: _Kept(usage.sites, text, _include(candidate))}
        sites = [site for each in kept.values() for site in each.sites]
        changes = [(site.item, site.renaming(site.token.name + SUFFIX)) for site in sites]
        rival = best.rival(
            self._instance.compile(changes, [k.text for k in kept.values()]).flatzinc
        )
        verdict = duel.duel(best, rival, budget, self._report)
        if verdict.gains is None:
            raise OutOfTime(f"{len(verdict.pairs)} paired solves cannot tell whether it gains")
        details = [f"Learned with {domains}", *[pruning.capitalize()] * bool(shares.boxes)]
        details += [f"Without, {old}; with, {new}" for old, new in verdict.pairs]
        measured = f"speed-up {verdict.speed_up:.1f} over {len(verdict.pairs)} seeds"
        if not verdict.gains:
            self.findings.append(Finding(name, f"not kept: no clear gain, {measured}", (*details,)))
            return best
        destination.write(text)
        self.kept = kept
        self.findings.append(
            Finding(name, f"kept: {measured}", (*details, f"Wrote {destination.path}"))
        )
        return rival


def _widened(predicate: Predicate) -> list[Range]:
    """The ranges of the types where they are not much wider, as they serve other data too."""
    types = (p.type_bounds for p in predicate.parameters for _ in p.variables)
    return [
        bounds
        if bounds
        and bounds[1] - bounds[0] <= _WIDENING * (high - low)
        and max(map(abs, bounds)) <= MAX_VALUE
        else (low, high)
        for bounds, (low, high) in zip(types, predicate.domains, strict=True)
    ]


def _include(candidate: _Candidate) -> str:
    """One that finds the file with no flag."""
    destination = candidate.destination
    folders = {site.item.file.resolve().parent for site in candidate.usage.sites}
    is_beside = folders == {destination.path.parents[1].resolve()} and not destination.hidden_by
    path = include_name(candidate.predicate.name)
    if not (destination.is_library or is_beside):
        path = destination.path.resolve().as_posix()
    return 'include "' + re.sub(r'["\\]', r"\\\g<0>", path) + '";'
