"""Progress and results in the terminal."""

import sys
import time
from collections.abc import Sequence
from datetime import timedelta

from rich import box
from rich.console import Console, JustifyMethod
from rich.table import Table
from rich.text import Text

from fzn_adaptive.bench import tables
from fzn_adaptive.bench.records import Check, Run, Validity
from fzn_adaptive.bench.scoring import Duel, Scores
from fzn_adaptive.bench.verdicts import Verdict
from fzn_adaptive.errors import printable

_NOTICE_ROWS = 10
_NOTICE_WIDTH = 200


class Progress:
    """One line per run on standard error, which reads as well in a batch job's log as live."""

    def __init__(self) -> None:
        self._total = self._done = 0
        self._began = 0.0

    def stage(self, noun: str, tasks: int, slots: int) -> None:
        self._total, self._done, self._began = tasks, 0, time.monotonic()
        pace = f"{slots} at a time" if slots else "waiting for workers"
        _say(f"{noun.capitalize()} to make: {tasks}, {pace}")

    def finished(self, record: Run | Check) -> None:
        self._done += 1
        left = (time.monotonic() - self._began) / self._done * (self._total - self._done)
        count = f"{self._done:>{len(str(self._total))}}/{self._total}"
        prefix = f"[{count}, ETA {timedelta(seconds=round(left))}] {record.instance}"
        if isinstance(record, Run):
            _say(f"{prefix}  {record.entrant}: {_answer(Verdict(record))}")
        elif record.validity is not Validity.VALID or self._done % 25 == 0:
            _say(f"{prefix}  {record.validity}")

    def warn(self, message: str) -> None:
        _say(f"warning: {message}")


def print_report(scores: Scores, *, details: bool) -> None:
    # Tables are never squeezed: a cut-off name or number is worse than a wrapped line.
    console = Console(width=10_000, highlight=False)
    _print_notices(console, tables.wrong_answers(scores), "bold red", limit=None)
    if details:
        console.print(_details(scores))
    console.print(_text(tables.summary(scores)))
    if scores.heats:
        headings = [heading for heading, _ in tables.RANKING_COLUMNS.values()]
        ranking = _table("Entrant", headings)
        for row in tables.ranking_rows(scores):
            ranking.add_row(*map(_text, row))
        console.print(ranking)
    if len(scores.ranking) > 1:
        console.print(*_head_to_head(scores))
    for notices in tables.other_notices(scores):
        _print_notices(console, notices, "bold", limit=None if details else _NOTICE_ROWS)


def _say(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), style)


def _table(corner: str, headings: Sequence[str], justify: JustifyMethod = "right") -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    table.add_column(corner)
    for heading in headings:
        table.add_column(_text(heading), justify=justify)
    return table


def _answer(verdict: Verdict) -> str:
    run = verdict.run
    objective = "" if run.objective is None else f" {run.objective}"
    # Where the run was not closed, the telling time is that of its best solution.
    if run.solutions and not verdict.closed:
        return f"{verdict.status}{objective} at {run.solutions[-1].seconds:.2f} s"
    seconds = run.seconds if verdict.closed else run.wall_seconds
    return f"{verdict.status}{objective} in {seconds:.2f} s"


def _head_to_head(scores: Scores) -> list[Table]:
    order = [standing.entrant for standing in scores.ranking]
    shares = _table("Share against", order)
    error_free = _table("Without errors (instances)", order)
    for label in order:
        duels = [None if rival == label else scores.duel(label, rival) for rival in order]
        shares.add_row(_text(label), *(tables.percent(d.share) if d else "" for d in duels))
        error_free.add_row(_text(label), *(_error_free_share(d) if d else "" for d in duels))
    erred = any(verdict.erred for heat in scores.heats for verdict in heat.verdicts.values())
    return [shares, error_free] if erred else [shares]


def _error_free_share(duel: Duel) -> str:
    return f"{tables.percent(duel.error_free_share)} ({duel.error_free_instances:.4g})"


def _details(scores: Scores) -> Table:
    table = _table("Instance", scores.labels, "left")
    best = {
        verdict.run.key
        for heat in scores.heats
        for verdict in heat.verdicts.values()
        if tables.is_best(heat, verdict)
    }
    rows: dict[tuple[str, int], dict[str, Text]] = {}
    for verdict in sorted(scores.verdicts, key=lambda verdict: verdict.run.key):
        run = verdict.run
        style = "red" if verdict.erred else "green" if run.key in best else ""
        cell = _text(("* " if run.key in best else "  ") + _answer(verdict), style)
        rows.setdefault((run.instance, run.seed), {})[run.entrant] = cell
    for (instance, seed), cells in rows.items():
        name = _text(tables.heat_name(scores, instance, seed))
        table.add_row(name, *(cells.get(label, "") for label in scores.labels))
    return table


def _print_notices(
    console: Console, notices: tables.Notices, style: str, limit: int | None
) -> None:
    if not notices.rows:
        return
    console.print(_text(f"{notices.title}: {len(notices.rows)}", style))
    for instance, entrant, text in notices.rows[:limit]:
        console.print(_text(f"  {instance}  {entrant}: {text[:_NOTICE_WIDTH]}"))
    if limit and len(notices.rows) > limit:
        console.print(f"  and {len(notices.rows) - limit} more, shown by --details")
    console.print()
