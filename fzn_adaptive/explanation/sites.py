"""Cuts the constraint items at `forall`, `/\\` and the like, into the sites that are switched.

What stands around a site must not restrict the variables, nor change with the other sites. Where
the syntax does not show that, the cutting stops.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from fzn_adaptive.explanation.program import Program, names_in, type_of, value_names
from fzn_adaptive.syntax import Item, Token, inside, split

Tokens: TypeAlias = Sequence[Token]
Kind: TypeAlias = Literal["constraint", "domain", "definition"]

_AND = ("/\\", "\N{LOGICAL AND}")
_WEAKER_THAN_AND = ("\\/", "xor", "->", "<-", "<->", "\N{LOGICAL OR}", "→", "←", "↔")
_WRAPPERS = ("redundant_constraint", "symmetry_breaking_constraint", "implied_constraint")
_PLAIN_TYPES = frozenset({"var", "par", "opt", "array", "set", "of", "int", "bool", "float"})


class Edit(NamedTuple):
    item: Item
    start: int
    end: int
    text: str

    @classmethod
    def of(cls, item: Item, tokens: Tokens, text: str) -> "Edit":
        return cls(item, tokens[0].start, tokens[-1].end, text)


class Loop(NamedTuple):
    variable: str
    shown: str  # an expression for its value, as a string


@dataclass(frozen=True, eq=False)
class Site:
    """A domain, a definition, or a constraint, which has an instance per turn of its loops."""

    kind: Kind
    owner: Item  # the item that it belongs to
    item: Item  # where its text is: the same, or a predicate that only the owner calls
    tokens: Tokens
    loops: tuple[Loop, ...] = ()
    name: str = ""  # an expression
    edits: tuple[Edit, ...] = ()  # a constraint's loops need them; they remove a declaration
    context: frozenset[str] = field(default=frozenset(), repr=False)  # the names around it


class _Scope(NamedTuple):
    owner: Item
    item: Item
    variables: frozenset[str]
    loops: tuple[Loop, ...] = ()
    name: str = ""
    edits: tuple[Edit, ...] = ()
    context: frozenset[str] = frozenset()

    def within(self, tokens: Tokens) -> "_Scope":
        return self._replace(context=self.context | names_in(tokens))


def constraint_sites(program: Program, *, whole: bool) -> list[Site]:
    """With `whole`, a site per item."""
    cutter, sites = _Cutter(program), []
    for item in program.items:
        if item.kind != "constraint":
            continue
        scope, tokens = _Scope(item, item, frozenset(program.variables)), item.tokens[1:]
        if len(tokens) > 2 and tokens[0].text == "::":
            length = _string_length(tokens[1:])
            scope, tokens = _named(scope, tokens[1 : length + 1]), tokens[length + 1 :]
        if tokens:
            sites += [_site(tokens, scope)] if whole else cutter.cut(tokens, scope)
    return sites


def surface(tokens: Tokens) -> Iterator[int]:
    """The places that are in no bracket, `if` or `let`."""
    open_ifs = 0
    for place, token in enumerate(tokens):
        if token.depth == tokens[0].depth:
            if token.text == "let" and not open_ifs:
                return
            open_ifs += (token.text == "if") - (token.text == "endif")
            if not open_ifs:
                yield place


class _Cutter:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._mentions = Counter(t.name for i in program.items for t in i.tokens if t.is_name)

    def cut(self, tokens: Tokens, scope: _Scope) -> list[Site]:
        if len(tokens) == 1 and tokens[0].text == "true":
            return []
        top = list(surface(tokens))
        if not any(tokens[place].text in _WEAKER_THAN_AND for place in top):
            cuts = [place for place in top if tokens[place].text in _AND]
            if cuts:
                bounds = zip([-1, *cuts], [*cuts, len(tokens)], strict=True)
                return [site for a, b in bounds for site in self.cut(tokens[a + 1 : b], scope)]
        marks = [place for place in top if tokens[place].text == "::"]
        for place in marks:
            annotation = tokens[place + 1 :]
            scope = _named(scope, annotation[: _string_length(annotation)])
        is_annotated = marks and all(_is_annotation(part) for part in _between(tokens, marks))
        found = self._descend(tokens[: marks[0]] if is_annotated else tokens, scope)
        return [_site(tokens, scope)] if found is None else found

    def _descend(self, tokens: Tokens, scope: _Scope) -> list[Site] | None:
        head = tokens[0].text
        if head == "if":
            return self._branches(tokens, scope)
        if head == "let":
            local = inside(tokens, 1)
            if {"var", "any", "constraint"} & names_in(local) or not self._is_fixed(local, scope):
                return None
            return self.cut(tokens[len(local) + 4 :], scope.within(local))
        groups = _brackets(tokens[1:] if tokens[0].is_name else tokens)
        if groups is None:
            return None
        if len(groups) == 1 and head in ("(", *_WRAPPERS):
            return self.cut(groups[0], scope)
        if head == "forall" and groups:
            return self._forall(groups, scope)
        return self._call(tokens, scope) if tokens[0].is_name and len(groups) < 2 else None

    def _branches(self, tokens: Tokens, scope: _Scope) -> list[Site] | None:
        body = tokens[1:-1]
        if len(list(surface(tokens))) != 1 or tokens[-1].text != "endif":
            return None
        words, open_ifs = [], 0
        for place, token in enumerate(body):
            open_ifs += (token.text == "if") - (token.text == "endif")
            if not open_ifs and token.text in ("then", "elseif", "else"):
                words.append(place)
        parts = [body[: words[0]], *_between(body, words)]
        is_branch = [False, *(body[place].text != "elseif" for place in words)]
        tests = [t for part, b in zip(parts, is_branch, strict=True) if not b for t in part]
        if not self._is_fixed(tests, scope):
            return None
        branches = (part for part, b in zip(parts, is_branch, strict=True) if b)
        return [site for part in branches for site in self.cut(part, scope.within(tests))]

    def _forall(self, groups: list[Tokens], scope: _Scope) -> list[Site] | None:
        if len(groups) == 1:
            if groups[0][0].text != "[" or len(inside(groups[0], 0)) != len(groups[0]) - 2:
                return None
            listed = groups[0][1:-1]
            groups = split(listed, "|", listed[0].depth)[::-1] if listed else []
        if len(groups) != 2 or self._program.reads_domains(groups[0]):
            return None
        generators, body = groups
        scope = scope.within(generators)
        waiting: list[Token] = []
        for part in split(generators, ",", generators[0].depth):
            waiting.append(part[0])
            if len(part) == 1:
                continue
            if part[1].text not in ("in", "∈", "="):
                return None
            wheres = (
                i for i, t in enumerate(part) if (t.text, t.depth) == ("where", part[0].depth)
            )
            source = part[2 : next(wheres, len(part))]
            if self._is_fixed(source, scope):
                loops = (Loop(t.text, f"show({t.text})") for t in waiting if t.text != "_")
                local = scope.variables - names_in(waiting)
                scope = scope._replace(loops=(*scope.loops, *loops), variables=local)
            elif len(waiting) == 1 and part[1].text != "=" and self._is_vector(source, scope):
                scope = _by_index(part[:3], scope)
            else:
                return None
            waiting = []
        return self.cut(body, scope)

    def _call(self, tokens: Tokens, scope: _Scope) -> list[Site] | None:
        """A predicate that is called just once, on plain names, is as good as written there."""
        definers = self._program.definers(tokens[0].name)
        if scope.loops or self._mentions[tokens[0].name] != 2 or len(definers) != 1:
            return None
        [item] = definers
        if item.kind != "function" or not item.is_predicate or not item.has_value:
            return None
        if any(not token.is_name and token.text not in "(,)" for token in tokens):
            return None
        parameters = item.parameters
        types = [token for parameter in parameters for token in parameter[:-2]]
        if any(token.text not in (*_PLAIN_TYPES, "[", ",", "]") for token in types):
            return None
        start = next(i for i, t in enumerate(item.tokens) if (t.text, t.depth) == ("=", 0))
        variables = self._program.variables - {p[-1].name for p in parameters}
        variables |= {p[-1].name for p in parameters if "var" in names_in(p)}
        scope = scope.within(tokens[1:])._replace(item=item, variables=frozenset(variables))
        return self.cut(item.tokens[start + 1 :], scope)

    def _is_fixed(self, tokens: Tokens, scope: _Scope) -> bool:
        has_variables = value_names(tokens) & (scope.variables | {"var"})
        return not has_variables and not self._program.reads_domains(tokens)

    def _is_vector(self, source: Tokens, scope: _Scope) -> bool:
        """Whether it names one of the model's arrays of one dimension."""
        if len(source) != 1 or scope.item is not scope.owner:
            return False
        types = [type_of(item) for item in self._program.definers(source[0].name)]
        arrays = [words for words in types if words and words[0].text == "array"]
        return any(len(split(inside(words, 1), ",", 1)) == 1 for words in arrays)


