"""The notices that depend on what is to be chosen, and the choice of those to show."""

from mmdp.core.constraints import Constraints
from mmdp.core.errors import spelt
from mmdp.core.instance import Instance

NO_NEGATIVE = "no distance is negative"
ABSENT_NUMBERS = "numbers that no row names count as elements"
STATED_SIZE = "the file states a subset size"


def no_negative_distance() -> str:
    """Why the answer may be everybody, and the remedies."""
    return (
        f"{NO_NEGATIVE}, so the best subset may hold most elements or all. For a smaller one, "
        f"give {spelt('size')}, or count only what is above average with "
        f"{spelt('subtract', 'mean')}; {spelt('negate', True)} with that seeks low values instead"
    )


def notices_for(instance: Instance, constraints: Constraints | None) -> tuple[str, ...]:
    """The notices to show before a search under `constraints`, or with None, before none."""
    is_min = constraints is not None and constraints.objective == "min"
    is_sized = is_min or (constraints is not None and constraints.caps_size)
    needless = (NO_NEGATIVE, STATED_SIZE) if is_sized else ()
    shown = [notice for notice in instance.notices if not notice.startswith(needless)]
    seeks_variety = instance.kind == "items" and "negate" not in instance.reading
    if constraints and seeks_variety and not is_min:
        shown.append(
            "the highest sum of distances picks items at the edges of the data, even ones that "
            f"are alike; for a sample that covers all of it, use {spelt('objective', 'min')}"
        )
    return tuple(shown)
