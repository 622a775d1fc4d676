"""Works out where in the square each row of a grid belongs."""

import numpy as np
from numpy.typing import NDArray

from mmdp.core.errors import InputError
from mmdp.formats.layouts.grid import Grid
from mmdp.formats.numbers import EMPTY


class Placement:
    """The rows fill the square, or grow as a lower triangle, or shrink as an upper one.

    A triangle of k rows has k elements if it includes the diagonal, and k + 1 if it does not.
    """

    def __init__(self, grid: Grid, n: int | None, margin: int) -> None:
        self.grid = grid
        self.notices: list[str] = []
        self.lengths = np.array([len(values) for values in grid.values])
        self.shape = self._shape()
        height = len(self.lengths)
        if self.shape == "square":
            is_upper = all(np.isnan(row[:k]).all() for k, row in enumerate(grid.values))
            is_triangle = is_upper and self.lengths.max() == height
        else:
            is_upper, is_triangle = self.shape == "shrinking", self.lengths.max() == height
        if n is None and is_triangle and (margin or self.shape != "square"):
            n = height if self._includes_diagonal() else height + 1
        self.n = n or int(max(np.median(self.lengths), height if is_upper else 0))
        if (
            n is None
            and self.shape == "square"
            and min(grid.widths) >= height >= self.lengths.max()
        ):
            self.n = height
        lacks_a_row = height == self.n - 1 and (is_upper or self.shape == "growing")
        self.first_row = int(lacks_a_row and not is_upper)
        self.first_column = int(is_triangle and lacks_a_row and self.shape == "square")
        if self.shape == "square":
            self._require_full_rows()
        if height != self.n and not (lacks_a_row and self._fits_without_diagonal()):
            line = grid.lines[min(self.n, height - 1)]
            cause = f"the matrix has {height:,} rows for {self.n:,} columns"
            raise InputError(cause + ("; is it cut short?" if height < self.n else ""), line=line)

    def matrix(self) -> NDArray[np.float64]:
        """The square matrix. The grid's rows are given up as it fills."""
        matrix = np.empty((self.n, self.n))
        matrix[[0, -1]] = EMPTY
        for k in reversed(range(len(self.lengths))):
            values, row = self.grid.values.pop(), matrix[self.first_row + k]
            start = self.n - len(values) if self.shape == "shrinking" else self.first_column
            row[:] = EMPTY
            row[start : start + len(values)] = values
        return matrix

    def line_of(self, i: int, j: int) -> int | None:
        """The line of row i."""
        k = i - self.first_row
        return self.grid.lines[k] if 0 <= k < len(self.grid.lines) else None

    def _shape(self) -> str:
        """The shape that most rows follow. In a triangle, a row that does not is an error."""
        lengths, widths = self.lengths, np.array(self.grid.widths)
        steps = np.arange(len(lengths))
        expected = {
            "growing": max(steps, steps + 1, key=lambda rows: np.sum(rows == lengths)),
            "shrinking": max(
                steps[::-1], steps[::-1] + 1, key=lambda rows: np.sum(rows == lengths)
            ),
        }
        for shape, rows in expected.items():
            if (rows == lengths).all():
                return shape
        if widths.min() >= lengths.max():
            return "square"
        for rows in expected.values():
            if 2 * np.sum(rows == lengths) > len(lengths) + 1:
                k = int(np.argmax(rows != lengths))
                raise self._ragged(k, rows[k])
        return "square"

    def _ragged(self, k: int, expected: int) -> InputError:
        cause = f"has {self.lengths[k]:,} values, where {expected:,} are expected"
        return InputError(cause, line=self.grid.lines[k])

    def _require_full_rows(self) -> None:
        room = self.n - self.first_column
        has_empty_diagonal = np.isnan(self.grid.values[0][:1]).all()
        for k, (length, width) in enumerate(zip(self.lengths, self.grid.widths, strict=True)):
            if length > room or width < room - (has_empty_diagonal and k == self.n - 1):
                raise self._ragged(k, room)

    def _fits_without_diagonal(self) -> bool:
        if self.shape == "square" and not self.first_column:
            return all(np.isnan(row[: k + 1]).all() for k, row in enumerate(self.grid.values))
        return bool(self.lengths.max() == self.n - 1)

    def _includes_diagonal(self) -> bool:
        """For a triangle with neither names nor a size: zeros along its edge are the diagonal."""
        edges = {"growing": lambda k: -1, "shrinking": lambda k: 0, "square": lambda k: k}
        rows = self.grid.values
        edge = np.array(
            [
                row[edges[self.shape](k)]
                for k, row in enumerate(rows)
                if len(row) > k or self.shape != "square"
            ]
        )
        if not edge.any() or np.isinf(edge).all():
            return True
        if len(edge) > 1 and (edge == edge[0]).all():
            raise InputError(
                "the layout is ambiguous: this triangle may or may not include its diagonal. "
                "Give the number of elements on a first line",
                line=self.grid.lines[0],
            )
        self.notices.append(
            f"the triangle is taken to have no diagonal: {len(rows) + 1:,} elements"
        )
        return False
