from hypothesis import given
from hypothesis import strategies as st

from mmdp.experiment.store.logs import END_OF_RUN, KEPT_BYTES, split_into_runs


@given(st.lists(st.binary(max_size=40), min_size=1, max_size=4), st.integers(1, 60))
def test_each_run_gets_its_own_output_however_it_arrives(outputs, size):
    stream = END_OF_RUN.join(outputs)
    chunks = [stream[start : start + size] for start in range(0, len(stream), size)]
    assert list(split_into_runs(chunks)) == outputs


def test_a_long_log_keeps_its_start_and_its_end():
    [log] = split_into_runs([b"start", *[b"." * KEPT_BYTES] * 100, b"end"])
    assert (log[:5], log[-3:], b"bytes left out" in log) == (b"start", b"end", True)
    assert len(log) < 2 * KEPT_BYTES + 50
