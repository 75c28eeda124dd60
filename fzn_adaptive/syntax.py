"""Just enough of MiniZinc's syntax to cut a model into items and to see which names they use."""

import codecs
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, TypeAlias

from fzn_adaptive.errors import InputError

_STRING_REST = r"""(?:[^"\\\n]|\\[^(\n])*(?:"|\\\()"""  # up to its end or to an interpolation
_TOKEN = re.compile(
    rf"""(?P<blank>\s+|%[^\n]*|/\*.*?(?:\*/|\Z))|(?P<string>"{_STRING_REST})"""
    r"|(?P<name>[A-Za-z_]\w*|'[^'\n]*')|(?P<other>\d+\.\d+|\d\w*|::|/\\|\\/|<->|->|<-|.)",
    re.DOTALL,
)
_RESUMED_STRING = re.compile(rf"(?P<string>\){_STRING_REST})")
_KEYWORDS = ("include", "constraint", "solve", "output", "annotation", "enum", "type")

Insertion: TypeAlias = tuple[int, str]  # a place in the source, and the text to put there


class Token(NamedTuple):
    text: str
    start: int
    depth: int  # of brackets; a bracket itself is outside
    is_name: bool

    @property
    def name(self) -> str:
        return self.text.strip("'")

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def opens_interpolation(self) -> bool:
        return self.text.endswith("\\(")


def tokenize(text: str) -> Iterator[Token]:
    """Without comments. A string comes in parts, with the code of its interpolations between."""
    brackets: list[str] = []
    place = 0
    while place < len(text):
        resumed = brackets[-1:] == ["\\("] and _RESUMED_STRING.match(text, place)
        found = resumed or _TOKEN.match(text, place)
        assert found
        word, kind, place = found[0], found.lastgroup, found.end()
        if kind == "blank":
            continue
        if brackets and word[0] in ")]}":
            brackets.pop()
        yield Token(word, found.start(), len(brackets), kind == "name")
        if word in ("(", "[", "{") or (kind == "string" and word.endswith("(")):
            brackets.append(word[-2:])


def split(tokens: Sequence[Token], separator: str, depth: int) -> list[Sequence[Token]]:
    """The parts that are not empty."""
    cuts = [i for i, token in enumerate(tokens) if (token.text, token.depth) == (separator, depth)]
    bounds = zip([-1, *cuts], [*cuts, len(tokens)], strict=True)
    return [tokens[before + 1 : after] for before, after in bounds if after > before + 1]


def inside(tokens: Sequence[Token], place: int) -> Sequence[Token]:
    """What the bracket at this place encloses; nothing if there is no bracket."""
    end = place + 1
    while end < len(tokens) and tokens[end].depth > tokens[place].depth:
        end += 1
    return tokens[place + 1 : end]


@dataclass(frozen=True, eq=False)
class Item:
    file: Path
    source: str  # the whole file
    tokens: Sequence[Token]

    def text_of(self, tokens: Sequence[Token]) -> str:
        return self.source[tokens[0].start : tokens[-1].end]

    @property
    def text(self) -> str:
        return self.text_of(self.tokens) + ";"

    @property
    def line(self) -> int:
        return self.line_of(self.tokens[0])

    def line_of(self, token: Token) -> int:
        return self.source.count("\n", 0, token.start) + 1

    @cached_property
    def name_place(self) -> int:
        """Where the name that it declares or assigns stands among the tokens."""
        if self.tokens[0].text in (*_KEYWORDS, "predicate", "test"):
            return 1
        ends = (i for i, t in enumerate(self.tokens) if t.depth == 0 and t.text in (":", "="))
        end = next(ends, 0)
        return end + 1 if self.tokens[end].text == ":" else 0

    @property
    def name(self) -> str:
        return self.tokens[self.name_place].name if self.name_place < len(self.tokens) else ""

    @property
    def kind(self) -> str:
        """Its keyword, or `function` (predicates too), `declaration` or `assignment`."""
        first = self.tokens[0].text
        if first in _KEYWORDS:
            return first
        if first in ("predicate", "test", "function") or self._is_before("(", self.name_place):
            return "function"
        return "declaration" if self.name_place else "assignment"

    @property
    def has_value(self) -> bool:
        return any(token.text == "=" and token.depth == 0 for token in self.tokens)

    @property
    def is_predicate(self) -> bool:
        head = [token.text for token in self.tokens[: self.name_place] if token.text != "function"]
        return head in (["predicate"], ["var", "bool", ":"])

    @property
    def parameters(self) -> list[Sequence[Token]]:
        return self.arguments_at(self.name_place)

    def arguments_at(self, place: int) -> list[Sequence[Token]]:
        """Of the call whose name stands at this place."""
        if not self._is_before("(", place):
            return []
        return split(inside(self.tokens, place + 1), ",", self.tokens[place].depth + 1)

    @cached_property
    def calls(self) -> list[Token]:
        own = 0 if self.kind in ("constraint", "solve", "output") else self.name_place
        places = (i for i, token in enumerate(self.tokens) if token.is_name and i != own)
        return [self.tokens[i] for i in places if self._is_before("(", i) or self._is_infix(i)]

    def renamed(self, names: set[str], prefix: str, extra: Iterable[Insertion] = ()) -> str:
        """The text of a function, with a prefix on its name and on its calls of these."""
        marked = [self.tokens[self.name_place], *(t for t in self.calls if t.name in names)]
        prefixes = [(token.start + token.text.startswith("'"), prefix) for token in marked]
        text, start = "", self.tokens[0].start
        for place, inserted in sorted([*extra, *prefixes], key=lambda insertion: insertion[0]):
            text, start = text + self.source[start:place] + inserted, place
        return text + self.source[start : self.tokens[-1].end] + ";"

    def _is_before(self, text: str, place: int) -> bool:
        return place + 1 < len(self.tokens) and self.tokens[place + 1].text == text

    def _is_infix(self, place: int) -> bool:
        return place > 0 and self.tokens[place - 1].text == "`" and self._is_before("`", place)


def read_source(path: Path) -> str:
    """Bytes that are not UTF-8 can only be in comments and strings, so they do no harm."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if is_wide else "utf-8-sig", errors="replace")
    if "\0" in text:
        raise InputError(f"{path}: this is not MiniZinc text; save it as UTF-8")
    return re.sub("\r+\n?", "\n", text)


def items_of(path: Path, text: str) -> list[Item]:
    return [Item(path, text, tokens) for tokens in split(list(tokenize(text)), ";", 0)]


def read_json_data(path: Path) -> dict[str, object]:
    try:
        data = json.loads(read_source(path))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}:{error.lineno}: {error.msg}") from None
    if not isinstance(data, dict):
        raise InputError(f"{path}: JSON data must be an object")
    return data
