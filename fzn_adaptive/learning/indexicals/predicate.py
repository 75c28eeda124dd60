"""Takes a predicate out of a model, with all that its meaning depends on.

Functions are copied under new names, so that no later edit can part the definition from its
indexicals. The model's parameters change with the data, so they stay where they are, and their
values are recorded. It is the copy that is flattened, and so the copy that is proved about.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from fzn_adaptive.errors import InputError
from fzn_adaptive.learning.indexicals import parameters as typing
from fzn_adaptive.learning.indexicals.budget import UNLIMITED
from fzn_adaptive.learning.indexicals.call_sites import TRAPS, check_definitions, refusal
from fzn_adaptive.learning.indexicals.compiler import Compiled, CompileError, Compiler
from fzn_adaptive.learning.indexicals.parameters import Declared, Parameter, Range
from fzn_adaptive.learning.indexicals.source import Source, library_functions, read_model
from fzn_adaptive.syntax import Insertion, Item, split

_OPERATOR_WORDS = {"div", "mod", "in", "not", "xor", "union", "diff", "intersect", "default"}
_MARK = "fzn_adaptive_argument"
# `show` rounds a float. This gives at least the 17 digits that tell it from its neighbours.
_EXACT_FLOAT = r"show_float(1, if {0} = 0.0 \/ abs({0}) > 1.0e-20 then 40 else 341 endif, {0})"


@dataclass(frozen=True)
class Predicate:
    name: str
    parameters: Sequence[Parameter]
    domains: Sequence[Range]  # per variable
    includes: Sequence[str]
    definitions: Sequence[str]  # the copies
    constants: dict[str, str]  # the model's parameters: a string expression, and its value
    flatzinc: str  # without a solve item; the variables are `argument_name(0)` and so on
    flatten: Callable[[str], str]  # more items, together with the copies; it has no time limit

    @property
    def variables(self) -> list[str]:
        return [name for parameter in self.parameters for name in parameter.variables]

    def flatten_choice(self, points: Sequence[Sequence[int]]) -> str:
        """FlatZinc like the above, whose one variable is 0 or the number of a point that holds."""
        lines = _declarations([(0, len(points))])
        for number, point in enumerate(points, 1):
            call = _call(self.name, self.parameters, map(str, point))
            lines += f"constraint {_MARK}0 = {number} -> {call};\n"
        return _with_named_arguments(self.flatten(lines), 1)


def argument_name(index: int) -> str:
    return f"{_MARK}_{index}"


def copy_prefix(name: str) -> str:
    return f"{name}_learned__"


def include_name(name: str) -> str:
    if not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII) or name.startswith("adaptive_"):
        raise InputError(
            f"cannot learn a predicate named {name!r}: the name must be a letter and then letters, "
            "digits or underscores, and must not start with 'adaptive_'"
        )
    return f"learned/{name}.mzn"


def extract(
    files: Sequence[Path], name: str, given: Sequence[Range], compiler: Compiler
) -> Predicate:
    """`files` are a model and its data. `given` has no domain, one for all, or one each."""
    source = read_model(files, compiler.libraries, [include_name(name)])
    return extract_from(source, name, given, {}, compiler)


def extract_from(
    source: Source,
    name: str,
    given: Sequence[Range],
    shapes: Mapping[str, Range],
    compiler: Compiler,
) -> Predicate:
    """`shapes` has the indices of arrays, by name."""
    model = _Model(source, name, compiler)
    declared = typing.declared_parameters(model.predicate, model.items)
    functions = model.functions_behind([model.predicate])
    copied = {item.name for item in functions}
    includes = list(dict.fromkeys(item.name for item in model.of_kind("include")))
    model.check_overloads(functions, includes)
    check_definitions(name, functions)

    values, constants = model.evaluate(typing.expressions_to_evaluate(declared))
    parameters, domains = typing.resolve(declared, iter(values), given, shapes)
    prefix = copy_prefix(name)
    definitions = [item.renamed(copied, prefix) for item in functions]

    def flatten(items: str) -> str:
        return model.compile([*definitions, items], compiler.within(UNLIMITED)).flatzinc

    arguments, lifted = _arguments(declared, parameters, domains)
    call = f"{_declarations(domains)}constraint {_call(name, parameters, iter(arguments))};"
    where = f"{model.predicate.file}:{model.predicate.line}"
    if lifted and any(call.name == name for item in functions for call in item.calls):
        raise InputError(f"{where}: '{name}' calls itself, so its constants must have one value")

    def probed(marks: Callable[[Item], Iterable[Insertion]] = lambda _: ()) -> list[str]:
        return [
            item.renamed(copied, prefix, [*marks(item), *lifted * (item is model.predicate)])
            for item in functions
        ]

    try:
        flatzinc = model.compile([*probed(), call]).flatzinc
    except CompileError as error:
        if "overflow" in str(error):
            cause = "overflows MiniZinc's 64-bit integers on these domains; narrow them"
            raise InputError(f"{where}: '{name}' {cause}") from None
        advice = f"; a constant parameter of '{name}' may need a single value in --domains"
        raise InputError(f"{error}{advice * bool(lifted)}") from None
    for trap in TRAPS:
        try:
            if (marked := probed(trap.marks)) != probed():
                model.compile([trap.functions, *marked, call])
        except CompileError:
            raise refusal(where, name, trap.cause) from None
    return Predicate(
        name=name,
        parameters=parameters,
        domains=domains,
        includes=[f"include {file};" for file in includes],
        definitions=definitions,
        constants=constants,
        flatzinc=_with_named_arguments(flatzinc, len(domains)),
        flatten=flatten,
    )


class _Model:
    def __init__(self, source: Source, name: str, compiler: Compiler) -> None:
        self._compiler, self._data, self.items = compiler, source.data, source.items
        self._needed: dict[str, Item] = {}  # the declarations of the parameters that are read
        self.predicate = self._find(name, source.model)
        for item in self.of_kind("function"):
            if item.name in _OPERATOR_WORDS or not re.search(r"\w", item.name):
                raise InputError(f"{item.file}:{item.line}: overloaded operators are not supported")

    def of_kind(self, *kinds: str) -> list[Item]:
        return [item for item in self.items if item.kind in kinds]

    def check_overloads(self, functions: Sequence[Item], includes: Sequence[str]) -> None:
        """The model's functions must keep clear of the library's."""
        bases = {item: re.sub("_(reif|imp)$", "", item.name) for item in self.of_kind("function")}
        called = {call.name for item in functions for call in item.calls}
        for rival in library_functions(set(bases.values()), includes, self._compiler.libraries):
            for item, base in bases.items():
                # Only the types could tell which calls have to follow the copy to its new name.
                # And the library's own calls reach any version with as many parameters.
                arity = len(item.parameters) - (base != item.name)
                if base == rival.name and (base in called or arity == len(rival.parameters)):
                    cause = f"'{item.name}' overloads a function of the library; rename it"
                    raise InputError(f"{item.file}:{item.line}: {cause}")

    def functions_behind(self, roots: Iterable[Item]) -> list[Item]:
        functions = self.of_kind("function")
        reached, fresh = set(), set(roots)
        while fresh:
            reached |= fresh
            called = {call.name for item in fresh for call in item.calls}
            called |= {item.name for item in fresh if item.kind == "function"}
            names = {name + suffix for name in called for suffix in ("", "_reif", "_imp")}
            fresh = {item for item in functions if item.name in names} - reached
        return [item for item in functions if item in reached]

    def compile(self, extra: Sequence[str], compiler: Compiler | None = None) -> Compiled:
        """The predicate and what it needs, without the model's variables and constraints."""
        values = [item for item in self.of_kind("assignment") if item.name in self._needed]
        globals_ = [*self._needed.values(), *values]
        functions = self.functions_behind([self.predicate, *globals_])
        items = [*self.of_kind("include", "annotation"), *globals_, *functions]
        data = {name: value for name, value in self._data.items() if name in self._needed}
        return (compiler or self._compiler).compile([*items, *extra], data)

    def evaluate(self, expressions: Sequence[str]) -> tuple[list[str], dict[str, str]]:
        """The values of these string expressions, and of those that pin the parameters.

        MiniZinc knows the scopes, so it is left to name the parameters that it misses.
        """
        while True:
            pins = [text for item in self._needed.values() for text in _pins(item)]
            traces = [
                f'constraint trace("\\n{_MARK} " ++ {e} ++ "\\n");' for e in (*expressions, *pins)
            ]
            try:
                printed = self.compile(traces).traces
            except CompileError as error:
                if not self._need(error.undefined):
                    raise
                continue
            values = re.findall(rf"^{_MARK} (.*)", printed, re.MULTILINE)
            count = len(expressions)
            if len(values) != count + len(pins):
                raise InputError("MiniZinc finds the model's parameters inconsistent")
            constants = dict(zip(pins, values[count:], strict=True))
            for item in self._needed.values():
                _check_exact(item, constants)
            return values[:count], constants

    def _need(self, name: str | None) -> bool:
        """Adds the declaration behind a name; false if there is none."""
        declarations = self.of_kind("declaration", "enum", "type")
        found = [item for item in declarations if item.name == name]
        found += [item for item in self.of_kind("enum") if name in self._words_of_enum(item)]
        item = next((item for item in found if item.name not in self._needed), None)
        if item is None:
            return False
        where = f"{item.file}:{item.line}: '{self.predicate.name}' depends on '{item.name}'"
        if item.kind == "type":
            raise InputError(f"{where}, and type synonyms are not supported")
        if {"var", "any"} & {token.text for token in item.tokens[: item.name_place]}:
            raise InputError(f"{where}, which may be a decision variable; pass it as an argument")
        assigned = {item.name for item in self.of_kind("assignment")} | set(self._data)
        if not (item.has_value or item.name in assigned):
            raise InputError(f"{where}, which has no value; give a data file after the model")
        self._needed[item.name] = item
        return True

    def _words_of_enum(self, enum: Item) -> list[str]:
        texts = [item.text for item in self.of_kind("enum", "assignment") if item.name == enum.name]
        return re.findall(r"\w+", " ".join([*texts, str(self._data.get(enum.name, ""))]))

    def _find(self, name: str, model: Path) -> Item:
        functions = self.of_kind("function")
        found = [item for item in functions if item.name == name]
        if not found:
            names = {item.name for item in functions if item.is_predicate}
            known = ", ".join(sorted(name for name in names if "_learned" not in name)) or "none"
            raise InputError(f"{model} defines no predicate '{name}' (it defines: {known})")
        where = f"{found[-1].file}:{found[-1].line}: '{name}'"
        if len(found) > 1:
            raise InputError(f"{where} is overloaded; learn a predicate that calls the right one")
        if not found[0].is_predicate:
            raise InputError(f"{where} is not a predicate")
        if not found[0].has_value:
            raise InputError(f"{where} has no definition")
        return found[0]


