"""Writes tables as LaTeX that fits the width of the text. Users' text stays text."""

import re
import textwrap
import unicodedata
from itertools import groupby

from mmdp.report.table import Table, printable

_TEXT_POINTS = 345  # the width of the standard article class; wider pages get the room
_DIGIT_POINTS = {r"\normalsize": 5.0, r"\small": 4.7, r"\footnotesize": 4.3, r"\scriptsize": 4.0}
_SEPARATION = 2.5  # points on each side of a column
_LEAST_TEXT = 12  # characters in a column of text, below which a smaller font is better
_MOST_WRAPPED_ROWS = 20  # that fit on a page, unless the font is the smallest
_BOLD = 1.1  # times as wide
_POWER = re.compile(r"(\d(?:\.\d+)?)e([-+]\d+)")


def _greek(letter: str) -> str:
    name = unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
    return f"$\\{name.title() if letter.isupper() else name.lower()}$"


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


def to_latex(tables: list[Table], label: str) -> str:
    """A booktabs float for each table, to `\\input` into a paper. The first is `tab:<label>`."""
    lines = [r"% Needs \usepackage{booktabs}."]
    for table, suffix in zip(tables, ["", "-published"], strict=False):
        setting, columns, header, body = _layout(table)
        lines += [r"\begin{table}[htbp]", r"\centering", _caption(table, label + suffix)]
        lines += [r"\smallskip", setting, rf"\begin{{tabular}}{{{columns}}}", *header, *body]
        lines += [r"\end{tabular}", *_notes(table), r"\end{table}", ""]
    return "\n".join(lines)


def to_long_latex(table: Table, label: str) -> str:
    """A table that may run over several pages."""
    setting, columns, header, body = _layout(table)
    lines = [r"% Needs \usepackage{booktabs,longtable}.", "{" + setting]
    lines += [rf"\begin{{longtable}}{{{columns}}}", rf"{_caption(table, label)} \\", *header]
    lines += [r"\endfirsthead", *header, r"\endhead", *body, r"\end{longtable}", *_notes(table)]
    return "\n".join([*lines, "}", ""])


def _caption(table: Table, label: str) -> str:
    key = re.sub(r"[^A-Za-z0-9]+", "-", label).strip("-")
    return rf"\caption{{{_text(f'{table.title}. {table.caption}')}}}\label{{tab:{key}}}"


def _notes(table: Table) -> list[str]:
    text = _text(" ".join(table.notes))
    text = re.sub(rf"(?<=p = ){_POWER.pattern}", lambda match: _number(match[0]), text)
    return [rf"\par\smallskip{{\footnotesize\raggedright {text}\par}}"] if text else []


def _layout(table: Table) -> tuple[str, str, list[str], list[str]]:
    """The font, the columns, the header and the body. A group's columns become its heading."""
    kept = [k for k, name in enumerate(table.headers) if name not in table.groups]
    headers, cells = table.headers, table.cells()
    numeric = [table.numeric[k] for k in kept]
    stacks = [textwrap.wrap(headers[k], 6, break_long_words=False) for k in kept]
    lengths = [
        max(1.15 * max(map(len, stack)), *(_length(row[k]) for row in cells), 0)
        for k, stack in zip(kept, stacks, strict=True)
    ]
    if table.bold:
        lengths[0] *= _BOLD
    font, widths = _fit(lengths, numeric, len(cells))

    def line(index: int) -> str:
        parts = [
            _number(cells[index][k]) if is_number else _text(cells[index][k])
            for k, is_number in zip(kept, numeric, strict=True)
        ]
        if index in table.bold:
            parts[0] = rf"\textbf{{{parts[0]}}}"
        return " & ".join(map(_wrapped, parts, widths)) + r" \\"

    def heading(index: int) -> str:
        named = [(name, cells[index][headers.index(name)]) for name in table.groups]
        return ", ".join(
            f"{name[0].lower()}{name[1:]} {value}" for name, value in named if value != "–"
        )

    body = []
    for title, indices in groupby(range(len(cells)), heading):
        if title:
            span = rf"\multicolumn{{{len(kept)}}}{{@{{}}l}}{{\emph{{{_text(title)}}}}} \\*"
            body += [r"\addlinespace", span]
        body += map(line, indices)
    header = [r"\toprule", " & ".join(map(_stacked, stacks)) + r" \\", r"\midrule"]
    columns = "@{}" + "".join("r" if is_number else "l" for is_number in numeric) + "@{}"
    setting = rf"{font}\setlength{{\tabcolsep}}{{{_SEPARATION}pt}}"
    return setting, columns, header, [*body, r"\bottomrule"]


def _length(cell: str) -> int:
    """In digits. A power of ten is set wider than it is typed."""
    return len(cell) + 3 * bool(_POWER.fullmatch(cell))


def _fit(lengths: list[float], numeric: list[bool], rows: int) -> tuple[str, list[str | None]]:
    """The largest font that leaves room for the text, and the widths of columns that must wrap."""
    texts = [length for length, is_number in zip(lengths, numeric, strict=True) if not is_number]
    for font, digit in _DIGIT_POINTS.items():
        taken = digit * (sum(lengths) - sum(texts)) + 2 * _SEPARATION * (len(lengths) - 1)
        room = (_TEXT_POINTS - taken) / digit
        if room >= 1.1 * sum(texts):  # letters are wider than digits
            return font, [None] * len(lengths)
        is_roomy = room >= 1.5 * _LEAST_TEXT * len(texts) and rows <= _MOST_WRAPPED_ROWS
        if font == r"\footnotesize" and is_roomy:
            break
    shares = [
        min(length, 2 * _LEAST_TEXT) / sum(min(t, 2 * _LEAST_TEXT) for t in texts)
        for length in lengths
    ]
    return font, [
        None if is_number else rf"{share - 0.005:.2f}\dimexpr\linewidth-{taken:.0f}pt\relax"
        for share, is_number in zip(shares, numeric, strict=True)
    ]


def _wrapped(cell: str, width: str | None) -> str:
    if width is None:
        return cell
    breakable = re.sub(r"(\\_|[=:/])(?=\w)", r"\1\\allowbreak{}", cell)
    # TeX hyphenates only a word that has glue on both sides.
    breakable = re.sub(r"(?<=\w)-(?=\w)", r"-\\hspace{0pt}", breakable)
    return rf"\parbox[t]{{{width}}}{{\raggedright\hspace{{0pt}}{breakable}\hspace{{0pt}}\strut}}"


def _stacked(header: list[str]) -> str:
    lines = list(map(_text, header))
    return lines[0] if len(lines) == 1 else r"\shortstack[r]{" + r"\\".join(lines) + "}"


def _number(cell: str) -> str:
    if match := re.fullmatch(r"(.+)e([-+]\d+)", cell):
        return rf"${match[1]}\times10^{{{int(match[2])}}}$"
    return f"${cell}$" if cell.startswith("-") else _text(cell)


def _text(text: str) -> str:
    return re.sub("-(?=-)", "-\0", printable(text)).translate(_LATEX).replace("\0", "{}")
