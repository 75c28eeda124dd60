"""`fzn-adaptive learn`: learn propagators for the user's predicates."""

import argparse
import os
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from fzn_adaptive.cli import arguments
from fzn_adaptive.errors import InputError, printable
from fzn_adaptive.extras import require_extra
from fzn_adaptive.learning.indexicals.budget import Budget
from fzn_adaptive.options import Options

if TYPE_CHECKING:
    from fzn_adaptive.learning.indexicals.assessment import Shares

_FAILED, _INTERRUPTED = 2, 130
_BUDGET = 300


def main(argv: list[str]) -> int:
    parser = _parser()
    options = parser.parse_intermixed_args(_with_domains_attached(argv))
    if options.predicate is None and (options.domains or options.plot):
        parser.error("--domains and --plot need --predicate")
    if options.predicate is not None and options.free_search:
        parser.error("--free-search is for the paired solves, which --predicate does not run")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are small
    try:
        require_extra("learn")
        (_select if options.predicate is None else _learn)(options, Budget(options.budget))
    except (InputError, OSError) as error:
        print(f"fzn-adaptive learn: {printable(str(error))}", file=sys.stderr)
        return _FAILED
    except MemoryError:
        print("fzn-adaptive learn: out of memory", file=sys.stderr)
        return _FAILED
    except KeyboardInterrupt:
        print("\nInterrupted.", file=sys.stderr)
        return _INTERRUPTED
    return 0


def _select(options: argparse.Namespace, budget: Budget) -> None:
    # These need the extra.
    from fzn_adaptive.learning.indexicals.compiler import Compiler
    from fzn_adaptive.learning.indexicals.instance import Instance
    from fzn_adaptive.learning.indexicals.selection import Selection, Settings

    compiler = Compiler(options.minizinc).within(budget)
    instance = Instance([options.model, *options.data], compiler)
    if not instance.predicates:
        _say(f"{options.model} defines no predicates, so there is nothing to learn.")
        _say("Where a non-linear constraint repeats, make it a predicate, and try again.")
        return
    settings = Settings(options.out, options.seed, Options(free_search=options.free_search))
    selection = Selection(instance, compiler, settings, _progress)
    try:
        selection.run(budget)
    finally:  # what was kept before a Ctrl-C is of use too
        for name, summary, details in selection.findings:
            _say("", f"{name}: {summary}", *(f"  {line}" for line in details))
        if selection.kept:
            edit = selection.edit()
            _say(
                "", "To use what was kept, make this edit:" if edit else "The model needs no edit."
            )
            _say(*edit)
            _say("A learned file holds a copy of its predicate: after changing that, learn again.")
    if not selection.kept:
        _say("", "Nothing was written.")
    for name in sorted(instance.included - selection.kept.keys()):
        _say(f"The model includes learned/{name}.mzn, which keeps its old copy of {name}.")


def _learn(options: argparse.Namespace, budget: Budget) -> None:
    # These need the extra.
    from fzn_adaptive.learning.indexicals import library
    from fzn_adaptive.learning.indexicals.compiler import Compiler
    from fzn_adaptive.learning.indexicals.pipeline import learn_predicate
    from fzn_adaptive.learning.indexicals.predicate import extract, include_name

    name = options.predicate
    destination = library.Destination(name, options.out)
    files = [options.model, *options.data]
    predicate = extract(files, name, options.domains, Compiler(options.minizinc).within(budget))
    if options.plot:
        from fzn_adaptive.learning.indexicals import plot

        plot.check_plot(options.plot, predicate)
    relation, program, shares, rough = learn_predicate(predicate, options.seed, budget, _progress)
    destination.write(library.library_text(predicate, program))

    print("Operators, proved to keep every solution:")
    print(*map(printable, library.wrapped_notation(predicate, program)), sep="\n")
    if shares.boxes:
        _print_shares(shares, rough)
    else:
        print("\nThere was no time left to measure how much they prune.")
    print(f"\nWrote {printable(str(destination.path))}")
    print(f'Add `include "{include_name(name)}";` to the model, and call {name}_learned.')
    print(f"The file holds a copy of {name}: after changing it, learn again.")
    if options.out:
        print("Unless that folder is beside the model, give MiniZinc its parent with -I.")
    if destination.hidden_by:
        rival = printable(str(destination.hidden_by))
        print(f"Warning: MiniZinc will find {rival} first.", file=sys.stderr)
    if options.plot:
        plot.write_plot(options.plot, predicate, relation, program)
        print(f"Plot: {printable(str(options.plot))}")


def _print_shares(shares: "Shares", rough: int) -> None:
    print(f"\nShare of bounds-consistent pruning on {shares.boxes} fresh boxes:")
    print(f"  learned operators  {shares.indexicals:6.1%}")
    print(f"  decomposition      {shares.decomposition:6.1%}")
    print(f"  both, as posted    {shares.together:6.1%}")
    if rough:
        print(f"  The hulls of {rough} boxes were not proved, so the true shares may be higher.")
    if shares.is_worthwhile:
        print("Worth using: they prune clearly more than the decomposition does alone.")
    else:
        print("Not worth using: they add little to what the decomposition prunes.")


def _say(*lines: str) -> None:
    """A tab may stay, so that an edit is exact."""
    for line in lines:
        print("\t".join(map(printable, line.split("\t"))))


def _progress(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


def _with_domains_attached(argv: list[str]) -> list[str]:
    """argparse would take `-5..5` for a flag."""
    words: list[str] = []
    for word in argv:
        if words[-1:] == ["--domains"] and re.match(r"-\d", word):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words


def _domains(text: str) -> list[tuple[int, int]]:
    domains = []
    for part in text.split(","):
        found = re.fullmatch(r"\s*([-+]?\d{1,30})\s*\.\.\s*([-+]?\d{1,30})\s*", part)
        if not found or int(found[1]) > int(found[2]):
            raise argparse.ArgumentTypeError(f"{part!r} is not a range such as 0..49")
        domains.append((int(found[1]), int(found[2])))
    return domains


def _seed(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number, 0 or more")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fzn-adaptive learn",
        description="Learn bounds propagators for a model's predicates over integer variables, "
        "prove that they keep every solution, and keep those that make the model solve faster. "
        "Each is written to learned/NAME.mzn, as NAME_learned.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("model", type=Path, metavar="MODEL", help="the model that defines the predicates")
    add(
        "data",
        type=Path,
        nargs="*",
        default=[],
        metavar="DATA",
        help="data that it reads (.dzn, .json)",
    )
    add("--predicate", metavar="NAME", help="learn this one, and keep it without solving the model")
    add(
        "--budget",
        type=arguments.seconds,
        default=_BUDGET,
        metavar="SECONDS",
        help=f"the time for everything (default: {_BUDGET})",
    )
    add("-f", "--free-search", action="store_true", help="measure the gain as under minizinc -f")
    add(
        "--domains",
        type=_domains,
        default=[],
        metavar="LOW..HIGH,...",
        help="a range per variable, or one for all (default: the parameters' types)",
    )
    add(
        "--out",
        type=Path,
        metavar="DIR",
        help="write DIR/learned/NAME.mzn (default: the solver's library)",
    )
    add("--plot", type=Path, metavar="FILE", help="draw a binary predicate (.png, .svg, .pdf)")
    add("--seed", type=_seed, default=0, metavar="N", help="seed the choice of boxes")
    add("--minizinc", default="minizinc", metavar="PATH", help="the MiniZinc driver")
    return parser
