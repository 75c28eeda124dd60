"""Takes a predicate out of a model, with all that its meaning depends on.

Functions are copied under new names, so that no later edit can part the definition from its
indexicals. The model's parameters change with the data, so they stay where they are, and their
values are recorded. It is the copy that is flattened, and so the copy that is proved about.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from fzn_adaptive.errors import InputError
from fzn_adaptive.learning.indexicals import parameters as typing
from fzn_adaptive.learning.indexicals.compiler import Compiled, CompileError, Compiler
from fzn_adaptive.learning.indexicals.parameters import Parameter, Range
from fzn_adaptive.learning.indexicals.source import (
    Item,
    library_functions,
    read_items,
    read_json_data,
    split,
)
from fzn_adaptive.toolchain import DOMAIN_READERS, IDENTITY_READERS

# What these return can differ from one compilation to the next.
_UNSTEADY = re.compile(
    r"mzn_\w+|(symmetry_breaking|redundant|implied)_constraint|uniform|normal|lognormal|bernoulli"
    r"|binomial|poisson|exponential|gamma|weibull|cauchy|chisquared|[ft]distribution"
    r"|discrete_distribution"
)
_OPERATOR_WORDS = {"div", "mod", "in", "not", "xor", "union", "diff", "intersect", "default"}
_MARK = "fzn_adaptive_argument"


@dataclass(frozen=True)
class Predicate:
    name: str
    parameters: Sequence[Parameter]
    domains: Sequence[Range]  # per variable
    includes: Sequence[str]
    definitions: Sequence[str]  # the copies
    constants: dict[str, str]  # the model's parameters: a string expression, and its value
    reads_domains: bool
    flatzinc: str  # without a solve item; the variables are `argument_name(0)` and so on

    @property
    def variables(self) -> list[str]:
        return [name for parameter in self.parameters for name in parameter.variables]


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
    model = _Model(files, name, compiler)
    named_types = {item.name for item in model.items if item.kind in ("enum", "type")}
    declared = typing.declared_parameters(model.predicate, named_types)
    functions = model.functions_behind([model.predicate])
    copied = {item.name for item in functions}
    # A learned predicate looks at domains and contexts too, but means the same in all.
    written = [item for item in functions if item.name != f"{item.file.stem}_learned"]
    called = {call.name for item in written for call in item.calls}
    from_library = called - copied
    unsteady = {*filter(_UNSTEADY.fullmatch, from_library), *(from_library & IDENTITY_READERS)}
    if unsteady:
        raise InputError(f"'{name}' calls '{min(unsteady)}', so its meaning is not fixed")
    includes = list(dict.fromkeys(item.name for item in model.of_kind("include")))
    # Only the types could tell which of its calls have to follow it to its new name.
    if overloads := sorted(library_functions(called & copied, includes, compiler.libraries)):
        raise InputError(f"'{overloads[0]}' overloads a function of the library; rename it")

    values, constants = model.evaluate(typing.expressions_to_evaluate(declared))
    parameters, domains = typing.resolve(declared, iter(values), given)
    prefix = copy_prefix(name)
    definitions = [item.renamed(copied, prefix) for item in functions]
    flatzinc = model.compile([*definitions, _call(prefix + name, parameters, domains)]).flatzinc
    return Predicate(
        name=name,
        parameters=parameters,
        domains=domains,
        includes=[f"include {file};" for file in includes],
        definitions=definitions,
        constants=constants,
        reads_domains=bool(from_library & DOMAIN_READERS),
        flatzinc=_with_named_arguments(flatzinc, len(domains)),
    )


class _Model:
    def __init__(self, files: Sequence[Path], name: str, compiler: Compiler) -> None:
        self._compiler = compiler
        self._data: dict[str, object] = {}
        for file in files:
            if file.suffix.lower() == ".json":
                self._data |= read_json_data(file)
        texts = [file for file in files if file.suffix.lower() != ".json"]
        self.items = read_items(texts, compiler.libraries, include_name(name))
        self._needed: dict[str, Item] = {}  # the declarations of the parameters that are read
        self.predicate = self._find(name, files[0])
        for item in self.of_kind("function"):
            if item.name in _OPERATOR_WORDS or not re.search(r"\w", item.name):
                raise InputError(f"{item.file}:{item.line}: overloaded operators are not supported")

    def of_kind(self, *kinds: str) -> list[Item]:
        return [item for item in self.items if item.kind in kinds]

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

    def compile(self, extra: Sequence[str]) -> Compiled:
        """The predicate and what it needs, without the model's variables and constraints."""
        values = [item for item in self.of_kind("assignment") if item.name in self._needed]
        globals_ = [*self._needed.values(), *values]
        functions = self.functions_behind([self.predicate, *globals_])
        items = [*self.of_kind("include", "annotation"), *globals_, *functions]
        data = {name: value for name, value in self._data.items() if name in self._needed}
        return self._compiler.compile([*items, *extra], data)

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
            return values[:count], dict(zip(pins, values[count:], strict=True))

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
            names = {item.name for item in functions if _is_predicate(item)}
            known = ", ".join(sorted(name for name in names if "_learned" not in name)) or "none"
            raise InputError(f"{model} defines no predicate '{name}' (it defines: {known})")
        where = f"{found[-1].file}:{found[-1].line}: '{name}'"
        if len(found) > 1:
            raise InputError(f"{where} is overloaded; learn a predicate that calls the right one")
        if not _is_predicate(found[0]):
            raise InputError(f"{where} is not a predicate")
        if not found[0].has_value:
            raise InputError(f"{where} has no definition")
        return found[0]


def _is_predicate(item: Item) -> bool:
    head = [token.text for token in item.tokens[: item.name_place] if token.text != "function"]
    return head in (["predicate"], ["var", "bool", ":"])


def _pins(item: Item) -> list[str]:
    """String expressions that tell this parameter's value from any other."""
    name, head = item.tokens[item.name_place].text, item.tokens[: item.name_place]
    words = {token.text for token in head}
    is_float = "float" in words or any(re.match(r"\d+\.\d", word) for word in words)
    # `show` rounds a float.
    show = "show_float(1, 40, {})" if is_float and not words & {"set", "opt"} else "show({})"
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


def _call(name: str, parameters: Sequence[Parameter], domains: Sequence[Range]) -> str:
    """A constraint of its own keeps each argument in the FlatZinc, whatever becomes of its name."""
    lines = [f"predicate {_MARK}(int: place, var int: x);", "output [];"]
    for i, (low, high) in enumerate(domains):
        lines += [f"var {low}..{high}: {_MARK}{i};", f"constraint {_MARK}({i}, {_MARK}{i});"]
    names = (f"{_MARK}{i}" for i in range(len(domains)))
    arguments = []
    for parameter in parameters:
        text = ", ".join(next(names) for _ in parameter.variables)
        indices = parameter.indices
        arguments.append(f"array1d({indices[0]}..{indices[1]}, [{text}])" if indices else text)
    return "\n".join([*lines, f"constraint {name}({', '.join(arguments)});"])


def _with_named_arguments(flatzinc: str, arity: int) -> str:
    marks = re.compile(rf"^constraint {_MARK}\((\d+),([^)]+)\).*\n", re.MULTILINE)
    terms = {int(place): term for place, term in marks.findall(flatzinc)}
    text = re.sub(r"(?m)^solve\b.*\n?", "", marks.sub("", flatzinc))
    # Where the compiler has refuted the call, it writes nothing but the contradiction.
    names = (
        f"var int: {argument_name(i)} :: output_var = {terms.get(i, 0)};\n" for i in range(arity)
    )
    return text + "".join(names)
