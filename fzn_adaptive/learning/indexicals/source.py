"""The items of a model, and of the libraries that it includes."""

import re
from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from fzn_adaptive.errors import InputError
from fzn_adaptive.syntax import Item, items_of, read_json_data, read_source

_LEARNED_INCLUDES = ("adaptive_learned.mzn", "adaptive_indexicals.mzn")

SIGNATURE = "% Written by fzn-adaptive learn, format "


class Source(NamedTuple):
    model: Path
    items: Sequence[Item]  # with those of .dzn files
    data: dict[str, object]  # from JSON files


def read_model(
    files: Sequence[Path],
    libraries: Sequence[Path],
    skipped: Collection[str],
    text_of: Callable[[Path], str] = read_source,
) -> Source:
    """`files` are a model and its data. `skipped` are includes, such as `learned/p.mzn`."""
    data: dict[str, object] = {}
    for file in files:
        if file.suffix.lower() == ".json":
            data |= read_json_data(file)
    texts = [file for file in files if file.suffix.lower() != ".json"]
    return Source(files[0], _read_items(texts, libraries, skipped, text_of), data)


def is_included_as(item: Item, name: str) -> bool:
    """Whether it includes a file of that name, from whichever folder."""
    return item.kind == "include" and ("/" + item.name.strip('"')).endswith(f"/{name}")


def is_learned(item: Item) -> bool:
    return item.source.startswith(SIGNATURE)


def _read_items(
    files: Sequence[Path],
    libraries: Sequence[Path],
    skipped: Collection[str],
    text_of: Callable[[Path], str],
) -> list[Item]:
    """The items of the files, and of all that they include but the libraries and `skipped`.

    Another learned propagator counts as part of the model, since it may be learned again. Only
    its definition is read.
    """
    items: list[Item] = []
    seen = set()

    def read(path: Path) -> None:
        if path.resolve() in seen:
            return
        seen.add(path.resolve())
        for item in items_of(path, text_of(path)):
            if item.kind != "include":
                items.append(_without_indexicals(item))
                continue
            name = item.name.strip('"')
            if any(is_included_as(item, file) for file in skipped) or name in _LEARNED_INCLUDES:
                continue
            may_be_learned = Path(name).parent.name == "learned"
            folders = (*libraries, path.parent, Path())
            folder = next((folder for folder in folders if (folder / name).is_file()), None)
            if folder in libraries and not may_be_learned and not Path(name).is_absolute():
                items.append(item)
            elif folder:
                read(folder / name)
            elif not may_be_learned:
                raise InputError(f"{path}:{item.line}: cannot find the included file {item.name}")

    for file in files:
        read(file)
    return items


def _without_indexicals(item: Item) -> Item:
    """`NAME_learned(...) = if ... endif /\\ DEFINITION(...)` loses its first conjunct."""
    if not (is_learned(item) and item.name.endswith("_learned")):
        return item
    head = item.text.partition("=")[0] + "="
    tail = item.text.rpartition("endif /\\")[2]
    if not re.fullmatch(rf"\s*{item.name}__{item.name.removesuffix('_learned')}\(.*\);", tail):
        return item
    return items_of(item.file, SIGNATURE + "\n" * (item.line - 1) + head + tail)[0]


def library_functions(
    names: set[str], includes: Sequence[str], libraries: Sequence[Path]
) -> list[Item]:
    """The functions with these names in the standard library and the (quoted) included files."""
    found, seen = [], set()
    pending = [(libraries[-1], name.strip('"')) for name in ("stdlib.mzn", *includes)]
    while pending:
        beside, name = pending.pop()
        path = next(filter(Path.is_file, (folder / name for folder in (*libraries, beside))), None)
        if path and path not in seen:
            seen.add(path)
            text = re.sub(r"%.*|/\*(?s:.*?)\*/", "", source := read_source(path))
            pending += [(path.parent, file) for file in re.findall(r'include\s*"(.*?)"', text)]
            # Cutting every file into items would be slow.
            if names.intersection(re.findall(r"(?:predicate\s|test\s|:)\s*'?(\w+)'?\s*\(", text)):
                found += [item for item in items_of(path, source) if item.name in names]
    return [item for item in found if item.kind == "function"]
