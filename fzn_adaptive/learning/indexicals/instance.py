"""The user's whole model with its data, and edits of its calls, which are made only in memory.

A call of `NAME_learned` is read as one of `NAME` if the model defines that, so that a model which
has had the edit can be learned again.
"""

import difflib
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, TypeAlias

from fzn_adaptive.learning.indexicals.compiler import Compiled, Compiler
from fzn_adaptive.learning.indexicals.source import is_included_as, is_learned, read_model
from fzn_adaptive.syntax import Item, Token, items_of, read_source

SUFFIX = "_learned"

Change: TypeAlias = tuple[int, int, str]  # a stretch of a file, and the text to put in its place


class Site(NamedTuple):
    """Where a predicate is called. One site in a loop makes many calls."""

    item: Item
    token: Token

    def renaming(self, name: str) -> Change:
        return self.token.start, self.token.end, name


class Instance:
    def __init__(self, files: Sequence[Path], compiler: Compiler) -> None:
        self._compiler = compiler
        self._read(files, ())
        defined = {item.name for item in self._own if item.kind == "function"}
        names = {item.name for item in self.predicates if item.name + SUFFIX not in defined}
        self.learned_files = {item.file.resolve() for item in self.source.items if is_learned(item)}
        self._texts = {item.file: item.source for item in self._own}  # as they are stored
        self._includes = [
            item
            for file, text in self._texts.items()
            if "learned/" in text
            for item in items_of(file, text)
        ]
        self.included = {name for name in names if self._includes_of(name)}
        if self.included:
            self._read(files, self.included)

    def _read(self, files: Sequence[Path], relearned: Collection[str]) -> None:
        def text_of(file: Path) -> str:
            text = read_source(file)
            if not relearned or file not in self._texts or SUFFIX not in text:
                return text
            calls = (Site(item, call) for item in items_of(file, text) for call in item.calls)
            old = {name + SUFFIX: name for name in relearned}
            changes = [s.renaming(old[s.token.name]) for s in calls if s.token.name in old]
            return _changed(text, changes)

        skipped = [f"learned/{name}.mzn" for name in relearned]
        self.source = read_model(files, self._compiler.libraries, skipped, text_of)
        self._own = [item for item in self.source.items if not is_learned(item)]

    @property
    def predicates(self) -> list[Item]:
        functions = (item for item in self._own if item.kind == "function")
        return [item for item in functions if item.is_predicate and item.has_value]

    def sites_of(self, predicate: Item) -> list[Site]:
        """Those that can post a constraint."""
        items = (item for item in self._own if item.kind in ("constraint", "function"))
        calls = (Site(item, call) for item in items if item is not predicate for call in item.calls)
        return [site for site in calls if site.token.name == predicate.name]

    def compile(self, changes: Iterable[tuple[Item, Change]], extra: Sequence[str]) -> Compiled:
        by_item: dict[Item, list[Change]] = {}
        for item, change in changes:
            by_item.setdefault(item, []).append(change)
        parts = [_edited(item, by_item[item]) if item in by_item else item for item in self._own]
        files = dict.fromkeys(item.file for item in self.source.items if is_learned(item))
        learned = map(read_source, files)  # their items lack the indexicals
        return self._compiler.compile([*parts, *learned, *extra], self.source.data)

    def diff(self, sites: Iterable[Site], includes: Mapping[str, str]) -> list[str]:
        """A unified diff that has these sites call the learned predicates.

        `includes` has the include item of each, by name.
        """
        changes: dict[Path, list[Change]] = {file: [] for file in self._texts}
        added: dict[Path, dict[str, None]] = {file: {} for file in self._texts}
        for site in sites:
            name = site.token.name
            changes[site.item.file].append(site.renaming(name + SUFFIX))
            if name not in self.included:
                added[site.item.file][includes[name] + "\n"] = None
        lines: list[str] = []
        for file, text in {item.file: item.source for item in self._own}.items():
            text = "".join(added[file]) + _changed(text, changes[file])
            if any(item.file == file for item in self._includes):
                stale = [
                    (item.tokens[0].start, item.tokens[-1].end, include.removesuffix(";"))
                    for item in items_of(file, text)
                    for name, include in includes.items()
                    if is_included_as(item, f"learned/{name}.mzn")
                ]
                text = _changed(text, stale)
            old, new = self._texts[file].split("\n"), text.split("\n")
            lines += difflib.unified_diff(old, new, str(file), str(file), n=0, lineterm="")
        return lines

    def _includes_of(self, name: str) -> list[Item]:
        return [item for item in self._includes if is_included_as(item, f"learned/{name}.mzn")]


def _changed(text: str, changes: Iterable[Change]) -> str:
    for start, end, replacement in sorted(changes, reverse=True):
        text = text[:start] + replacement + text[end:]
    return text


def _edited(item: Item, changes: Iterable[Change]) -> str:
    origin = item.tokens[0].start
    return _changed(item.text, [(start - origin, end - origin, new) for start, end, new in changes])
