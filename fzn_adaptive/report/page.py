"""One HTML page that needs no network."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from plotly.offline import get_plotlyjs  # type: ignore[import-untyped]

from fzn_adaptive.ending import Ending
from fzn_adaptive.errors import printable
from fzn_adaptive.files import check_writable, write_atomically
from fzn_adaptive.options import NEIGHBOURHOODS, SMALL_MODELS
from fzn_adaptive.report import charts
from fzn_adaptive.report.costs import costs_of, culprits
from fzn_adaptive.report.naming import model_title
from fzn_adaptive.report.recorder import Recorder
from fzn_adaptive.search.solver import Solver

_MOST_CULPRITS, _MOST_LINES = 20, 5
_TREE_SEARCH = "Searching the whole problem"
_ACTIVITIES = {
    **dict.fromkeys((*NEIGHBOURHOODS, *SMALL_MODELS, "relax"), "Improving parts of a solution"),
    **dict.fromkeys(("probing", "core", "relaxation"), "Tightening the bound"),
    "local": "Local search",
}


class Page:
    """All that is slow happens before the search: MiniZinc leaves little time after a signal."""

    def __init__(self, path: str) -> None:
        check_writable(path)
        self._path = path
        loader = FileSystemLoader(Path(__file__).with_name("assets"))
        environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined)
        environment.filters["printable"] = printable
        self._template = environment.get_template("run.html")
        self._plotly = get_plotlyjs()

    def write(self, recorder: Recorder, ending: Ending) -> None:
        recorder.sample(is_last=True)
        solver = recorder.solver
        costs = costs_of(solver)
        if not recorder.is_metered:
            costs = costs._replace(treatments={})
        listings = recorder.source.listings(costs)
        failures, ticks = max(costs.failures.sum(), 1), max(costs.ticks.sum(), 1)
        lines = [
            (number, line) for number, listing in enumerate(listings) for line in listing.lines
        ]
        lines.sort(key=lambda found: -found[1].failures / failures - found[1].ticks / ticks)
        text = self._template.render(
            solver=solver,
            title=printable(model_title(solver.model)),
            ending=ending.value[0].upper() + ending.value[1:],
            is_unsatisfiable=ending is Ending.UNSATISFIABLE,
            best=recorder.samples[-1].best,
            bound=recorder.samples[-1].bound,
            solutions=sum(arm.solutions for arm in solver.arms().values()),
            seconds=recorder.samples[-1].seconds,
            loading_seconds=recorder.loading_seconds,
            counts=solver.counts(),
            activities=_activities(solver),
            listings=listings,
            costliest=[
                found for found in lines[:_MOST_LINES] if found[1].failures or found[1].ticks
            ],
            is_lowered=bool(costs.treatments),
            traced={"failures": failures, "ticks": ticks},
            culprits=culprits(solver, costs, _MOST_CULPRITS),
            figures=charts.figures(recorder),
            choices={
                thread: worker.controller.choices
                for thread, worker in enumerate(solver.workers, 1)
                if worker.controller and worker.controller.choices
            },
            plotly=self._plotly,
        )
        write_atomically(self._path, text.encode(errors="backslashreplace"))


def _activities(solver: Solver) -> list[tuple[str, float, int]]:
    """The arms in a modeller's terms: each kind's share of the work, and its solutions."""
    totals: dict[str, tuple[float, int]] = {}
    for arm, share, solutions in solver.shares():
        activity = _ACTIVITIES.get(arm, _TREE_SEARCH)
        work, found = totals.get(activity, (0, 0))
        totals[activity] = work + share, found + solutions
    used = [(activity, work, found) for activity, (work, found) in totals.items() if work or found]
    return sorted(used, key=lambda row: -row[1])
