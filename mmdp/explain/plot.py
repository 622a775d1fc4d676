"""Draws an answer: items as a scatter, a network as a network, and any other as its matrix."""

import warnings
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from mmdp.core.files import replacing
from mmdp.core.instance import Instance
from mmdp.core.items import Items
from mmdp.core.result import Result
from mmdp.explain.answer import Answer, printable
from mmdp.explain.matrix import draw_matrix
from mmdp.explain.names import place_names
from mmdp.explain.network import draw_network, suits_a_network
from mmdp.explain.scatter import draw_scatter

_STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # a name with $ in it is no formula
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "svg.fonttype": "none",  # the viewer draws the text, in any script
    "font.size": 9,
}


def write_plot(result: Result, instance: Instance, path: Path) -> None:
    """Write the picture in the format of the path's extension."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(), replacing(path) as file:
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        draw(result, instance).savefig(file, format=path.suffix[1:].lower())


def draw(result: Result, instance: Instance) -> Figure:
    """It never builds a full matrix."""
    answer = Answer.of(result, instance)
    figure = Figure(figsize=(11, 7.5), dpi=150, layout="constrained")
    figure.suptitle(_title(answer), fontsize=13)
    if isinstance(instance, Items):
        points = draw_scatter(figure, answer, instance)
    elif suits_a_network(answer):
        points = draw_network(figure, answer)
    else:
        points = draw_matrix(figure, answer)
    figure.legend(loc="outside lower center", ncols=5, frameon=False)
    if points:
        place_names(points)
    return figure


def _title(answer: Answer) -> str:
    instance, count = answer.instance, len(answer.subsets)
    noun = "items" if isinstance(instance, Items) else "elements"
    chosen = f"{len(answer.members):,} of {instance.n:,} {noun}"
    measure = "smallest distance" if answer.closest_pairs else "objective"
    value = f"{measure} {answer.subsets[0].value:.6g}"
    if count > 1:
        chosen, value = f"{count} subsets with {chosen}", f"the first with {value}"
    return f"{printable(instance.name, 36)}: {chosen}, {value}"
