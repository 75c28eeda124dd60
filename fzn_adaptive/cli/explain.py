"""`fzn-adaptive explain`: why a model has no solution."""

import argparse
import dataclasses
import json
import math
import os
import signal
import sys
import time
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from fzn_adaptive.cli import arguments
from fzn_adaptive.errors import InputError, printable
from fzn_adaptive.explanation.explainer import Explainer, State
from fzn_adaptive.explanation.result import Explanation, Part

_JSON_VERSION = 1
_MOST_INSTANCES, _MOST_LINES = 30, 20  # shown per place in the source
_PATIENCE_SECONDS = 1


def main(argv: list[str]) -> int:
    """Runs the command on the arguments after `explain`, and returns the exit code."""
    given = _parser().parse_intermixed_args(argv)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    display = _Display(given)
    try:
        explainer = Explainer([given.model, *given.data], given.better_than, given.minizinc)
        try:
            explainer.run(given.time_limit, display.watch, _PATIENCE_SECONDS)
            cause = "" if explainer.is_finished else "The time limit came first."
        except KeyboardInterrupt:
            cause = "The search was interrupted."
        except MemoryError:
            cause = "Memory ran out."
        display.finish(explainer.state.explanation(), cause)
    except InputError as error:
        display.clear()
        print(printable(str(error)), file=sys.stderr)
        return 1
    except BrokenPipeError:  # the reader has what it wanted
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fzn-adaptive explain",
        description="Show which constraints of a MiniZinc model conflict, and which to remove.",
    )
    add = parser.add_argument
    add("model", type=Path, metavar="MODEL")
    add("data", type=Path, nargs="*", default=[], metavar="DATA", help=".dzn, .json or .mzn files")
    add("--better-than", type=_number, metavar="VALUE", help="explain why no objective beats this")
    stop = "then give the best answer so far, as Ctrl-C does"
    add("--time-limit", type=arguments.seconds, default=math.inf, metavar="SECONDS", help=stop)
    add("--json", action="store_true", help="answer in JSON")
    add("--minizinc", default="minizinc", metavar="PATH", help="the MiniZinc to compile with")
    return parser


def _number(text: str) -> float:
    for convert in (int, float):
        try:
            return convert(text)
        except ValueError:
            continue
    raise argparse.ArgumentTypeError(f"{text!r} is not a number")


class _Display:
    """The conflict is printed as soon as it is known, as a correction can take far longer."""

    def __init__(self, given: argparse.Namespace) -> None:
        self._is_json = given.json
        self._model = str(given.model)
        self._wanted = "solution"
        if given.better_than is not None:
            self._wanted += f" with an objective better than {given.better_than}"
        self._started = time.monotonic()
        self._has_conflict = False
        self._width = 0  # of the line of progress

    def watch(self, state: State) -> None:
        if state.is_conflict_final and not (self._has_conflict or self._is_json):
            self._print(self._conflict(state.explanation(), ""))
        if sys.stderr.isatty():
            line = f"{time.monotonic() - self._started:.0f} s: {state.stage}"
            if state.correction is not None:
                line += f", {len(state.correction):,} so far"
            elif state.variants and not state.is_conflict_final:
                line += f", {len(state.conflict & state.variants.constraints):,} left"
            print(f"\r{line:<{self._width}}", end="", file=sys.stderr, flush=True)
            self._width = len(line)

    def clear(self) -> None:
        if self._width:
            print(f"\r{'':<{self._width + 2}}\r", end="", file=sys.stderr, flush=True)
            self._width = 0

    def finish(self, explanation: Explanation, cause: str) -> None:
        """`cause` says why the work has ended early, if it has."""
        if self._is_json:
            self.clear()
            fields = {"version": _JSON_VERSION, **dataclasses.asdict(explanation)}
            print(json.dumps(fields, indent=2), flush=True)
        elif explanation.status == "satisfiable":
            self._print([f"{self._model} has a {self._wanted}, so there is nothing to explain."])
        elif explanation.status == "unknown":
            cause = cause or "The search met a limit of the solver, such as 64 bits for an integer."
            self._print([f"It is not known whether {self._model} has a {self._wanted}. {cause}"])
        else:
            if not self._has_conflict:
                self._print(self._conflict(explanation, cause))
            self._print(self._correction(explanation, cause))

    def _conflict(self, explanation: Explanation, cause: str) -> Iterator[str]:
        self._has_conflict = True
        constraints = [part for part in explanation.conflict if part.kind == "constraint"]
        declarations = explanation.conflict[len(constraints) :]
        yield f"{self._model} has no {self._wanted}."
        if not explanation.conflict:
            yield "No constraint or domain is needed for that."
            return
        yield ""
        members = constraints or declarations
        noun = "constraint" if constraints else "declaration"
        yield (
            f"This {noun} cannot hold:"
            if len(members) == 1
            else f"These {len(members):,} {noun}s conflict:"
        )
        yield from _listing(members)
        if constraints and declarations:
            yield (
                "given these declarations:" if len(declarations) > 1 else "given this declaration:"
            )
            yield from _listing(declarations)
        if explanation.minimal:
            yield f"The conflict is minimal: it needs each {noun}."
        else:
            cause = cause or "Some parts of the model could not be solved by themselves."
            yield f"The conflict may not be minimal. {cause}"

    def _correction(self, explanation: Explanation, cause: str) -> Iterator[str]:
        yield ""
        parts = explanation.correction
        if not parts:
            yield f"No correction was found. {cause}"
            return
        these = "this" if len(parts) == 1 else f"these {len(parts):,}"
        yield f"The model has a {self._wanted} if you remove {these}:"
        yield from _listing(parts)
        if len(parts) > 1:
            yield (
                "No smaller set will do."
                if explanation.smallest
                else f"A smaller set may do. {cause}"
            )

    def _print(self, lines: Iterator[str] | list[str]) -> None:
        self.clear()
        print("\n".join(printable(line).rstrip() for line in lines), flush=True)


def _listing(parts: Sequence[Part]) -> Iterator[str]:
    for _, group in groupby(parts, lambda part: (part.kind, part.file, part.line, part.text)):
        instances = list(group)
        first = instances[0]
        has_one_name = all(part.name == first.name for part in instances)
        label = "" if first.kind == "constraint" else first.kind
        yield f"  {first.file}:{first.line}  {_named(first) if has_one_name else ''}{label}"
        lines = first.text.replace("\t", " ").split("\n")
        yield from (f"    | {line}" for line in lines[:_MOST_LINES])
        if len(lines) > _MOST_LINES:
            yield "    | ..."
        for part in instances[:_MOST_INSTANCES] if first.values else ():
            values = ", ".join(f"{name} = {value}" for name, value in part.values.items())
            yield f"    for {values}  {'' if has_one_name else _named(part)}"
        if len(instances) > _MOST_INSTANCES:
            yield f"    and {len(instances) - _MOST_INSTANCES:,} more, which --json lists"


def _named(part: Part) -> str:
    return f'"{part.name}"' if part.name else ""
