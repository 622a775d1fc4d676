"""When sparse rows are searched better than a full matrix. This imports neither Numba nor SciPy."""

import math

FEWEST_ELEMENTS = 250  # up to here a full matrix is searched in no time, and a proof may follow
_SHARE = 1 / 64  # of a row; with more neighbours, a vector pass over all of it is as quick


def most_sparse_entries(n: int) -> float:
    """Up to how many entries other than 0 an n × n matrix is better searched as rows.

    With up to about √n neighbours, good subsets differ in separate pieces, which can be spliced.
    """
    return n * max(math.sqrt(n), _SHARE * n)
