"""One HTML page that needs no network."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from plotly.offline import get_plotlyjs  # type: ignore[import-untyped]

from fzn_adaptive.ending import Ending
from fzn_adaptive.files import check_writable, write_atomically
from fzn_adaptive.report import charts
from fzn_adaptive.report.naming import model_title
from fzn_adaptive.report.recorder import Recorder

_MOST_CULPRITS = 20


class Page:
    """All that is slow happens before the search: MiniZinc leaves little time after a signal."""

    def __init__(self, path: str) -> None:
        check_writable(path)
        self._path = path
        loader = FileSystemLoader(Path(__file__).with_name("assets"))
        environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined)
        self._template = environment.get_template("run.html")
        self._plotly = get_plotlyjs()

    def write(self, recorder: Recorder, ending: Ending) -> None:
        recorder.sample(is_last=True)
        solver = recorder.solver
        text = self._template.render(
            solver=solver,
            title=model_title(solver.model),
            ending=ending.value[0].upper() + ending.value[1:],
            is_unanswered=not any(arm.solutions for arm in solver.arms().values())
            and not solver.complete,
            seconds=recorder.samples[-1].seconds,
            counts=solver.counts(),
            figures=charts.figures(recorder),
            culprits=recorder.culprits(_MOST_CULPRITS),
            choices={
                thread: worker.controller.choices
                for thread, worker in enumerate(solver.workers, 1)
                if worker.controller and worker.controller.choices
            },
            plotly=self._plotly,
        )
        write_atomically(self._path, text.encode(errors="backslashreplace"))
