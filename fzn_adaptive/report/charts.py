"""The report's figures, as Plotly takes them. No text in them comes from the user."""

from collections import Counter
from itertools import cycle, pairwise
from typing import Any

import numpy as np

from fzn_adaptive.report.recorder import Recorder, Sample
from fzn_adaptive.search.effort import ArmTotals
from fzn_adaptive.search.solver import Solver
from fzn_adaptive.selectors.advisors import ADVISORS, voting_weights

Figure = dict[str, Any]

# Paul Tol's muted colours and four more, chosen with colour-blind readers in mind.
_COLOURS = (
    *("#332288", "#88ccee", "#44aa99", "#117733", "#999933", "#ddcc77"),
    *("#cc6677", "#882255", "#aa4499", "#777777", "#ee7733", "#0077bb", "#000000"),
)
_WINDOWS = 30
_MOST_POINTS = 3000
_NOTHING = ArmTotals()
_SECONDS = {"title": {"text": "Seconds"}, "rangemode": "tozero"}


def figures(recorder: Recorder) -> dict[str, Figure]:
    """Those that have something to show."""
    samples, solver = recorder.samples, recorder.solver
    drawn = {
        "objective": _objective(samples),
        "shares": _shares(samples),
        "rewards": _rewards(samples),
        "depths": _depths(solver),
        "clusters": _clusters(solver),
        "advisors": _advisors(solver),
    }
    return {name: figure for name, figure in drawn.items() if figure["data"]}


def _figure(traces: list[Figure], xaxis: Figure, y_title: str, **yaxis: object) -> Figure:
    layout = {"xaxis": xaxis, "yaxis": {"title": {"text": y_title}, "automargin": True, **yaxis}}
    return {"data": traces, "layout": layout | {"showlegend": True}}


def _objective(samples: list[Sample]) -> Figure:
    series = {"objective": [s.best for s in samples], "bound": [s.bound for s in samples]}
    traces = [
        {
            "name": name,
            "x": [sample.seconds for sample in samples],
            "y": values,
            "mode": "lines+markers",
            "marker": {"size": [0] * (len(samples) - 1) + [7]},
            "line": {"shape": "hv", "color": colour},
        }
        for (name, values), colour in zip(series.items(), (_COLOURS[0], _COLOURS[6]), strict=True)
        if any(value is not None for value in values)
    ]
    return _figure(traces, _SECONDS, "Objective", hoverformat=".12~r")


def _windows(samples: list[Sample]) -> list[tuple[float, dict[str, ArmTotals]]]:
    """What each arm did in each stretch of time in which there was work."""
    width = (samples[-1].seconds - samples[0].seconds) / _WINDOWS or 1
    ends = {(sample.seconds - samples[0].seconds) // width: sample for sample in samples}
    windows = []
    for before, after in pairwise([samples[0]._replace(arms={}), *ends.values()]):
        done = {
            name: ArmTotals._make(np.subtract(totals, before.arms.get(name, _NOTHING)).tolist())
            for name, totals in after.arms.items()
        }
        if any(totals.work for totals in done.values()):
            windows.append((after.seconds, done))
    return windows


def _by_arm(samples: list[Sample], field: str, **style: object) -> list[Figure]:
    windows = _windows(samples)
    traces = []
    used = [name for name, totals in samples[-1].arms.items() if totals.work]
    for name, colour in zip(used, cycle(_COLOURS), strict=False):
        done = [arms.get(name, _NOTHING) for _, arms in windows]
        means = [totals.rewards / totals.turns if totals.turns else None for totals in done]
        values = [totals.work for totals in done] if field == "work" else means
        if any(totals.work for totals in done):
            times = [seconds for seconds, _ in windows]
            line = {"color": colour, "width": 0 if field == "work" else 2}
            trace = {"name": name, "x": times, "y": values, "line": line, "fillcolor": colour}
            traces.append(trace | style)
    return traces


def _shares(samples: list[Sample]) -> Figure:
    traces = _by_arm(samples, "work", stackgroup="work", groupnorm="percent", mode="lines")
    return _figure(traces, _SECONDS, "Share of the work", ticksuffix="%", range=[0, 100])


def _rewards(samples: list[Sample]) -> Figure:
    traces = _by_arm(samples, "reward", mode="lines+markers", connectgaps=True, marker={"size": 4})
    return _figure(traces, _SECONDS, "Mean reward", rangemode="tozero")


def _depths(solver: Solver) -> Figure:
    nodes: dict[str, Counter[int]] = {}
    for worker in solver.workers:
        bandits = worker.controller.bandits if worker.controller else None
        for depth, counts in enumerate(bandits.nodes_by_depth() if bandits else (), 1):
            for level, count in counts.items():
                nodes.setdefault(level, Counter())[depth] += count
    traces = [
        {
            "name": level,
            "type": "bar",
            "x": list(at),
            "y": list(at.values()),
            "marker": {"color": c},
        }
        for (level, at), c in zip(nodes.items(), cycle(_COLOURS[1::2]), strict=False)
        if any(at.values())
    ]
    figure = _figure(traces, {"title": {"text": "Depth"}}, "Share of the nodes", ticksuffix="%")
    figure["layout"] |= {"barmode": "stack", "barnorm": "percent"}
    return figure


def _clusters(solver: Solver) -> Figure:
    """Those of the first thread that has any."""
    controllers = [worker.controller for worker in solver.workers if worker.controller]
    found = next(
        (controller.classification for controller in controllers if controller.classification), None
    )
    traces = []
    for cluster, name in enumerate(("low", "mid", "high") if found else ()):
        assert found
        members = found.features[found.clusters.labels == cluster]
        points = members[:: len(members) // _MOST_POINTS + 1].round(4)
        marker = {"color": _COLOURS[3 * cluster], "size": 5, "opacity": 0.5}
        trace = {"x": points[:, 0].tolist(), "y": points[:, 3].tolist(), "marker": marker}
        traces.append(trace | {"name": f"{name}: {len(members):,}", "mode": "markers"})
    xaxis = {"title": {"text": "Revisions that removed a value"}, "tickformat": ".1~%"}
    return _figure(traces, xaxis, "Those where maxRPC did", tickformat=".1~%")


def _advisors(solver: Solver) -> Figure:
    weights = solver.profile.advisors if solver.profile else {}
    votes = voting_weights(weights)
    names = sorted(weights, key=weights.__getitem__, reverse=True)
    groups = {"votes": _COLOURS[0], "does not vote": "#bbbbbb"}
    traces = []
    for label, colour in groups.items():
        own = [name for name in names if (votes[ADVISORS[name]] > 0) == (label == "votes")]
        if own:
            bars = {"x": own, "y": [weights[name] for name in own], "marker": {"color": colour}}
            traces.append(bars | {"name": label, "type": "bar"})
    return _figure(traces, {"automargin": True, "tickangle": -50, "dtick": 1}, "Weight")