def _pins(item: Item) -> list[str]:
    """String expressions that tell this parameter's value from any other."""
    name, head = item.tokens[item.name_place].text, item.tokens[: item.name_place]
    words = {token.text for token in head}
    is_float = "float" in words or any(re.match(r"\d+\.\d", word) for word in words)
    show = _EXACT_FLOAT if is_float and not words & {"set", "opt", "("} else "show({0})"
    if head[0].text not in ("array", "list"):
        return [show.format(name)]
    brackets = [i for i, token in enumerate(head) if token.depth == 0]
    count = len(split(head[2 : brackets[2]], ",", 1)) if head[0].text == "array" else 1
    index_sets = (
        [f"index_set_{i + 1}of{count}" for i in range(count)] if count > 1 else ["index_set"]
    )
    cell = f"{item.name}_cell" if name.isidentifier() else "cell"
    cells = f'join(",", [{show.format(cell)} | {cell} in array1d({name})])'
    return [*(f"show({index_set}({name}))" for index_set in index_sets), cells]


def _check_exact(item: Item, constants: dict[str, str]) -> None:
    pin = _pins(item)[-1]
    unquoted = re.sub(r'"(\\.|[^"])*"', "", constants[pin])
    if "show_float" not in pin and re.search(r"\b\d+(\.\d|e[-+]?\d)", unquoted):
        raise InputError(
            f"{item.file}:{item.line}: the value of '{item.name}' cannot be recorded exactly; "
            "declare it as a float or an array of floats"
        )


