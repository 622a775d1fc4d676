"""Terminal output. Users' text is printed as text: never as markup or control codes."""

import re
import textwrap

from rich.console import Console
from rich.text import Text

out = Console(markup=False, emoji=False, highlight=False, soft_wrap=True)
err = Console(markup=False, emoji=False, highlight=False, soft_wrap=True, stderr=True)

_LEAST_ROOM = 20  # columns for a value
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


def plain(text: object, style: str = "") -> Text:
    """`text` with its control characters spelt out."""
    return Text(_UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], str(text)), style)


def notice(message: str) -> None:
    """Tell the user something on stderr."""
    err.print(Text("note: ", "yellow") + plain(message))


def print_fields(fields: dict[str, object]) -> None:
    """Print names and values in two columns on stdout."""
    width = max(map(len, fields)) + 2
    for name, value in fields.items():
        text = plain(value).plain
        if out.is_terminal:  # which would itself break a line in the middle of a number
            room = max(out.width - width, _LEAST_ROOM)
            lines = textwrap.wrap(text, room, break_long_words=False, break_on_hyphens=False)
            text = ("\n" + " " * width).join(lines)
        out.print(Text.assemble((name.ljust(width), "bold"), text))


def number(value: float) -> str:
    """An objective with six decimals, or with seven digits where those would hide or pad it."""
    return f"{value:.6f}" if value == 0 or 1e-2 <= abs(value) < 1e12 else f"{value:.6e}"
