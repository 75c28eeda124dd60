"""What an explanation says, in the terms of the user's source."""

from collections import Counter
from dataclasses import dataclass
from textwrap import dedent
from typing import Literal

from fzn_adaptive.explanation.sites import Kind, Site
from fzn_adaptive.explanation.variants import Units, Variants

_MOST_LINES = 8  # of an item that is quoted whole for the sake of its only site


@dataclass(frozen=True)
class Part:
    kind: Kind
    file: str
    line: int
    text: str
    name: str | None
    values: dict[str, str]  # of the loop variables, as MiniZinc shows them


@dataclass(frozen=True)
class Explanation:
    status: Literal["unsatisfiable", "satisfiable", "unknown"] = "unknown"
    conflict: tuple[Part, ...] = ()
    minimal: bool = False
    correction: tuple[Part, ...] | None = None
    smallest: bool = False


def parts_of(units: Units, variants: Variants) -> tuple[Part, ...]:
    """In the order of the source, with the declarations last."""
    chosen = [variants.units[unit] for unit in sorted(units)]
    defined = {unit.site.item for unit in chosen if unit.site.kind == "definition"}
    chosen = [u for u in chosen if u.site.kind != "domain" or u.site.item not in defined]
    sharers = Counter(site.owner for site in {unit.site for unit in variants.units})
    quotes = {site: _quote(site, sharers[site.owner]) for site in {u.site for u in chosen}}
    return tuple(
        Part(u.site.kind, str(u.site.item.file), *quotes[u.site], u.name, u.values) for u in chosen
    )


def _quote(site: Site, sharers: int) -> tuple[int, str]:
    item, tokens = site.item, site.tokens
    if site.kind == "constraint" and item is site.owner and sharers == 1:
        tokens = item.tokens if item.text.count("\n") < _MOST_LINES else tokens
    start = tokens[0].start
    column = len(item.source[item.source.rfind("\n", 0, start) + 1 : start].expandtabs(4))
    first, *rest = (item.text_of(tokens) + ";" * (len(tokens) == len(item.tokens))).split("\n")
    lines = [" " * column + first, *(line.expandtabs(4) for line in rest)]
    return item.line_of(tokens[0]), dedent("\n".join(lines)).lstrip()
