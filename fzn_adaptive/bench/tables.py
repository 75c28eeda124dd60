"""The report's content as plain text and numbers, shared by the terminal, the page and the CSV."""

from dataclasses import asdict, dataclass
from pathlib import Path

from fzn_adaptive.bench.scoring import Duel, Heat, Scores, complete_points, incomplete_points
from fzn_adaptive.bench.sheets import write_rows
from fzn_adaptive.bench.verdicts import Verdict, beats

RANKING_COLUMNS = {
    "complete": ("Complete", "{:.2f}"),
    "incomplete": ("Incomplete", "{:.2f}"),
    "solved": ("Solved", "{:.4g}"),
    "closed": ("Closed", "{:.4g}"),
    "area": ("Area", "{:.3f}"),
    "par2": ("PAR2", "{:.2f}"),
    "wrong": ("Wrong", "{}"),
    "errors": ("Errors", "{}"),
    "unchecked": ("Unchecked", "{}"),
    "overruns": ("Overruns", "{}"),
}


@dataclass(frozen=True)
class Notices:
    title: str
    rows: list[tuple[str, str, str]]  # instance, entrant, what happened


def summary(scores: Scores) -> str:
    limits = scores.results.limits
    versions = sorted({scores.results.instances[heat.instance].minizinc for heat in scores.heats})
    seeds = len({heat.seed for heat in scores.heats})
    total = len(scores.results.instances)
    text = f"{scores.instance_count}" + (f" of {total}" if total != scores.instance_count else "")
    text += " instance" if total == 1 else " instances"
    text += f", {seeds} seeds" if seeds > 1 else ""
    text += f", {limits.time_limit:g} s and {limits.memory_limit} MiB per run"
    text += f", MiniZinc {' and '.join(versions)}." if versions else "."
    if scores.unscored_runs:
        text += f" Runs left unscored until every entrant has made them: {scores.unscored_runs}."
    return text


def ranking_rows(scores: Scores) -> list[list[str]]:
    rows = []
    for standing in [*scores.ranking, scores.virtual_best()] if scores.heats else []:
        values = asdict(standing)
        cells = [
            "" if values[name] is None else form.format(values[name])
            for name, (_, form) in RANKING_COLUMNS.items()
        ]
        rows.append([standing.entrant, *cells])
    return rows


def percent(share: float | None) -> str:
    return "-" if share is None else f"{share:.1%}"


def error_free_text(duel: Duel, instance_count: int) -> str:
    if not beats(duel.error_free_instances, float(instance_count)):
        return ""
    return f"{percent(duel.error_free_share)} on {duel.error_free_instances:.4g} error-free"


def wrong_answers(scores: Scores) -> Notices:
    return _notices(scores, "Wrong answers", [(v, v.wrong) for v in scores.verdicts])


def other_notices(scores: Scores) -> list[Notices]:
    groups = {
        "Disputed answers": [(v, v.disputed) for v in scores.verdicts],
        "Errors": [(v, v.run.error) for v in scores.verdicts],
        "Unchecked solutions": [(v, v.unchecked) for v in scores.verdicts],
        "Overruns": [(v, _overrun(v)) for v in scores.verdicts],
    }
    notices = [_notices(scores, title, entries) for title, entries in groups.items()]
    return [group for group in notices if group.rows]


def heat_name(scores: Scores, instance: str, seed: int) -> str:
    several = any(verdict.run.seed != seed for verdict in scores.verdicts)
    return f"{instance} (seed {seed})" if several else instance


def is_best(heat: Heat, verdict: Verdict) -> bool:
    """Is this answer as good as any in the heat, time aside?"""
    best = heat.best()
    return verdict.solved and verdict.closed == best.closed and not beats(best.cost, verdict.cost)


def write_csv_files(scores: Scores, folder: Path) -> None:
    standings = [*scores.ranking, scores.virtual_best()] if scores.heats else []
    write_rows(folder / "ranking.csv", [asdict(standing) for standing in standings])
    order = [standing.entrant for standing in scores.ranking]
    duels = [
        {"entrant": label, "rival": rival, **asdict(scores.duel(label, rival))}
        for label in order
        for rival in order
        if rival != label
    ]
    write_rows(folder / "head-to-head.csv", duels)
    heats = {(heat.instance, heat.seed): heat for heat in scores.heats}
    verdicts = sorted(scores.verdicts, key=lambda verdict: (not verdict.wrong, verdict.run.key))
    rows = [_run_row(v, heats.get((v.run.instance, v.run.seed))) for v in verdicts]
    write_rows(folder / "runs.csv", rows)


def _run_row(verdict: Verdict, heat: Heat | None) -> dict[str, object]:
    run = verdict.run
    return {
        **run.key._asdict(),
        "method": run.method,
        "status": verdict.status,
        "objective": run.objective,
        "seconds": run.seconds,
        "first_solution_seconds": run.solutions[0].seconds if run.solutions else None,
        "best_solution_seconds": run.solutions[-1].seconds if run.solutions else None,
        "solutions": len(run.solutions),
        "flatten_seconds": run.flatten_seconds,
        "overrun_seconds": run.overrun_seconds,
        "memory_mib": run.memory_mib,
        "complete": heat.points(run.entrant, complete_points) if heat else None,
        "incomplete": heat.points(run.entrant, incomplete_points) if heat else None,
        "area": heat.area(run.entrant) if heat else None,
        "wrong": verdict.wrong,
        "disputed": verdict.disputed,
        "unchecked": verdict.unchecked,
        "error": run.error,
    }


def _overrun(verdict: Verdict) -> str:
    run = verdict.run
    late = f"late solutions not counted: {run.late_solutions}" if run.late_solutions else ""
    over = f"ended {run.overrun_seconds:.1f} s after the limit" if verdict.overran else ""
    return "; ".join(filter(None, [over, late]))


def _notices(scores: Scores, title: str, entries: list[tuple[Verdict, str]]) -> Notices:
    rows = [
        (heat_name(scores, verdict.run.instance, verdict.run.seed), verdict.run.entrant, text)
        for verdict, text in entries
        if text
    ]
    return Notices(title, sorted(rows))
