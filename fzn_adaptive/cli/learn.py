"""`fzn-adaptive learn`: learn a propagator for one of the user's predicates."""

import argparse
import os
import re
import sys
from pathlib import Path

from fzn_adaptive.errors import InputError, printable
from fzn_adaptive.extras import require_extra

_FAILED, _INTERRUPTED = 2, 130


def main(argv: list[str]) -> int:
    options = _parser().parse_intermixed_args(_with_domains_attached(argv))
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are small
    try:
        require_extra("learn")
        _learn(options)
    except (InputError, OSError) as error:
        print(f"fzn-adaptive learn: {printable(str(error))}", file=sys.stderr)
        return _FAILED
    except KeyboardInterrupt:
        print("\nInterrupted.", file=sys.stderr)
        return _INTERRUPTED
    return 0


def _learn(options: argparse.Namespace) -> None:
    # These need the extra.
    from fzn_adaptive.learning.indexicals import assessment, learner, library
    from fzn_adaptive.learning.indexicals.compiler import Compiler
    from fzn_adaptive.learning.indexicals.predicate import extract, include_name
    from fzn_adaptive.learning.indexicals.relation import relation_of
    from fzn_adaptive.learning.indexicals.spot_check import check_constant_calls

    name = options.predicate
    destination = library.Destination(name, options.out)
    files = [options.model, *options.data]
    predicate = extract(files, name, options.domains, Compiler(options.minizinc))
    if options.plot:
        from fzn_adaptive.learning.indexicals import plot

        plot.check_plot(options.plot, predicate)
    _progress(f"Listing the solutions of {name}")
    relation = relation_of(name, predicate.flatzinc, predicate.domains)
    if relation.is_listed:
        _progress(f"{len(relation.known)} solutions: each indexical is checked against all")
    else:
        _progress("Too many to list: the solver will prove each indexical")
    program = learner.learn(relation, options.seed, _progress, learner.BOXES)
    check_constant_calls(predicate, program, options.seed)
    _progress(f"Measuring on {assessment.FRESH_BOXES} fresh boxes")
    rough_before = relation.rough_hulls
    shares = assessment.assess(relation, predicate.flatzinc, program, options.seed)
    rough = relation.rough_hulls - rough_before
    destination.write(library.library_text(predicate, program))

    print("Operators, proved to keep every solution:")
    print(*map(printable, library.wrapped_notation(predicate, program)), sep="\n")
    print(f"\nShare of bounds-consistent pruning on {assessment.FRESH_BOXES} fresh boxes:")
    print(f"  learned operators  {shares.indexicals:6.1%}")
    print(f"  decomposition      {shares.decomposition:6.1%}")
    print(f"  both, as posted    {shares.together:6.1%}")
    if rough:
        print(f"  The hulls of {rough} boxes were not proved, so the true shares may be higher.")
    if shares.is_worthwhile:
        print("Worth using: they prune clearly more than the decomposition does alone.")
    else:
        print("Not worth using: they add little to what the decomposition prunes.")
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


def _progress(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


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
        description="Learn a bounds propagator for a MiniZinc predicate over integer variables, "
        "prove that it keeps every solution, and write it to learned/NAME.mzn as NAME_learned.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("model", type=Path, metavar="MODEL", help="the model that defines the predicate")
    add(
        "data",
        type=Path,
        nargs="*",
        default=[],
        metavar="DATA",
        help="data that it reads (.dzn, .json)",
    )
    add("--predicate", required=True, metavar="NAME", help="the predicate to learn")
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
