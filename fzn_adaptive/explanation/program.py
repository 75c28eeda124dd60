"""The user's files, cut into items, and which names lead to which."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from pathlib import Path

from fzn_adaptive.errors import InputError
from fzn_adaptive.syntax import Item, Token, inside, items_of, read_source
from fzn_adaptive.toolchain import DOMAIN_READERS

_SHAPE_READER = re.compile(r"length|index_set(_\dof\d)?")


class Program:
    def __init__(self, files: Sequence[Path], is_library: Callable[[str], bool]) -> None:
        """The first file is the model. `is_library` knows the names that MiniZinc has files for."""
        self.sources: dict[Path, str] = {}  # the files that are rewritten
        self.roots: list[Path] = []  # the files that MiniZinc is given
        self.items: list[Item] = []
        self.includes: dict[Item, Path] = {}
        self.assigned_in_json: set[str] = set()
        self._is_library = is_library
        self._seen: dict[Path, Path] = {}
        if files[0].suffix != ".mzn":
            raise InputError(f"{files[0]}: the first file must be a MiniZinc model (.mzn)")
        for file in files:
            if file.suffix not in (".mzn", ".dzn", ".json"):
                raise InputError(f"{file}: data must be in a .dzn, .json or .mzn file")
            if file.suffix == ".mzn" and file.resolve() not in self._seen:
                self.roots.append(self._read(file))
        variables = {item.name for item in self.items if _declares_variable(item)}
        for file in files:
            if file.suffix != ".mzn":
                self._read_data(file, variables)

    @cached_property
    def variables(self) -> set[str]:
        """The names of the variables, and of the functions that may return one."""
        names = {item.name for item in self.items if _is_variable(item)}
        untyped = [item for item in self.items if item.tokens[0].text == "any"]
        while found := {i.name for i in untyped if value_names(i.tokens) & names} - names:
            names |= found
        return names

    @cached_property
    def enums(self) -> list[Item]:
        return [item for item in self.items if item.kind == "enum"]

    def reach(self, names: Iterable[str], follows: Callable[[Item], bool]) -> set[str]:
        """The names, those in the items that define them, and so on."""
        pending = list(names)
        reached = set(pending)
        while pending:
            for item in filter(follows, self.definers(pending.pop())):
                pending += (found := names_in(item.tokens) - reached)
                reached |= found
        return reached

    def reads_domains(self, tokens: Sequence[Token]) -> bool:
        """Then its value may depend on which constraints the compiler has seen."""
        reached = self.reach(names_in(tokens), lambda item: not _declares_variable(item))
        return any(name in DOMAIN_READERS or name == "fix" for name in reached)

    def definers(self, name: str) -> Sequence[Item]:
        return self._definers.get(name, ())

    @cached_property
    def _definers(self) -> dict[str, list[Item]]:
        definers = defaultdict(list)
        for item in self.items:
            if item.kind in ("declaration", "assignment", "function", "type"):
                definers[item.name].append(item)
        return definers

    def _read(self, file: Path) -> Path:
        """Returns the path under which the file is known."""
        if (resolved := file.resolve()) in self._seen:
            return self._seen[resolved]
        self._seen[resolved] = file
        self.sources[file] = read_source(file)
        for item in items_of(file, self.sources[file]):
            self.items.append(item)
            if item.kind == "include" and (included := self._locate(item)):
                self.includes[item] = self._read(included)
        return file

    def _locate(self, include: Item) -> Path | None:
        """As in MiniZinc, the libraries come first."""
        name = re.sub(r"\\(.)", r"\1", include.name[1:-1])
        found = next(filter(Path.is_file, (include.file.parent / name, Path(name))), None)
        return found if found and (Path(name).is_absolute() or not self._is_library(name)) else None

    def _read_data(self, file: Path, variables: set[str]) -> None:
        """Data can be large, and matters only where it gives values to variables."""
        text = read_source(file)
        self.roots.append(file)
        if file.suffix == ".json":
            self.assigned_in_json |= variables.intersection(re.findall(r'"(\w+)"\s*:', text))
        elif variables.intersection(re.findall(r"\b([A-Za-z]\w*)\s*=", text)):
            self.sources[file] = text
            self.items += items_of(file, text)


def names_in(tokens: Iterable[Token]) -> set[str]:
    return {token.name for token in tokens if token.is_name}


def value_names(tokens: Sequence[Token]) -> set[str]:
    """Without those of the arrays whose shape alone is asked for."""
    names, place = set(), 0
    while place < len(tokens):
        if _SHAPE_READER.fullmatch(tokens[place].text) and place + 1 < len(tokens):
            place += len(inside(tokens, place + 1)) + 1
        elif tokens[place].is_name:
            names.add(tokens[place].name)
        place += 1
    return names


def type_of(item: Item) -> Sequence[Token]:
    return item.tokens[: max(item.name_place - 1, 0)]


def _declares_variable(item: Item) -> bool:
    return item.kind == "declaration" and "var" in names_in(type_of(item))


def _is_variable(item: Item) -> bool:
    if item.kind == "function":
        return item.is_predicate or bool({"var", "any"} & names_in(type_of(item)))
    return _declares_variable(item)
