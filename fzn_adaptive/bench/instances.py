"""Find the instances of a campaign in a folder or a list."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path

from fzn_adaptive.bench.records import Known
from fzn_adaptive.bench.sheets import read_rows
from fzn_adaptive.bench.sources import Sources, local_includes
from fzn_adaptive.errors import InputError

_DATA_SUFFIXES = (".dzn", ".json")
_NO_VALUE = ("", "-", "n/a", "#n/a", "na", "null", "none")


@dataclass(frozen=True)
class Instance:
    name: str
    model: Path
    data: tuple[Path, ...]
    known: Known = Known.NOTHING
    known_objective: float | None = None

    def sources(self) -> Sources:
        return Sources.read(self.model, self.data)


def find_instances(path: Path) -> list[Instance]:
    if not path.exists():
        raise InputError(f"{path} does not exist")
    if path.is_dir():
        instances = list(_in_folder(path))
    elif path.suffix == ".mzn":
        instances = [_instance(path.resolve().parent.name, path, ())]
    else:
        instances = list(_in_list(path))
    if not instances:
        raise InputError(f"{path} holds no instances")
    return _with_distinct_names(instances)


def matches(name: str, patterns: Sequence[str]) -> bool:
    """Does some pattern occur in the name? Wildcards work as in a shell, and case is ignored."""
    return not patterns or any(
        pattern.lower() in name.lower() or fnmatchcase(name.lower(), f"*{pattern.lower()}*")
        for pattern in patterns
    )


def _instance(problem: str, model: Path, data: tuple[Path, ...]) -> Instance:
    return Instance(f"{problem}/{'+'.join(path.stem for path in data or (model,))}", model, data)


def _with_distinct_names(instances: list[Instance]) -> list[Instance]:
    instances = list(dict.fromkeys(instances))
    uses = Counter(instance.name for instance in instances)
    named: dict[str, Instance] = {}
    for instance in instances:
        name = instance.name
        if uses[name] > 1:
            files = "+".join(path.name for path in (instance.model, *instance.data))
            name = f"{name.rpartition('/')[0]}/{files}"
        if name in named:
            raise InputError(f"two instances are both called {name}, but differ in path or answer")
        named[name] = replace(instance, name=name)
    return list(named.values())


def _visible(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if not path.name.startswith("."))


def _in_folder(folder: Path, problem: str = "") -> Iterator[Instance]:
    """Pair each model with the data in its folder, and in subfolders that have no model."""
    entries = _visible(folder)
    models = [path for path in entries if path.suffix == ".mzn"]
    included = {file.resolve() for model in models for file in local_includes(model)}
    data: list[tuple[Path, ...]] = [(path,) for path in _data_files(folder)] if models else []
    for model in models:
        if model.resolve() not in included:
            for files in data or [()]:
                yield _instance(problem or folder.resolve().name, model, files)
    for path in filter(Path.is_dir, entries):
        for instance in _in_folder(path, f"{problem}/{path.name}".lstrip("/")):
            if instance.model.resolve() not in included:
                yield instance


def _data_files(folder: Path) -> Iterator[Path]:
    for path in _visible(folder):
        if path.is_dir():
            if not any(path.glob("*.mzn")):
                yield from _data_files(path)
        # The Challenge's archive describes each problem in a metadata.json.
        elif path.suffix in _DATA_SUFFIXES and path.name != "metadata.json":
            yield path


def _in_list(path: Path) -> Iterator[Instance]:
    for line, row in read_rows(path, "model"):
        try:
            yield _from_row(row, path.parent)
        except InputError as error:
            raise InputError(f"{path}, line {line}: {error}") from error


def _from_row(row: dict[str, str], root: Path) -> Instance:
    if not row.get("model"):
        raise InputError("no model is given")
    model = _listed_file(root, row["model"], (".mzn",))
    # mzn-bench joins several data files with colons.
    cell = _cell(row, "data") or _cell(row, "data_file")
    names = [cell] if (root / cell).is_file() else filter(None, cell.split(":"))
    data = tuple(_listed_file(root, name, _DATA_SUFFIXES) for name in names)
    known, objective = _known_answer(row)
    instance = _instance(row.get("problem") or _problem_name(model, root), model, data)
    return replace(instance, known=known, known_objective=objective)


def _cell(row: dict[str, str], column: str) -> str:
    text = row.get(column, "")
    return "" if text.lower() in _NO_VALUE else text


def _problem_name(model: Path, root: Path) -> str:
    parts = model.parent.relative_to(root).parts if model.is_relative_to(root) else ()
    if not parts or ".." in parts or "/" in parts:
        return model.resolve().parent.name
    return "/".join(parts)


def _listed_file(root: Path, name: str, suffixes: tuple[str, ...]) -> Path:
    for spelling in (name, unicodedata.normalize("NFC", name.replace("\\", "/"))):
        path = root / spelling
        if path.is_file():
            if path.suffix not in suffixes:
                raise InputError(f"{name} should end in {' or '.join(suffixes)}")
            return path
    raise InputError(f"there is no file {root / name} (paths are relative to the list)")


def _known_answer(row: dict[str, str]) -> tuple[Known, float | None]:
    answer = " ".join(_cell(row, "answer").lower().replace("_", " ").split())
    try:
        known = Known("unsat" if answer == "unsatisfiable" else answer)
    except ValueError:
        choices = ", ".join(filter(None, Known))
        raise InputError(f"the answer {row['answer']!r} is not one of: {choices}") from None
    if known not in (Known.OPTIMAL, Known.BEST):
        return known, None
    if not (objective := _cell(row, "objective")):
        raise InputError(f"the answer '{known}' needs an objective")
    return known, _number(
        re.sub(r"(?<=\d)\s(?=\d{3})", "", objective.replace("\N{MINUS SIGN}", "-"))
    )


def _number(text: str) -> float:
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", text):
        raise InputError(
            f"the objective '{text}' may be grouped in thousands; remove the separator, "
            "or add a trailing zero if it is a fraction"
        )
    if whole := re.fullmatch(r"([-+]?\d+)([.,]0*)?", text):
        return int(whole[1])
    if re.fullmatch(r"[-+]?\d*[.,]\d+", text):
        return float(text.replace(",", "."))
    # Exponents are refused because spreadsheets round long integers to that form.
    raise InputError(f"the objective {text!r} is not a plain number, such as 1234 or -0.5")