def _declarations(domains: Sequence[Range]) -> str:
    """A constraint of its own keeps each argument in the FlatZinc, whatever becomes of its name."""
    lines = [f"predicate {_MARK}(int: place, var int: x);", "output [];"]
    for i, (low, high) in enumerate(domains):
        lines += [f"var {low}..{high}: {_MARK}{i};", f"constraint {_MARK}({i}, {_MARK}{i});"]
    return "\n".join([*lines, ""])


def _arguments(
    declared: Sequence[Declared], parameters: Sequence[Parameter], domains: Sequence[Range]
) -> tuple[list[str], list[Insertion]]:
    """The arguments of the call to prove about, and the edits that make the copy take them.

    A constant parameter with one value gets that. One with more is made a variable, so that the
    proof covers them all: MiniZinc treats a fixed variable as it does a constant.
    """
    arguments: list[str] = []
    lifted: list[Insertion] = []
    for parameter, start in zip(parameters, (d.start for d in declared), strict=True):
        places = range(len(arguments), len(arguments) + len(parameter.variables))
        if parameter.is_constant and all(domains[i][0] == domains[i][1] for i in places):
            arguments += [str(domains[i][0]) for i in places]
            continue
        arguments += [f"{_MARK}{i}" for i in places]
        if start.text == "par":
            lifted += [(start.start, "var /*"), (start.end, "*/")]
        elif parameter.is_constant:
            lifted.append((start.start, "var "))
    return arguments, lifted


def _call(name: str, parameters: Sequence[Parameter], values: Iterator[str]) -> str:
    arguments = []
    for parameter in parameters:
        text = ", ".join(next(values) for _ in parameter.variables)
        indices = parameter.indices
        arguments.append(f"array1d({indices[0]}..{indices[1]}, [{text}])" if indices else text)
    return f"{copy_prefix(name)}{name}({', '.join(arguments)})"


def _with_named_arguments(flatzinc: str, arity: int) -> str:
    marks = re.compile(rf"^constraint {_MARK}\((\d+),([^)]+)\).*\n", re.MULTILINE)
    terms = {int(place): term for place, term in marks.findall(flatzinc)}
    text = re.sub(r"(?m)^solve\b.*\n?", "", marks.sub("", flatzinc))
    # Where the compiler has refuted the call, it writes nothing but the contradiction.
    names = (
        f"var int: {argument_name(i)} :: output_var = {terms.get(i, 0)};\n" for i in range(arity)
    )
    return text + "".join(names)
