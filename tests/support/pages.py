"""The README and the pages under docs/, and the fenced blocks in them."""

import re
import textwrap
from dataclasses import dataclass
from pathlib import Path

from support.minizinc import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
FENCE = re.compile(r"^( *)```(?P<info>[^\n]*)\n(?P<body>.*?)^\1```$", re.MULTILINE | re.DOTALL)
HEADING = re.compile(r"^#+ (.+)", re.MULTILINE)
_NAMING_COMMENT = re.compile(r"[#%] ([\w./-]+\.\w+)\n")


@dataclass
class Block:
    page: Path
    line: int
    language: str
    text: str
    file: str | None  # where the reader is told to save it
    parse_only: bool
    needs_newest: bool
    output: str | None = None

    def __str__(self):
        return f"{self.page.relative_to(ROOT)}:{self.line}"


def blocks_of(page):
    text = page.read_text(encoding="utf-8")
    blocks, previous_end = [], 0
    for fence in FENCE.finditer(text):
        language, *words = fence["info"].split() or [""]
        body = textwrap.dedent(fence["body"])
        same_section = blocks and not HEADING.search(text[previous_end : fence.start()])
        previous_end = fence.end()
        if language == "text":
            if same_section and blocks[-1].output is None:
                blocks[-1].output = body
            continue
        names = [word.removeprefix("file=") for word in words if word.startswith("file=")]
        comment = _NAMING_COMMENT.match(body)
        file = names[0] if names else comment and comment[1]
        line = text.count("\n", 0, fence.start()) + 1
        marks = "parse-only" in words, "newest-minizinc" in words
        blocks.append(Block(page, line, language, body, file, *marks))
    return blocks


def shows(shown, printed):
    """Whether a page shows what was printed. `...` stands for any text, whole lines included."""

    def trimmed(text):
        return "".join(f"{line.rstrip()}\n" for line in text.rstrip().splitlines())

    pattern = re.escape(trimmed(shown)).replace(re.escape("\n"), "\n")
    pattern = re.sub(r"^(\\\.){3}\n", "(?:.*\n)?", pattern, flags=re.MULTILINE)
    return bool(re.fullmatch(pattern.replace(re.escape("..."), ".*"), trimmed(printed), re.DOTALL))
