"""Compiles the user's files with edits. The edits keep every line's number."""

import re
import subprocess
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from fzn_adaptive import __version__
from fzn_adaptive.errors import InputError
from fzn_adaptive.explanation.halt import Halt
from fzn_adaptive.explanation.program import Program
from fzn_adaptive.explanation.sites import Edit, quoted
from fzn_adaptive.registration import configuration, library_folder
from fzn_adaptive.toolchain import locate_driver, not_the_driver

_COPY = re.compile(r"(?:\S*[/\\])?(adaptive-source-\d+\.[md]zn)")
_PLACE = re.compile(r"^(.+\.(?:mzn|dzn|json)):(\d+)", re.MULTILINE)


class Flat(NamedTuple):
    text: str
    traces: str


class Compiler:
    def __init__(self, executable: str, program: Program, folder: Path, halt: Halt) -> None:
        self._executable = executable
        self._program = program
        self._folder = folder
        self._halt = halt
        self._copies = {
            file: folder / f"adaptive-source-{number}{'.dzn' if file.suffix == '.dzn' else '.mzn'}"
            for number, file in enumerate(program.sources)
        }
        self._redirections = [
            Edit.of(item, item.tokens[1:], quoted(self._copies[file].name))
            for item, file in program.includes.items()
        ]
        # Under a version of its own, or MiniZinc 2.6 would take an installed solver's library.
        solver = configuration("true", str(library_folder()), f"{__version__}-explaining")
        (folder / "solver.msc").write_text(solver, encoding="utf-8", errors="surrogateescape")

    def compile(self, edits: Iterable[Edit], addition: str = "") -> Flat:
        """Raises InputError with MiniZinc's complaint."""
        edits = sorted({*edits, *self._redirections}, key=lambda edit: (edit.start, edit.end))
        for file, source in self._program.sources.items():
            text = _edited(source, (edit for edit in edits if edit.item.file == file))
            self._copies[file].write_text(text, encoding="utf-8", newline="")
        added, flat = self._folder / "adaptive-addition.mzn", self._folder / "flat.fzn"
        added.write_text(f"output [];\n{addition}", encoding="utf-8", newline="")
        flat.unlink(missing_ok=True)
        files = [self._copies.get(file, file).absolute() for file in self._program.roots]
        words = ["--compile", "--no-output-ozn", "--solver", "./solver.msc", "--fzn"]
        status, errors = self._run([*words, flat, *files, added])
        if status:
            raise InputError(self._complaint(errors))
        if not flat.exists():
            raise not_the_driver(self._executable)
        return Flat(flat.read_bytes().decode(errors="replace"), errors)

    def _run(self, words: list[str | Path]) -> tuple[int, str]:
        try:
            process = subprocess.Popen(
                [locate_driver(self._executable), *words],
                cwd=self._folder,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
            )
        except OSError:
            raise not_the_driver(self._executable) from None
        with process, self._halt.through(process.kill):
            errors = process.communicate()[1]
        return process.returncode, errors.decode(errors="replace").replace("\r\n", "\n")

    def _complaint(self, errors: str) -> str:
        """On one line, at the last place in the user's files that it names."""
        files = {copy.name: str(file) for file, copy in self._copies.items()}
        files |= {str(file.absolute()): str(file) for file in self._program.roots}
        complaint = re.search(r"^Error:\s*(.*(?::\n.*)?)", errors, re.MULTILINE)
        start = complaint.start() if complaint else 0
        before, after = _PLACE.findall(errors[:start]), _PLACE.findall(errors[start:])
        next_error = errors.find("\nError:", start + 1)
        after = after if next_error < 0 else _PLACE.findall(errors[start:next_error])[:1]
        places = [
            f"{name}:{line}"
            for file, line in (before[-1:] if "syntax error" in errors else after or before)
            if (name := files.get(file) or files.get(Path(file).name))
        ]
        cause = " ".join((complaint[1] if complaint else errors).split()) or "it crashed"
        cause = _COPY.sub(lambda found: files.get(found[1], found[1]), cause)
        return f"{places[-1] if places else self._program.roots[0]}: MiniZinc: {cause}"


def _edited(source: str, edits: Iterable[Edit]) -> str:
    parts, place = [], 0
    for edit in edits:
        assert edit.start >= place
        lost_lines = source.count("\n", edit.start, edit.end)
        parts += [source[place : edit.start], edit.text, "\n" * lost_lines]
        place = edit.end
    return "".join([*parts, source[place:]])
