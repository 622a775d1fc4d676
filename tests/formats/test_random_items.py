"""Random tables with gaps, IDs, dates and notes: no item is lost, and no ID becomes a feature."""

import random
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from mmdp.core.errors import InputError
from tests.formats.samples import as_text
from tests.formats.test_items import plain_gower

GAPS = ["", "NA", "?", "N/A"]
TITLES = ["Survey of 2024", "Table 1", "Plants in the north field"]
FOOTNOTES = ["Source: made up", "* p < 0.05", "Note: 3 sites were closed", "n = 31 sites"]
IDS = {
    "id": lambda rng, n: rng.sample(range(1000, 9000), n),
    "row": lambda rng, n: range(1, n + 1),
    "customer_id": lambda rng, n: rng.sample(range(10**9, 10**10), n),
    "SampleID": lambda rng, n: [f"S{k:03}" for k in rng.sample(range(999), n)],
    "name": lambda rng, n: [f"plant {k}" for k in range(n)],
}


@pytest.fixture(autouse=True, params=["in blocks", "at once"])
def way_of_parsing(request, monkeypatch):
    if request.param == "at once":
        monkeypatch.setattr("mmdp.formats.items.parsing._LARGE_FILE", 1)


def feature(rng, kind, n):
    """Its cells, and the values that they stand for."""
    if kind == "colour":
        return 2 * [[rng.choice(["red", "dark green", "blue"]) for _ in range(n)]]
    numbers = [rng.randrange(500) for _ in range(n)]
    if kind == "sown":
        return [str(date(2023, 1, 1) + timedelta(k)) for k in numbers], numbers
    values = [k / 4 - 20 for k in numbers] if kind == "mass" else numbers
    return list(map(str, values)), values


def random_table(rng):
    """Its rows with their header, and its features as a frame."""
    n, columns, values = rng.choice([12, 30, 250, 1500]), {}, {}
    for kind in ["mass", *rng.sample(["colour", "sown", "count"], rng.randint(1, 3))]:
        cells, known = map(list, feature(rng, kind, n))
        for i in rng.sample([0, 1, n - 2, n - 1, *rng.sample(range(n), 2)], rng.randint(0, 3)):
            cells[i], known[i] = rng.choice(GAPS), None
        columns[kind], values[kind] = cells, known
    for title in rng.sample(sorted(IDS), rng.randint(1, 2)):
        is_short = title == "SampleID" and n > 999
        columns[title] = list(map(str, IDS["name" if is_short else title](rng, n)))
    titles = rng.sample(sorted(columns), len(columns))
    return [titles, *map(list, zip(*map(columns.get, titles), strict=True))], pd.DataFrame(values)


@pytest.mark.parametrize("seed", range(8))
def test_every_item_is_kept_and_only_features_count(read, seed):
    rng = random.Random(seed)
    for _ in range(12):
        rows, features = random_table(rng)
        notes = [rng.choice(TITLES)] * rng.randint(0, 1), rng.sample(FOOTNOTES, rng.randint(0, 2))
        above, below = ([[x] for x in lines] for lines in notes)
        rows = above + [[]] * rng.randint(0, 1) + rows + [[]] * rng.randint(0, 1) + below
        if rng.random() < 0.5:  # as a spreadsheet saves them
            rows = [row + [""] * (max(map(len, rows)) - len(row)) for row in rows]
        text = as_text(rows, rng.choice(",;\t"))
        shown = text if len(text) < 900 else f"{text[:450]}…{text[-450:]}"
        instance = read(text, features="gower")
        told = "\n".join(instance.notices)
        assert instance.n == len(features), shown + told
        ends = np.r_[:6, -6:0] % instance.n
        expected = plain_gower(features)[np.ix_(ends, ends)]
        assert np.allclose(instance.block(ends) / instance.scale, expected), shown + told
        assert all(note in told for lines in notes for note in lines), shown + told
        if (
            features.select_dtypes("number")
            .drop(columns="sown", errors="ignore")
            .isna()
            .any(axis=None)
        ):
            with pytest.raises(InputError, match="missing="):
                read(text, features="euclidean")
        else:
            assert read(text, features="euclidean").n == len(features), shown


LONG = ["name,x,y", *(f"é{k},{k % 97}.5,{k % 89}" for k in range(4000))]


@pytest.mark.parametrize(
    "content",
    [
        "\n".join(LONG),
        "\r".join(LONG),
        "\r\n".join(LONG) + "\r\n\r\n",
        "\n".join(LONG).encode("cp1252"),
        "\n".join(LONG).encode("utf-16-le"),
        "\n".join(['name,"x\nin cm",y', *LONG[1:]]),
        "\n".join(['The 5" plants', *LONG]),
        "\n".join([*LONG[:3000], "# second season", "", *LONG[3000:]]),
        "\n".join([*LONG[:3000], "\ufeff" + LONG[3000], *LONG[3001:]]),
        "\n".join([*LONG, "Source: made up"]),
    ],
    ids=range(10),
)
def test_a_long_file_reads_the_same_however_it_is_saved(read, content):
    instance = read(content, features="manhattan")
    assert list(instance.labels) == [f"é{k}" for k in range(4000)]
    assert instance.row(0).tolist() == [k % 97 + k % 89 for k in range(4000)]


@pytest.mark.parametrize(
    ("row", "error"),
    [("z,1,2,3", "column 4: has 4 columns"), ("z,,2", "column 2: the empty"), ("z,1x,2", "'1x'")],
)
def test_a_fault_deep_in_a_long_file_is_named(refusal, row, error):
    message = refusal("\n".join([*LONG[:3500], row, *LONG[3500:]]), features="euclidean")
    assert message.startswith("line 3501, ") and error in message
