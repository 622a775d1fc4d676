"""Named sets of instances. The paper's sets are all originals or all stand-ins, never a mix."""

from dataclasses import dataclass

from mmdp.catalog.names import NUMBERS, PAPER_SIZES, Entry, Family, entries
from mmdp.catalog.originals import is_installed
from mmdp.core.errors import InputError, did_you_mean

_PAPER_NUMBERS = {"paper-preliminary": range(1, 4), "paper-final": NUMBERS}
_LAI_HAO_SIZES = {"lai-hao": (3000, 5000), "lai-hao-3000": (3000,), "lai-hao-5000": (5000,)}
SET_NAMES = (*_PAPER_NUMBERS, *_LAI_HAO_SIZES)


@dataclass(frozen=True)
class InstanceSet:
    """Catalog names, and a phrase for a table's caption that says what they are."""

    names: tuple[str, ...]
    description: str


def resolve_set(name: str) -> InstanceSet:
    """The instances that a set's name means on this machine."""
    if name in _LAI_HAO_SIZES:
        chosen = entries(Family.LAI_HAO, _LAI_HAO_SIZES[name])
        return _described(chosen, "instances of Lai and Hao, rebuilt exactly")
    if name not in _PAPER_NUMBERS:
        hint = did_you_mean(name, SET_NAMES)
        raise InputError(f"unknown set '{name}'{hint}; choose from {', '.join(SET_NAMES)}")
    # One choice for both sets, so that the paper's four tables are all on the same data.
    if all(map(is_installed, entries(Family.ORIGINAL, PAPER_SIZES))):
        family, what = Family.ORIGINAL, "original instances of Martí and Sandoya"
    else:
        family, what = Family.STAND_IN, "stand-ins by the paper's recipe, not the originals"
    return _described(entries(family, PAPER_SIZES, _PAPER_NUMBERS[name]), what)


def _described(chosen: list[Entry], what: str) -> InstanceSet:
    return InstanceSet(tuple(entry.name for entry in chosen), f"{len(chosen)} {what}")
