"""The report as one HTML page that needs no network."""

import html
from itertools import accumulate
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from plotly.offline import get_plotlyjs  # type: ignore[import-untyped]

from fzn_adaptive.bench import tables
from fzn_adaptive.bench.records import Solution
from fzn_adaptive.bench.scoring import VIRTUAL_BEST, Heat, Scores, complete_points
from fzn_adaptive.bench.verdicts import Verdict
from fzn_adaptive.files import write_atomically

_ASSETS = Path(__file__).with_name("assets")
# Okabe and Ito's colours, which stay apart for colour-blind readers.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_DASHES = ("solid", "dash", "dashdot")
_CURVE_POINTS = 200

Trace = dict[str, Any]


def write_page(scores: Scores, path: Path) -> None:
    order = [standing.entrant for standing in scores.ranking]
    lines = {
        label: {
            "color": _COLOURS[index % len(_COLOURS)],
            "dash": _DASHES[index // len(_COLOURS) % len(_DASHES)],
        }
        for index, label in enumerate(scores.labels)
    }
    by_instance: dict[str, list[Heat]] = {}
    for heat in scores.heats:
        by_instance.setdefault(heat.instance, []).append(heat)
    curves = {name: _curves(heats, lines) for name, heats in by_instance.items()}
    curves = {name: traces for name, traces in curves.items() if traces}
    environment = Environment(
        loader=FileSystemLoader(_ASSETS), autoescape=True, undefined=StrictUndefined
    )
    page = environment.get_template("report.html").render(
        scores=scores,
        tables=tables,
        order=order,
        lines=lines,
        complete_points=complete_points,
        charts=[(name, _method(by_instance[name])) for name in curves],
        figures={
            "timeLimit": scores.results.limits.time_limit,
            "cactus": _cactus(scores, order, lines),
            "curves": list(curves.values()),
        },
        plotly=get_plotlyjs(),
    )
    write_atomically(path, page)


def _name(label: str) -> str:
    """Plotly reads tags and entities in a trace's name."""
    return html.escape(label, quote=False)


def _method(heats: list[Heat]) -> str:
    runs = (verdict.run for heat in heats for verdict in heat.verdicts.values())
    return next(run.method for run in runs if run.objective is not None)


def _cactus(scores: Scores, order: list[str], lines: dict[str, dict[str, str]]) -> list[Trace]:
    def trace(label: str, verdicts: list[Verdict], line: dict[str, str]) -> Trace:
        closed = sorted(
            (verdict.run.seconds, heat.weight)
            for verdict, heat in zip(verdicts, scores.heats, strict=True)
            if verdict.closed
        )
        counts = [round(count, 3) for count in accumulate(weight for _, weight in closed)]
        return {
            "name": _name(label),
            "x": [*(seconds for seconds, _ in closed), scores.results.limits.time_limit],
            "y": [*counts, counts[-1] if counts else 0],
            "mode": "lines",
            "line": {**line, "shape": "hv"},
        }

    traces = [
        trace(label, [heat.verdicts[label] for heat in scores.heats], lines[label])
        for label in order
    ]
    best = [heat.best() for heat in scores.heats]
    return [*traces, trace(VIRTUAL_BEST, best, {"color": "#777777", "dash": "dot"})]


def _curves(heats: list[Heat], lines: dict[str, dict[str, str]]) -> list[Trace]:
    return [
        _curve(verdict, lines[label])
        for heat in heats
        for label, verdict in heat.verdicts.items()
        if verdict.solved and verdict.run.objective is not None
    ]


def _curve(verdict: Verdict, line: dict[str, str]) -> Trace:
    """A step for each solution, up to the end of the run, which has a star if it was a proof."""
    run = verdict.run
    shown = _thinned(run.solutions)
    return {
        "name": _name(run.entrant),
        "x": [*(solution.seconds for solution in shown), run.seconds],
        "y": [*(solution.objective for solution in shown), run.objective],
        "mode": "lines+markers",
        "opacity": 0.85,
        "line": {**line, "shape": "hv", "width": 1.5},
        "marker": {
            "size": [4] * len(shown) + [11 if verdict.proved else 0],
            "symbol": ["circle"] * len(shown) + ["star"],
            "line": {"width": 0},
            "opacity": 1,
        },
    }


def _thinned(solutions: tuple[Solution, ...]) -> list[Solution]:
    """Keep the first solution and the last of each slice of time, so that the shape survives."""
    if len(solutions) <= _CURVE_POINTS:
        return list(solutions)
    step = solutions[-1].seconds / _CURVE_POINTS
    return [solutions[0], *{item.seconds // step: item for item in solutions[1:]}.values()]
