"""Every fenced block of the README and the docs does what its page says, under both compilers.

A page's blocks run from top to bottom in a copy of the checkout, with a home folder of its own.

    sh, python     is run, and must succeed
    minizinc       is compiled, unless a later block of the page names its file
    text           is all that the block before it prints, on stdout and stderr; `...` is any text

A block is saved under the name in its first line, as in `# mine.py` or `% mine.mzn`, or in its
fence, as in "csv file=list.csv". One that takes long, or needs data or a cluster that is not here,
has "parse-only" in its fence: its commands stop once they have accepted their arguments, and
its Python once its imports are found. stand_ins/ has what takes the place of `pip` and `make`.
One with "newest-minizinc" in its fence is run under that compiler only.
"""

import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support.minizinc import COMMAND, COMPILERS, ROOT, driver_of
from support.pages import PAGES, blocks_of, shows

HERE = Path(__file__).parent
# What a page may write to. `fzn-adaptive learn` writes to the library beside the package.
COPIED = "benchmarks", "examples", "fzn_adaptive", "mznlib"
LINKED = ".venv", "Makefile", "csrc", "pyproject.toml", "tools"
REGISTER = "fzn-adaptive register"
HANG = 600  # seconds


class Reader:
    """Someone who types a page's blocks into a terminal."""

    def __init__(self, folder, driver):
        self.clone = folder / "clone"
        for name in COPIED:
            shutil.copytree(ROOT / name, self.clone / name)
        for name in LINKED:
            (self.clone / name).symlink_to(ROOT / name)
        shutil.copy(ROOT / "solver.msc", self.clone)
        commands = shutil.copytree(HERE / "stand_ins", folder / "bin")
        (commands / "minizinc").symlink_to(shutil.which(driver))
        (folder / "home").mkdir()
        path = commands, Path(COMMAND).parent, os.environ["PATH"]
        self.environment = {
            "HOME": str(folder / "home"),
            "LANG": "C.UTF-8",
            "PATH": os.pathsep.join(map(str, path)),
            "PYTHONPATH": str(self.clone),
            "REAL_MAKE": shutil.which("make"),
            # Matplotlib would take seconds to list the fonts again.
            "XDG_CACHE_HOME": os.environ.get("XDG_CACHE_HOME", str(Path.home() / ".cache")),
        }

    def run(self, place, *command, **variables):
        done = subprocess.run(
            command,
            cwd=self.clone,
            env=self.environment | variables,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            timeout=HANG,
        )
        assert done.returncode == 0, f"{place} fails:\n{done.stdout}"
        return done.stdout

    def type(self, place, commands, **variables):
        return self.run(place, "bash", "-euo", "pipefail", "-c", commands, **variables)

    def save(self, name, text):
        path = self.clone / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")

    def follow(self, block, later):
        """What the block prints."""
        if block.file:
            self.save(block.file, block.text)
        if block.language == "sh":
            return self.type(block, block.text)
        if block.language == "python":
            return self.run(block, sys.executable, "-c", block.text)
        if block.file and any(block.file in other.text for other in later):
            return ""
        assert block.language == "minizinc", f"nothing uses {block}"
        self.save("snippet.mzn", block.text)
        return self.type(block, "minizinc --solver adaptive --compile snippet.mzn")


def pages_with(*, parse_only):
    chosen = {
        page.name: [block for block in blocks_of(page) if block.parse_only == parse_only]
        for page in PAGES
    }
    return [pytest.param(blocks, id=name) for name, blocks in chosen.items() if blocks]


@pytest.mark.parametrize("compiler", COMPILERS)
@pytest.mark.parametrize("blocks", pages_with(parse_only=False))
def test_a_page_runs_and_prints_what_it_shows(tmp_path, blocks, compiler):
    reader = Reader(tmp_path, driver_of(compiler))
    if not any(REGISTER in block.text for block in blocks):
        reader.type(REGISTER, REGISTER)
    for position, block in enumerate(blocks):
        if block.needs_newest and compiler == "installed":
            continue
        printed = reader.follow(block, blocks[position + 1 :])
        assert block.output is None or shows(block.output, printed), f"{block} prints:\n{printed}"


@pytest.mark.parametrize("blocks", pages_with(parse_only=True))
def test_what_cannot_run_here_is_well_formed(tmp_path, blocks):
    reader = Reader(tmp_path, driver_of("installed"))
    reader.type(REGISTER, REGISTER)
    stopping = os.pathsep.join([str(HERE / "parse_only"), str(reader.clone)])
    for block in blocks:
        assert block.output is None, f"{block} shows output that no test can confirm"
        if block.language == "python":
            statements = ast.parse(block.text).body
            imports = [line for line in statements if isinstance(line, ast.Import | ast.ImportFrom)]
            reader.run(block, sys.executable, "-c", "\n".join(map(ast.unparse, imports)))
        else:
            assert "arguments accepted" in reader.type(block, block.text, PYTHONPATH=stopping)


@pytest.mark.parametrize(
    ("shown", "printed", "expected"),
    [
        ("x = 1;\n", "x = 1;  \n\n", True),
        ("x = 1;\n", "x = 12;\n", False),
        ("x = 1;\n", "warning\nx = 1;\n", False),
        ("...\nx = 1;\n...\n", "x = 1;\n", True),
        ("...\nx = 1;\n", "a\nb\nx = 1;\n", True),
        ("...\nx = 1;\n", "max = 1;\n", False),
        ("took ... s\n", "took 0.1 s\n", True),
        ("1..3\n", "1xy3\n", False),
    ],
)
def test_only_dots_stand_for_other_text(shown, printed, expected):
    assert shows(shown, printed) == expected
