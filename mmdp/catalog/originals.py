"""Where the original instances of Martí and Sandoya are kept once they are fetched."""

import os
from pathlib import Path

from mmdp.catalog.names import Entry, Family


def originals_folder() -> Path:
    """`originals` under $MMDP_HOME, which defaults to `mmdp` in the user's data folder."""
    if home := os.environ.get("MMDP_HOME"):
        return Path(home).expanduser() / "originals"
    data = os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share"
    return Path(data) / "mmdp" / "originals"


def original_path(entry: Entry) -> Path:
    """The file that holds this original, if it is installed."""
    return originals_folder() / f"{entry.name}.txt"


def must_be_fetched(entry: Entry) -> bool:
    """Whether this is an original that is not installed."""
    # Path.is_file would raise where the folder may not be entered.
    return entry.family is Family.ORIGINAL and not os.path.isfile(original_path(entry))  # noqa: PTH113