def _by_index(generator: Tokens, scope: _Scope) -> _Scope:
    """A variable has no value to tell the turns apart by, so `v in xs` gets an index."""
    variable, array = generator[0].text, generator[2].text
    index = f"adaptive_index_{len(scope.loops)}"
    text = f"{index} in index_set({array}), {variable} = {array}[{index}]"
    return scope._replace(
        loops=(*scope.loops, Loop(variable, f'{quoted(array)} ++ "[\\({index})]"')),
        variables=scope.variables | {generator[0].name},
        edits=(*scope.edits, Edit.of(scope.item, generator, text)),
    )


def quoted(text: str) -> str:
    """As a MiniZinc string."""
    return '"' + text.translate({92: "\\\\", 34: '\\"', 10: "\\n", 9: "\\t"}) + '"'


def _site(tokens: Tokens, scope: _Scope) -> Site:
    place = scope.owner, scope.item, tokens
    return Site("constraint", *place, scope.loops, scope.name, scope.edits, scope.context)


def _named(scope: _Scope, string: Tokens) -> _Scope:
    if not string:
        return scope
    text = scope.item.text_of(string)
    is_constant = not value_names(string) & scope.variables and "\n" not in text
    return scope._replace(name=text if is_constant else quoted(text[1:-1]))


def _string_length(tokens: Tokens) -> int:
    """Of the string that the tokens start with, which has parts if it is interpolated."""
    if not tokens or not tokens[0].text.startswith('"'):
        return 0
    ends = (i for i, t in enumerate(tokens) if t.depth == tokens[0].depth and t.text.endswith('"'))
    return next(ends, 0) + 1


def _is_annotation(tokens: Tokens) -> bool:
    """And nothing more."""
    return len(tokens) == _string_length(tokens) or _brackets(tokens[1:]) is not None


def _between(tokens: Tokens, marks: list[int]) -> list[Tokens]:
    """What follows each mark."""
    return [tokens[a + 1 : b] for a, b in zip(marks, [*marks[1:], len(tokens)], strict=True)]


def _brackets(tokens: Tokens) -> list[Tokens] | None:
    """The contents of `(...)(...)`; None if there is anything else."""
    groups = []
    while tokens:
        group = inside(tokens, 0)
        if tokens[0].text != "(" or not group:
            return None
        groups.append(group)
        tokens = tokens[len(group) + 2 :]
    return groups
