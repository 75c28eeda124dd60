"""`fzn-adaptive bench`: compare solvers in the style of the MiniZinc Challenge."""

import argparse
import sys
from pathlib import Path

from fzn_adaptive.bench.campaign import Plan, run_campaign
from fzn_adaptive.bench.driver import Driver
from fzn_adaptive.bench.entrants import Entrant
from fzn_adaptive.bench.instances import find_instances, matches
from fzn_adaptive.bench.journal import read_results
from fzn_adaptive.bench.records import Limits
from fzn_adaptive.bench.scoring import Scores
from fzn_adaptive.bench.tables import write_csv_files
from fzn_adaptive.cli import arguments
from fzn_adaptive.errors import InputError, printable
from fzn_adaptive.extras import require_extra

_WRONG_ANSWER, _FAILED, _INTERRUPTED = 1, 2, 130


def main(argv: list[str]) -> int:
    parser = _parser()
    options = parser.parse_args(argv)
    if bool(options.instances) != bool(options.solver):
        parser.error("give INSTANCES and --solver to run, or neither to report on --out")
    try:
        require_extra("bench")
        return _bench(options)
    except (InputError, OSError) as error:
        print(f"fzn-adaptive bench: {printable(str(error))}", file=sys.stderr)
        return _FAILED
    except KeyboardInterrupt:
        print("\nInterrupted. Finished runs are kept: run again to resume.", file=sys.stderr)
        return _INTERRUPTED


def _bench(options: argparse.Namespace) -> int:
    from fzn_adaptive.bench import page, terminal  # they need the extra

    left_out = run_campaign(_plan(options), terminal.Progress()) if options.instances else 0
    scores = Scores.of(read_results(options.out), options.only, options.compare)
    write_csv_files(scores, options.out)
    page.write_page(scores, options.out / "report.html")
    terminal.print_report(scores, details=options.details)
    print(printable(f"Report: {options.out / 'report.html'}"))
    if left_out:
        print(f"Tasks left out: {left_out}. Run again to retry them.", file=sys.stderr)
        return _FAILED
    return _WRONG_ANSWER if any(verdict.wrong for verdict in scores.verdicts) else 0


def _plan(options: argparse.Namespace) -> Plan:
    found = find_instances(options.instances, _warn)
    instances = [i for i in found if matches(i.name, options.only)]
    if not instances:
        raise InputError(f"no instance matches {' or '.join(options.only)}")
    return Plan(
        folder=options.out,
        instances=instances,
        entrants=[Entrant.parse(text) for text in options.solver],
        referee=Entrant.parse(options.referee),
        driver=Driver.find(options.minizinc),
        time_limit=options.time_limit,
        memory_limit=options.memory_limit,
        seeds=options.seeds,
        jobs=options.jobs,
        cluster=options.cluster,
        flat_cache=options.flat_cache and options.flat_cache.absolute(),
        keep_solutions=options.keep_solutions,
        redo=options.redo,
    )


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fzn-adaptive bench",
        description="Race MiniZinc solvers, check their answers, and score them as the MiniZinc "
        "Challenge does. Runs that --out already holds are not repeated. With only --out, nothing "
        "is run and the report is made again.",
        allow_abbrev=False,
    )
    parser.add_argument(
        "instances",
        nargs="?",
        type=Path,
        metavar="INSTANCES",
        help="a folder with one folder per problem, a CSV list, or one model",
    )
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="results folder")
    parser.add_argument(
        "--only",
        action="append",
        default=[],
        metavar="PATTERN",
        help="run and report only instances with this in their name (repeatable; * is a wildcard)",
    )
    _add_run_options(parser)
    report = parser.add_argument_group("reporting")
    report.add_argument(
        "--compare",
        action="append",
        default=[],
        metavar="LABEL",
        help="score only these entrants (repeatable)",
    )
    report.add_argument(
        "--details", action="store_true", help="print each instance's results side by side"
    )
    return parser


def _add_run_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("running").add_argument
    add(
        "--solver",
        action="append",
        metavar='"[LABEL=]SOLVER [FLAGS]"',
        help="an entrant: a solver's name or .msc file, and its flags (repeatable)",
    )
    add(
        "--time-limit",
        type=arguments.seconds,
        metavar="SECONDS",
        help=f"per run, flattening included (default: as in DIR, or {Limits.time_limit})",
    )
    add(
        "--memory-limit",
        type=arguments.count,
        metavar="MIB",
        help=f"per run (default: as in DIR, or {Limits.memory_limit})",
    )
    add("--seeds", type=arguments.count, default=1, metavar="N", help="run with the seeds 1 to N")
    add(
        "--jobs",
        type=arguments.count,
        default=1,
        metavar="N",
        help="runs at a time on this machine",
    )
    add("--cluster", metavar="ADDRESS", help="run on this Dask scheduler's workers instead")
    add("--flat-cache", type=Path, metavar="DIR", help="keep flattened models here, and reuse them")
    add("--keep-solutions", action="store_true", help="store the values of every solution")
    add("--redo", action="store_true", help="replace these solvers' results on these instances")
    add("--minizinc", default="minizinc", metavar="PATH", help="the MiniZinc driver")
    add(
        "--referee",
        default="gecode -G std",
        metavar='"SOLVER [FLAGS]"',
        help="the solver that checks solutions (default: %(default)s)",
    )


def _warn(line: str) -> None:
    print(f"fzn-adaptive bench: warning: {printable(line)}", file=sys.stderr)
