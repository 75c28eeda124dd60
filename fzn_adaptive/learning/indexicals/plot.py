"""A picture of a binary predicate's solutions, and of the bounds that were learned for it."""

import io
from itertools import pairwise, product
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fzn_adaptive.errors import InputError
from fzn_adaptive.files import check_writable, write_atomically
from fzn_adaptive.learning.indexicals.predicate import Predicate
from fzn_adaptive.learning.indexicals.program import Boxes, Program, boxes_of
from fzn_adaptive.learning.indexicals.relation import Relation

_FORMATS = ("png", "svg", "pdf")
_CELLS = 40  # per axis, where the solutions are not listed
_CURVE_POINTS = 1000
_STYLES = (("#0072b2", "-"), ("#56b4e9", "-"), ("#d55e00", "--"), ("#e69f00", "--"))


def check_plot(path: Path, predicate: Predicate) -> None:
    if len(predicate.domains) != 2:
        count = len(predicate.domains)
        raise InputError(f"--plot draws two variables, and '{predicate.name}' has {count}")
    if _format(path) not in _FORMATS:
        raise InputError(f"--plot {path}: the name must end in .png, .svg or .pdf")
    check_writable(path)


def write_plot(path: Path, predicate: Predicate, relation: Relation, program: Program) -> None:
    with matplotlib.rc_context({"text.parse_math": False, "svg.fonttype": "none"}):
        figure = _figure(predicate, relation, program)
        picture = io.BytesIO()
        figure.savefig(picture, format=_format(path), dpi=130)
    write_atomically(path, picture.getvalue())


def _format(path: Path) -> str:
    return path.suffix[1:].lower()


def _figure(predicate: Predicate, relation: Relation, program: Program) -> Figure:
    figure = Figure(figsize=(7, 7), layout="constrained")
    axes = figure.subplots()
    names = predicate.variables
    points = relation.known if relation.is_listed else _spread_solutions(relation)
    label = f"{len(points)} solutions" if relation.is_listed else "a sample of the solutions"
    widest = max(high - low + 1 for low, high in predicate.domains)
    size = min(max(200 / widest, 1.5), 10)
    axes.plot(points[:, 0], points[:, 2], ".", color="0.55", ms=size, label=label, rasterized=True)
    for side, (colour, dashes) in enumerate(_STYLES):
        bounded, other = side // 2, 1 - side // 2
        label = f"{'max' if side % 2 else 'min'} of {names[bounded]}, given {names[other]}"
        axes.plot(*_curve(program, side), dashes, color=colour, linewidth=1.6, label=label)
    for axis, name, (low, high) in zip(
        (axes.xaxis, axes.yaxis), names, predicate.domains, strict=True
    ):
        axis.set_label_text(name)
        axis.set_major_locator(MaxNLocator(integer=True))
        margin = max((high - low) / 50, 0.5)
        (axes.set_xlim if axis is axes.xaxis else axes.set_ylim)(low - margin, high + margin)
    axes.set_title(f"{predicate.name}: solutions and learned bounds")
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return figure


def _curve(program: Program, side: int) -> Boxes:
    """The bound for each value of the other variable, as a row of x and a row of y."""
    bounded, other = side // 2, 1 - side // 2
    ends = program.lows[other], program.highs[other]
    values = np.unique(np.linspace(*ends, _CURVE_POINTS).round().astype(np.int64))
    boxes = np.tile(program.box, (len(values), 1))
    boxes[:, 2 * other], boxes[:, 2 * other + 1] = values, -values
    bounds = program.apply(boxes)[:, side] * (-1 if side % 2 else 1)
    return np.array([values, bounds] if bounded else [bounds, values])


def _spread_solutions(relation: Relation) -> Boxes:
    lows, highs = relation.domains[::2], -relation.domains[1::2]
    cuts = np.linspace(lows, highs + 1, _CELLS + 1).astype(np.int64).T
    cells = product(*(pairwise(np.unique(axis)) for axis in cuts))
    boxes = (boxes_of([x[0], y[0]], [x[1] - 1, y[1] - 1]) for x, y in cells)
    return np.vstack([relation.known[:1], *map(relation.extremes, boxes)])
