"""What declarations say of their variables, and how to take it back."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from fzn_adaptive.explanation.program import Program, names_in, type_of
from fzn_adaptive.explanation.sites import Edit, Site, Tokens
from fzn_adaptive.syntax import Item, inside, split

_GOALS = ("satisfy", "minimize", "maximize")


class Goal(NamedTuple):
    item: Item
    word: str
    annotations: Tokens
    objective: Tokens


def goal_of(program: Program) -> Goal | None:
    for item in program.items:
        for place, token in enumerate(item.tokens if item.kind == "solve" else ()):
            if token.depth == 0 and token.text in _GOALS:
                return Goal(item, token.text, item.tokens[1:place], item.tokens[place + 1 :])
    return None


def shape_queries(program: Program) -> Iterator[tuple[str, str]]:
    """Per array that takes its index sets from its definition: an expression that lists them."""
    for item in _declarations(program):
        if any(_is_implicit(index_set) for index_set in _index_sets(item)):
            name, count = item.tokens[item.name_place].text, len(_index_sets(item))
            suffixes = [f"_{k}of{count}" for k in range(1, count + 1)] if count > 1 else [""]
            yield item.name, ' ++ "," ++ '.join(f"show(index_set{s}({name}))" for s in suffixes)


def declaration_sites(program: Program, shapes: Mapping[str, str]) -> list[Site]:
    """One without edits cannot be taken back. `shapes` has the answers to the queries."""
    sites = []
    for item in _declarations(program):
        head = item.tokens[: item.name_place + 1]
        domain = _domain(item)
        if item.name in program.assigned_in_json:
            sites.append(Site("domain", item, item, head))
        elif domain:
            widened = (Edit.of(item, domain, "int"),) if _is_of_integers(domain, program) else ()
            sites.append(Site("domain", item, item, head, edits=widened))
        for definer in program.definers(item.name):
            if definer.kind != "function" and definer.has_value:
                edits = _undefine(item, definer, shapes)
                sites.append(Site("definition", definer, definer, definer.tokens, edits=edits))
    return sites


def _declarations(program: Program) -> list[Item]:
    return [i for i in program.items if i.kind == "declaration" and i.name in program.variables]


def _index_sets(item: Item) -> list[Tokens]:
    return split(inside(item.tokens, 1), ",", 1) if item.tokens[0].text == "array" else []


def _is_implicit(index_set: Tokens) -> bool:
    return [token.text for token in index_set] in (["int"], ["_"])


def _domain(item: Item) -> Tokens:
    words = type_of(item)
    starts = [i for i, t in enumerate(words) if t.depth == 0 and t.text in ("var", "opt")]
    domain = words[starts[-1] + 1 :] if starts else words[1:]
    is_free = all(token.text in ("int", "bool", "float", "set", "of") for token in domain)
    return () if is_free else domain


def _is_of_integers(domain: Tokens, program: Program) -> bool:
    """As far as the syntax shows. If it is wrong, the wider model fails to compile."""
    if domain[0].text in ("set", "tuple", "record", "array"):
        return False
    if any(token.text[0].isdigit() and "." in token.text for token in domain):
        return False
    types = [t for name in names_in(domain) for i in program.definers(name) for t in type_of(i)]
    enumerated = {name for enum in program.enums for name in names_in(enum.tokens[1:])}
    return not names_in([*domain, *types]) & {*enumerated, "float"}


def _undefine(item: Item, definer: Item, shapes: Mapping[str, str]) -> tuple[Edit, ...]:
    tokens = definer.tokens
    if definer is not item or tokens[0].text == "any":
        edits = [Edit.of(definer, tokens, "constraint true")]
    else:
        equals = next(i for i, t in enumerate(tokens) if (t.text, t.depth) == ("=", 0))
        edits = [Edit.of(item, tokens[equals:], "")]
    if item.name in shapes:
        edits.append(Edit.of(item, inside(item.tokens, 1), shapes[item.name]))
    return tuple(edits)
