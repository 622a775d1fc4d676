"""Hands the items of a table to an instance."""

from mmdp.core import items as core
from mmdp.core.instance import Instance
from mmdp.formats.features.items import Items
from mmdp.formats.notices import no_negative_distance
from mmdp.formats.options import ReadOptions


def item_instance(items: Items, name: str, options: ReadOptions) -> Instance:
    """The instance of the items in the metric `options.features`."""
    is_shifted = options.negate or options.subtract
    return core.Items.of(
        items.numbers,
        items.categories,
        str(options.features),
        name,
        items.labels,
        standardize=options.standardize,
        negate=options.negate,
        subtract=options.subtract,
        format="features",
        notices=items.notices + [no_negative_distance()] * (not is_shifted),
        reading=options.given(),
    )
