"""Loads .npy and Parquet files, checking the size that they declare before allocating it."""

import math
import warnings
from tokenize import TokenError
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy_format
from numpy.typing import NDArray

from mmdp.core.capacity import BYTES_AN_ENTRY, require_bytes, require_room
from mmdp.core.errors import InputError

_BYTES_A_VALUE = 24  # in Arrow, in the DataFrame and as a feature


def load_npy(stream: IO[bytes], notices: set[str]) -> NDArray:
    """The array of real numbers in `stream`. Pickled objects are never loaded."""
    try:
        with warnings.catch_warnings(action="ignore"):  # NumPy warns of headers that it mends
            shape, dtype = _header(stream)
            if dtype.kind not in "biuf":
                raise InputError(f"holds values of type {dtype}, not real numbers")
            require_room(math.isqrt(abs(math.prod(shape))), dtype.itemsize + BYTES_AN_ENTRY)
            stream.seek(0)
            array = npy_format.read_array(stream, allow_pickle=False)
    except InputError:
        raise
    except (ValueError, TypeError, SyntaxError, OverflowError, TokenError) as error:
        raise InputError(f"the .npy data is cut short or damaged ({error})") from None
    if stream.read(1):
        notices.add("the file goes on after its first array, and the rest is not used")
    return array


def _header(stream: IO[bytes]) -> tuple[tuple[int, ...], np.dtype]:
    major, _ = npy_format.read_magic(stream)
    read = npy_format.read_array_header_1_0 if major == 1 else npy_format.read_array_header_2_0
    shape, _, dtype = read(stream)
    return shape, dtype


def load_parquet(stream: IO[bytes]) -> Any:
    """The DataFrame in `stream`."""
    try:
        from pyarrow import ArrowException, parquet
    except ImportError:
        raise InputError("is a Parquet file, which needs pyarrow: pip install pyarrow") from None
    try:
        file = parquet.ParquetFile(stream)
        rows, columns = file.metadata.num_rows, file.metadata.num_columns
        require_bytes(rows * columns * _BYTES_A_VALUE, f"{rows:,} × {columns:,} values")
        return file.read(use_threads=False).to_pandas()
    except (ArrowException, OSError) as error:
        raise InputError(f"the Parquet data is cut short or damaged ({error})") from None
