"""Refuses a predicate whose solutions could differ from one call to the next.

Indexicals are proved on one call, with fresh variables. In a model, MiniZinc knows more about the
arguments, and about every expression that the model shares with the predicate. No test on the
arguments' domains can see all of that, so a definition must not be able to tell.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from fzn_adaptive.errors import InputError
from fzn_adaptive.syntax import Insertion, Item, Token, inside, split
from fzn_adaptive.toolchain import DOMAIN_READERS, IDENTITY_READERS

# These show a variable's value if the compiler has fixed it, and else its name.
_PRINTER = re.compile(r"show(2d|3d|Dzn\w*|JSON|CheckerOutput|_\w+)?|format(_\w+)?|outputJSON\w*")
_UNSTEADY = re.compile(
    r"(symmetry_breaking|redundant|implied)_constraint|uniform|normal|lognormal|bernoulli"
    r"|binomial|poisson|exponential|gamma|weibull|cauchy|chisquared|[ft]distribution"
    r"|discrete_distribution|logstream_to_string|file_path|enum_of|had_zero"
    r"|status|complete|sol|last_val|uniform_on_restart"
)
_SETTING = re.compile(r"mzn_\w+|debug_mode|fzn_\w+_is_decomposed")
# With this many arguments they are functions, and index their result by the arguments' domains.
_SHAPED_BY_DOMAINS = {("inverse", 1), ("bin_packing_load", 2)}
_MESSAGE_PLACES = {"assert": 1, "assert_dbg": 1, "abort": 0, "trace_to_section": 1} | dict.fromkeys(
    ("trace", "trace_dbg", "trace_stdout", "trace_logstream"), 0
)
_CAN_BRANCH_OR_FAIL = {"if", "let", "div", "mod", "/", "^", "[", "`"}


def check_definitions(name: str, functions: Sequence[Item]) -> None:
    """`functions` are the predicate, and all those of the model that it reaches."""
    own = {item.name for item in functions}
    for item in functions:
        findings = [*_readings(item, own), *_free_variables(item), *_variants(item, functions)]
        if findings:
            token, cause = findings[0]
            raise refusal(f"{item.file}:{item.line_of(token)}", name, cause)


def refusal(where: str, name: str, cause: str) -> InputError:
    return InputError(f"{where}: cannot learn '{name}': its meaning is not fixed, as it {cause}")


def is_reader(function: str) -> bool:
    """Whether this function of the library tells more of a variable than its value."""
    return function in DOMAIN_READERS | IDENTITY_READERS or bool(_PRINTER.fullmatch(function))


def _readings(item: Item, own: set[str]) -> Iterator[tuple[Token, str]]:
    """Where it learns something of the compilation."""
    harmless, calls = set(_only_reported(item)), set(item.calls)
    for place, token in enumerate(item.tokens):
        word = token.name
        if token in harmless or word in own:
            continue
        if token.opens_interpolation:
            yield token, "turns a value into text, which can show whether a variable is fixed"
        elif token.is_name and _SETTING.fullmatch(word):
            yield token, f"reads '{word}', which depends on how the model is compiled"
        elif word.startswith("promise_") and item.tokens[place - 1].text == "::":
            yield token, f"relies on '{word}', which cannot be checked; remove the annotation"
        elif token not in calls:
            continue
        elif word in DOMAIN_READERS:
            advice = "write the bounds as numbers or parameters"
            yield token, f"calls '{word}', whose result the rest of a model can change; {advice}"
        elif is_reader(word) or _UNSTEADY.fullmatch(word):
            yield token, f"calls '{word}', whose result can differ between two calls"
        elif word == "deopt":
            yield token, "calls 'deopt', which makes any number of an absent value; use 'default'"
        elif (word, len(item.arguments_at(place))) in _SHAPED_BY_DOMAINS:
            advice = "call the predicate of that name"
            yield token, f"calls '{word}', whose result is indexed by domains; {advice}"


def _only_reported(item: Item) -> Iterator[Token]:
    """The readings that can only change a message, or stop the compilation."""
    for place, token in enumerate(item.tokens):
        if token.name not in _MESSAGE_PLACES:
            continue
        arguments = item.arguments_at(place)
        for message in arguments[_MESSAGE_PLACES[token.name] :][:1]:
            yield from _printed(message)
        for condition in arguments[: token.name.startswith("assert")]:
            # Reading a compound expression could post a constraint, as a division does.
            for i, word in enumerate(condition):
                if is_reader(word.name) and len(inside(condition, i + 1)) == 1:
                    yield word


def _printed(message: Sequence[Token]) -> Iterator[Token]:
    """The readings whose results go straight into the text."""
    outer = [i for i, token in enumerate(message) if token.depth == message[0].depth]
    if not any(message[i].text in _CAN_BRANCH_OR_FAIL for i in outer):
        for i in outer:
            if message[i].opens_interpolation:
                yield message[i]
                yield from _printed(inside(message, i))
            elif is_reader(message[i].name):
                yield message[i]
                if message[i].name == "show":
                    yield from _printed(inside(message, i + 1))


def _free_variables(item: Item) -> Iterator[tuple[Token, str]]:
    """Equal calls of a function share their result, so the model's own could choose it."""
    for place, token in enumerate(item.tokens):
        if token.text != "let" or item.is_predicate:
            continue
        depth = token.depth + 1
        for group in split(inside(item.tokens, place + 1), ";", depth):
            for local in split(group, ",", depth):
                outer = {word.text for word in local if word.depth == depth}
                is_variable = any(word.text == "var" for word in local)
                if is_variable and not outer & {"=", "constraint"}:
                    advice = f"define it with '=', or make '{item.name}' a predicate"
                    yield local[0], f"calls a function that leaves a variable free; {advice}"


