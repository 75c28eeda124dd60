"""The lines of the user's source that the FlatZinc constraints came from.

MiniZinc says so only under --keep-paths. A path lists the expressions that led to a constraint, and
the constraint belongs to the last of them that is not in a library.
"""

import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fzn_adaptive.errors import InputError, printable
from fzn_adaptive.flatzinc.model import Model
from fzn_adaptive.report.costs import Costs
from fzn_adaptive.syntax import read_source

_PATH = re.compile(rb'mzn_path\("([^"\\]*(?:\\.[^"\\]*)*)"')
_LIBRARY_MARKS = ("stdlib.mzn", "redefinitions.mzn")
_LARGEST_FILE = 1 << 26
# What the page shows of one file. A model that a program wrote can be far larger.
_MOST_LINES, _MOST_COLUMNS = 2000, 400


class Line(NamedTuple):
    number: int
    text: str
    failures: float
    ticks: float
    treatments: list[str]
    has_constraints: bool


class Listing(NamedTuple):
    name: str
    lines: list[Line]
    length: int


class _File(NamedTuple):
    path: Path
    lines: list[str]
    first: int  # the place of its first line among those of all files


class Source:
    def __init__(self, model: Model) -> None:
        self.files: list[_File] = []
        self._by_name: dict[bytes, _File | None] = {}
        self._length = 1  # place 0 stands for no line
        places = [0]  # per line of the FlatZinc
        if Path(model.name).is_file():
            with suppress(OSError), open(model.name, "rb") as flat:
                places += map(self._place, flat)
        lines = np.concatenate([[0], *(group.lines for group in model.groups.values())])[1:]
        self._places = np.array([*places, 0])[np.minimum(lines, len(places))]

    def listings(self, costs: Costs) -> list[Listing]:
        counts, failures, ticks = (
            np.bincount(self._places, weights, self._length) for weights in (None, *costs[:2])
        )
        treatments: dict[int, list[str]] = {}
        for name, has_it in costs.treatments.items():
            for place in np.flatnonzero(np.bincount(self._places[has_it])).tolist():
                treatments.setdefault(place, []).append(name)
        weights = failures / max(failures.sum(), 1) + ticks / max(ticks.sum(), 1)
        listings = []
        for path, texts, first in self.files:
            costliest = np.argsort(-weights[first : first + len(texts)], kind="stable")
            lines = [
                Line(
                    k + 1,
                    _shown(texts[k]),
                    failures[at],
                    ticks[at],
                    treatments.get(at, []),
                    counts[at] > 0,
                )
                for k in np.sort(costliest[:_MOST_LINES]).tolist()
                for at in [first + k]
            ]
            listings.append(Listing(printable(path.name), lines, len(texts)))
        return listings

    def _place(self, item: bytes) -> int:
        path = item.startswith(b"constraint") and _PATH.search(item)
        for frame in reversed(path[1].split(b";")) if path else ():
            name, _, rest = frame.partition(b"|")
            if name not in self._by_name and name.endswith(b".mzn"):
                self._by_name[name] = self._read(name)
            if (file := self._by_name.get(name)) and (line := rest.partition(b"|")[0]).isdigit():
                return file.first + int(line) - 1 if 0 < int(line) <= len(file.lines) else 0
        return 0

    def _read(self, name: bytes) -> _File | None:
        path = Path(re.sub(r"\\(.)", r"\1", name.decode(errors="surrogateescape")))
        with suppress(OSError, ValueError, InputError):
            folders = path.parents[:3]
            if any((folder / mark).exists() for folder in folders for mark in _LIBRARY_MARKS):
                return None
            if path.is_file() and path.stat().st_size <= _LARGEST_FILE:
                lines = read_source(path).rstrip().split("\n")
                self.files.append(_File(path, lines, self._length))
                self._length += len(lines)
                return self.files[-1]
        return None


def _shown(text: str) -> str:
    text = text[: _MOST_COLUMNS + 1].expandtabs(4)
    text = text[:_MOST_COLUMNS] + " ..." * (len(text) > _MOST_COLUMNS)
    return text if text.isprintable() else printable(text)
