import pytest

from mmdp.core.errors import InputError
from mmdp.core.stopping import Limits, parse_duration


@pytest.mark.parametrize(
    ("text", "seconds"),
    [(30, 30), ("30", 30), ("2m", 120), ("1.5 h", 5400), ("500ms", 0.5), (1e-9, 1e-9)],
)
def test_durations(text, seconds):
    assert parse_duration(text) == seconds


@pytest.mark.parametrize("text", ["", "0", "-1", "nan", "inf", "1e999", "2 days", True])
def test_bad_durations(text):
    with pytest.raises(InputError, match="time limit"):
        parse_duration(text)


def test_a_target_copied_from_the_output_is_reached():
    assert Limits(target=42.087568).reaches_target(42.08756756)
    assert not Limits(target=42.087569).reaches_target(42.08756756)
    assert not Limits(target=1e-8).reaches_target(0.9e-8)
