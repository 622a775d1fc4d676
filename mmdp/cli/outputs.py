"""The files that `mmdp solve` writes. They are checked before the search, not after it."""

from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING

from mmdp.cli.console import notice
from mmdp.cli.live import showing_status
from mmdp.core.errors import InputError
from mmdp.core.files import WORKBOOK_SUFFIXES, is_stream, require_writable

if TYPE_CHECKING:
    from mmdp.core.instance import Instance
    from mmdp.core.result import Result

_TABLES = (".csv", ".tsv", ".xlsx")
_PICTURES = (".png", ".svg", ".pdf")
_SHEET_ROWS = 2**20


@dataclass(frozen=True)
class Outputs:
    """The paths given to --out, --table and --plot."""

    out: Path | None
    table: Path | None
    plot: Path | None

    def check(self, *inputs: Path) -> None:
        """Refuse a file that cannot be written, or that should not be."""
        paths = [path for path in (self.out, self.table, self.plot) if path]
        for path, source in product(paths, inputs):
            require_writable(path, spare=source)
        files = [path.resolve() for path in paths if not is_stream(path)]
        if twice := [path for path in files if files.count(path) > 1]:
            raise InputError("is named for two outputs; give each its own file", twice[0])
        if self.table and not is_stream(self.table):
            _require_suffix("--table", self.table, _TABLES)
        if self.plot:
            _require_suffix("--plot", self.plot, _PICTURES)
        if self.out:
            _check_json_name(self.out)

    def check_size(self, n: int) -> None:
        """Refuse a workbook that cannot hold a row for each of n elements."""
        if self.table and self.table.suffix.lower() == ".xlsx" and n >= _SHEET_ROWS:
            cause = f"a sheet holds {_SHEET_ROWS - 1:,} elements at most; use .csv"
            raise InputError(cause, self.table)

    def explain(self, result: "Result", instance: "Instance") -> None:
        """Write the table and the plot, where they are asked for."""
        if self.table:
            with showing_status("writing the table"):
                from mmdp.explain.table import write_table

                write_table(result, instance, self.table)
        if self.plot:
            with showing_status("drawing"):
                from mmdp.explain.plot import write_plot

                write_plot(result, instance, self.plot)


def _require_suffix(flag: str, path: Path, suffixes: tuple[str, ...]) -> None:
    if path.suffix.lower() not in suffixes:
        choices = f"{', '.join(suffixes[:-1])} or {suffixes[-1]}"
        raise InputError(f"the name of a file for {flag} ends in {choices}", path)


def _check_json_name(path: Path) -> None:
    from mmdp.formats.containers.source import kind_of, peek

    suffix = path.suffix.lower()
    if path.is_file() and not is_stream(path):
        with path.open("rb") as file:
            kind, start = kind_of(file), peek(file, 1)
        if kind in ("xlsx", "xls") or (suffix in WORKBOOK_SUFFIXES and start not in b"{"):
            cause = "is a workbook, which --out would replace with JSON"
            raise InputError(f"{cause}; for a spreadsheet, give --table a new file", path)
    if suffix in _TABLES + WORKBOOK_SUFFIXES:
        notice(f"--out writes JSON, also to {path}; for a spreadsheet, use --table")
    elif suffix in _PICTURES:
        notice(f"--out writes JSON, also to {path}; for a picture, use --plot")
