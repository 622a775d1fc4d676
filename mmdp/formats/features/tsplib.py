"""TSPLIB's coordinates in the plane, as items with unrounded Euclidean distances."""

import re
from typing import IO

import numpy as np

from mmdp.core.errors import InputError
from mmdp.formats.containers.text import text_chunks
from mmdp.formats.features.items import Items


def read(stream: IO[bytes], notices: set[str]) -> Items:
    """Items keep the file's numbers."""
    top, _, rest = "".join(text_chunks(stream, notices)).partition("NODE_COORD_SECTION")
    if not re.search(r"EDGE_WEIGHT_TYPE\s*:\s*(EUC|CEIL)_2D", top):
        raise InputError("of TSPLIB's coordinates, only EUC_2D and CEIL_2D are read")
    rows = np.array(rest.partition("EOF")[0].split(), float).reshape(-1, 3)
    notice = "the distances are not rounded to whole numbers, as TSPLIB's are"
    return Items(rows[:, 0].astype(int).tolist(), rows[:, 1:], rows[:, :0], [notice])