def _variants(item: Item, functions: Sequence[Item]) -> Iterator[tuple[Token, str]]:
    """Calls that have several definitions, among which MiniZinc chooses by what it has fixed."""
    for call in item.calls:
        for other in functions:
            if other.name in (f"{call.name}_reif", f"{call.name}_imp"):
                yield call, f"calls '{call.name}', for which '{other.name}' may stand in; rename it"
        shapes = [
            [parameter[0].text in ("array", "list") for parameter in other.parameters]
            for other in functions
            if other.name == call.name
        ]
        if any(first == second for first, second in combinations(shapes, 2)):
            yield call, f"calls '{call.name}', which is overloaded; give each version its own name"


class Trap(NamedTuple):
    """A finding that needs types or bounds: the marked definitions compile unless it applies."""

    marks: Callable[[Item], Iterator[Insertion]]
    functions: str  # that the marks call
    cause: str


def _mark_comprehensions(item: Item) -> Iterator[Insertion]:
    """One over variables is unrolled over all that they might allow, and evaluated on all of it."""
    tokens = item.tokens
    for place, token in enumerate(tokens):
        body = inside(tokens, place)
        end = place + len(body) + 1
        if token.text in ("[", "{") and body and body[0].text != "|":
            if len(split(body, "|", token.depth + 1)) > 1:
                yield token.start, " fzn_adaptive_fixed("
                yield tokens[end].end, ")"
        elif token.text == "(" and [word.text for word in tokens[end + 1 : end + 2]] == ["("]:
            # In name(generator)(Boolean), whatever is undefined stays within its own item.
            is_logical = tokens[place - 1].name in ("forall", "exists")
            generators = split(body, ",", token.depth + 1)
            sources = sum(any(word.text in ("in", "=") for word in part) for part in generators)
            if not (is_logical and sources == 1):
                yield token.start, "(fzn_adaptive_fixed"
                yield tokens[end + len(inside(tokens, end + 1)) + 2].end, ")"


def _mark_capacities(item: Item) -> Iterator[Insertion]:
    for place, token in enumerate(item.tokens):
        for capacity in item.arguments_at(place)[3:4] if token.name == "cumulative" else ():
            yield capacity[0].start, "fzn_adaptive_natural("
            yield capacity[-1].end, ")"


def _mark_powers(item: Item) -> Iterator[Insertion]:
    yield from ((call.start, "fzn_adaptive_") for call in item.calls if call.name in ("pow", "^"))
    for token in item.tokens:
        if token.text == "^":  # a quoted name binds more tightly
            yield token.end, " 0 `fzn_adaptive_exponent` "
        elif token.text == "\N{SUPERSCRIPT MINUS}":
            yield token.start, " ^ 0 `fzn_adaptive_exponent` -1 "


TRAPS = (
    Trap(
        _mark_comprehensions,
        """
        function set of $T: fzn_adaptive_fixed(set of $T: s) = s;
        function array[$I] of $T: fzn_adaptive_fixed(array[$I] of $T: a) = a;
        function array[$I] of var $T: fzn_adaptive_fixed(array[$I] of var $T: a) = a;""",
        "has a comprehension whose range or condition is variable, so that its items depend on "
        "domains; use a constant range, and move the condition into an 'if'",
    ),
    # The library admits a negative capacity for tasks of no duration, if their needs are fixed.
    Trap(
        _mark_capacities,
        'function var int: fzn_adaptive_natural(var int: c) = assert(lb(c) >= 0, "", c);',
        "calls 'cumulative' with a capacity that can be negative",
    ),
    # MiniZinc 2.6 takes -1 to a negative power for 0, but only if it knows that the base is not 0.
    Trap(
        _mark_powers,
        """
        function int: fzn_adaptive_exponent(int: zero, int: e) = assert(e >= 0, "", e);
        function var int: fzn_adaptive_exponent(int: zero, var int: e) = assert(lb(e) >= 0, "", e);
        function float: fzn_adaptive_exponent(int: zero, float: e) = e;
        function float: fzn_adaptive_pow(float: b, float: e) = pow(b, e);
        function int: fzn_adaptive_pow(int: b, int: e) = pow(b, fzn_adaptive_exponent(0, e));
        function var int: fzn_adaptive_pow(var int: b, var int: e) =
          pow(b, fzn_adaptive_exponent(0, e));""",
        "has a power whose exponent can be negative, which MiniZinc evaluates in several ways",
    ),
)
