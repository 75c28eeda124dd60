"""Find the instances of a campaign in a folder or a list."""

import json
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path

from fzn_adaptive.bench.records import Known
from fzn_adaptive.bench.sheets import read_number, read_rows
from fzn_adaptive.bench.sources import Sources, local_includes, read_code
from fzn_adaptive.errors import InputError

_DATA_SUFFIXES = (".dzn", ".json")
_LARGEST_STRAY_JSON = 1 << 24
_LEARNED_MARK = b"% Written by fzn-adaptive learn"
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


def find_instances(path: Path, warn: Callable[[str], object] = lambda line: None) -> list[Instance]:
    if not path.exists():
        raise InputError(f"{path} does not exist")
    if path.is_dir():
        instances = list(_in_folder(path))
    elif path.suffix == ".mzn":
        instances = [_instance(path.resolve().parent.name, path, ())]
    else:
        instances = list(_in_list(path, warn))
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
    models = [path for path in entries if _is_model(path)]
    included = {file.resolve() for model in models for file in local_includes(model)}
    data = list(_data_files(folder)) if models else []
    for model in models:
        if model.resolve() not in included:
            code = b"".join(map(read_code, (model, *local_includes(model))))
            own: list[tuple[Path, ...]] = [(path,) for path in data if _may_be_data(path, code)]
            for files in own or [()]:
                yield _instance(problem or folder.resolve().name, model, files)
    for path in filter(Path.is_dir, entries):
        for instance in _in_folder(path, f"{problem}/{path.name}".lstrip("/")):
            if instance.model.resolve() not in included:
                yield instance


def _is_model(path: Path) -> bool:
    """Solution checkers and learned propagators end in .mzn too."""
    if path.suffix != ".mzn" or path.name.endswith(".mzc.mzn") or not path.is_file():
        return False
    with path.open("rb") as file:
        return _LEARNED_MARK not in file.readline(100)


def _may_be_data(path: Path, code: bytes) -> bool:
    """Profiles, results and settings are JSON too, but set nothing that the model names.

    A file that cannot be parsed counts as data, so that MiniZinc says what is wrong with it.
    """
    if path.suffix != ".json" or path.stat().st_size > _LARGEST_STRAY_JSON:
        return True
    try:
        fields = json.loads(path.read_bytes())
    except (ValueError, RecursionError):
        return True
    if not isinstance(fields, dict) or str(fields.get("format")).startswith("fzn-adaptive"):
        return False
    names = (re.escape(name.encode(errors="replace")) for name in fields)
    return not fields or any(re.search(rb"(?<!\w)%s(?!\w)" % name, code) for name in names)


def _data_files(folder: Path) -> Iterator[Path]:
    for path in _visible(folder):
        if path.is_dir():
            if not any(map(_is_model, path.iterdir())):
                yield from _data_files(path)
        # The Challenge's archive describes each problem in a metadata.json.
        elif path.suffix in _DATA_SUFFIXES and path.name != "metadata.json":
            yield path


def _in_list(path: Path, warn: Callable[[str], object]) -> Iterator[Instance]:
    for line, row in read_rows(path, "model"):
        doubts: list[str] = []
        try:
            yield _from_row(row, path.parent, doubts.append)
        except InputError as error:
            raise InputError(f"{path}, line {line}: {error}") from error
        for doubt in doubts:
            warn(f"{path}, line {line}: {doubt}")


def _from_row(row: dict[str, str], root: Path, warn: Callable[[str], object]) -> Instance:
    if not row.get("model"):
        raise InputError("no model is given")
    model = _listed_file(root, row["model"], (".mzn",))
    # mzn-bench joins several data files with colons.
    cell = _cell(row, "data") or _cell(row, "data_file")
    names = [cell] if (root / cell).is_file() else filter(None, cell.split(":"))
    data = tuple(_listed_file(root, name, _DATA_SUFFIXES) for name in names)
    known, objective = _known_answer(row, warn)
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


def _known_answer(row: dict[str, str], warn: Callable[[str], object]) -> tuple[Known, float | None]:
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
    return known, read_number(objective, "the objective", warn)
