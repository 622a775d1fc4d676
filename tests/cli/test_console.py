import io

import pytest
from rich.console import Console

from mmdp.cli import console

ELEMENTS = [str(element) for element in range(95, 140)]


@pytest.mark.parametrize("terminal", [True, False])
def test_long_values_wrap_between_words_on_a_terminal_only(monkeypatch, terminal):
    monkeypatch.setenv("TERM", "xterm")
    screen = io.StringIO()
    out = Console(file=screen, force_terminal=terminal, color_system=None, width=40, soft_wrap=True)
    monkeypatch.setattr(console, "out", out)
    console.print_fields({"selected": " ".join(ELEMENTS)})
    lines = screen.getvalue().splitlines()
    assert screen.getvalue().split() == ["selected", *ELEMENTS]
    if terminal:
        assert max(map(len, lines)) <= 40
        assert all(line.startswith(" " * 10) for line in lines[1:])
    else:
        assert len(lines) == 1
