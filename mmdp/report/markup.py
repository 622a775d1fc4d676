"""Writes tables as Markdown, CSV and LaTeX. In each, users' text stays text."""

import re
import textwrap
import unicodedata
from collections.abc import Callable

from tabulate import tabulate

from mmdp.report.table import Table, printable


def _greek(letter: str) -> str:
    name = unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
    return f"$\\{name.title() if letter.isupper() else name.lower()}$"


_MARKDOWN_SPECIAL = re.compile(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])")
_FORMULA_START = re.compile(r"\s*[=+\-@]")
_LATEX = str.maketrans(
    {char: f"\\{char}" for char in "&%$#_{}"}
    | {char: f"{{{char}}}" for char in "[]*"}  # at a row's start they would modify the \\ before
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\textasciigrave{}",
        '"': r"\texttt{\char34}",
        "–": "--",
        "−": "$-$",
        "≤": r"$\leq$",
        "≥": r"$\geq$",
    }
    | {letter: _greek(letter) for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"}
)


def to_markdown(tables: list[Table]) -> str:
    """A section for each table."""
    blocks: list[str] = []
    for table in tables:
        blocks += [f"{'##' if blocks else '#'} {_markdown(table.title)}", _markdown(table.caption)]
        if cells := [[_markdown(cell) for cell in row] for row in table.cells()]:
            align = ["right" if numeric else "left" for numeric in table.numeric]
            blocks.append(
                tabulate(cells, table.headers, "pipe", colalign=align, disable_numparse=True)
            )
        if table.notes:
            blocks.append("\n".join(map(_markdown, table.notes)))
    return "\n\n".join(blocks) + "\n"


def to_csv(table: Table) -> str:
    """All the columns. An apostrophe keeps a spreadsheet from taking a name for a formula."""
    data = table.data.copy()
    for column in data.columns.difference(list(table.formats)):
        data[column] = [
            f"'{text}" if _FORMULA_START.match(text) else text
            for text in map(printable, data[column])
        ]
    return data.to_csv(index=False, float_format="%.10g", lineterminator="\n")


def to_latex(tables: list[Table]) -> str:
    """A booktabs float for each table, to `\\input` into a paper."""
    lines = [r"% Needs \usepackage{booktabs}."]
    for table in tables:
        columns, caption, header, body = _latex_parts(table)
        lines += [
            r"\begin{table}[htbp]",
            r"\centering",
            caption,
            rf"\begin{{tabular}}{{{columns}}}",
        ]
        lines += [*header, *body, r"\end{tabular}", r"\end{table}", ""]
    return "\n".join(lines)


def to_long_latex(table: Table) -> str:
    """A table that may run over several pages."""
    columns, caption, header, body = _latex_parts(table)
    lines = [
        r"% Needs \usepackage{booktabs,longtable}.",
        r"{\scriptsize\setlength{\tabcolsep}{2pt}",
    ]
    lines += [rf"\begin{{longtable}}{{{columns}}}", rf"{caption} \\", *header, r"\endfirsthead"]
    lines += [*header, r"\endhead", *body, r"\end{longtable}}", ""]
    return "\n".join(lines)


def _latex_parts(table: Table) -> tuple[str, str, list[str], list[str]]:
    def line(cells: list[str], write: Callable[[str], str] = _latex) -> str:
        return " & ".join(map(write, cells)) + r" \\"

    columns = "".join("r" if numeric else "l" for numeric in table.numeric)
    caption = _latex(" ".join([f"{table.title}.", table.caption, *table.notes]))
    header = [r"\toprule", line(table.headers, _stacked), r"\midrule"]
    return columns, rf"\caption{{{caption}}}", header, [*map(line, table.cells()), r"\bottomrule"]


def _stacked(header: str) -> str:
    lines = [_latex(line) for line in textwrap.wrap(header, 7, break_long_words=False)]
    return lines[0] if len(lines) == 1 else r"\shortstack[r]{" + r"\\".join(lines) + "}"


def _markdown(text: str) -> str:
    return _MARKDOWN_SPECIAL.sub(r"\\\g<0>", printable(text))


def _latex(text: str) -> str:
    return re.sub("-(?=-)", "-\0", printable(text)).translate(_LATEX).replace("\0", "{}")
