import numpy as np
import pytest

from mmdp.core.errors import MmdpError
from mmdp.methods.plugins import printed

SIXTY = list(range(1, 121, 2))


def read(text, n=150):
    log = []
    return list(printed.solutions(text.encode().splitlines(True), n, log.append)), b"".join(log)


@pytest.mark.parametrize(
    ("text", "subset"),
    [
        (str(np.array(SIXTY)), SIXTY),
        (str(np.array(SIXTY)[:, None]), SIXTY),
        ("[\r\n  1, 2,\r\n  3\r\n]", [1, 2, 3]),
        ("(1, 2, 3)", [1, 2, 3]),
        ("{1, 2,\n 3}", [1, 2, 3]),
        ("1,2,3,", [1, 2, 3]),
        ("\x1b[33m1\x1b[39m \x1b[33m2\x1b[39m \x1b[1;33m3\x1b(B\x1b[m", [1, 2, 3]),
    ],
)
def test_a_solution_is_read_whole_however_it_is_wrapped_or_coloured(text, subset):
    assert read(f"start\n\x1b[1msolution:\x1b[0m {text}\nend\n") == ([subset], b"start\nend\n")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[1 2 3\n", "never closed"),
        ("[1 2 3\nsolution: [4 5]\n", "whole numbers"),
        (str(np.arange(1, 2000)), "'...' in place of"),
        ("[\n 1, 2,\n ... 20 more items\n]", "'...' in place of"),
        ("1 2 3\n4 5\n", "may be the rest"),
        (" ".join(map(str, SIXTY)) + "\n\n 2\n", "may be the rest"),
        ("[1] 3 7 12\n", "whole numbers"),
        ("1 2.5", "whole numbers"),
    ],
)
def test_a_solution_that_may_be_incomplete_fails(text, words):
    with pytest.raises(MmdpError, match=words):
        read(f"solution: {text}")


def test_a_line_that_had_to_be_cut_fails(monkeypatch):
    monkeypatch.setattr(printed, "LONGEST_LINE", 100)
    with pytest.raises(MmdpError, match="over 100 bytes"):
        read("solution: " + " ".join(map(str, SIXTY)))


@pytest.mark.parametrize("after", ["42", "4.5 6", "900 4", "3 4", "step 4 5", "step\n4 5"])
def test_numbers_that_cannot_be_its_rest_go_to_the_log(after):
    assert read(f"solution: 1 2 3\n{after}") == ([[1, 2, 3]], after.encode())
