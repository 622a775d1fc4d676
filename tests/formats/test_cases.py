"""Small files in the shapes that other programs write. Right values are by enumeration."""

from itertools import combinations
from pathlib import Path

import pytest

import mmdp
from mmdp.core.errors import options_from

CASES = Path(__file__).with_name("cases")
A = 0.633333


def optimum(instance):
    subsets = (s for k in range(2, instance.n + 1) for s in combinations(range(instance.n), k))
    return round(max(map(instance.objective, subsets)), 6)


@pytest.mark.parametrize(
    ("file", "options", "value", "notice"),
    [
        ("name-starts-with-percent.csv", {}, A, "read as data"),
        ("name-starts-with-percent-matrix.csv", {}, A, ""),
        ("pivot-with-totals.csv", {}, 1.02, "left out: 'Grand Total'; --ignore none"),
        ("pivot-with-totals.csv", {"ignore": "Grand Total"}, 1.02, ""),
        ("pivot-with-totals.csv", {"ignore": "none"}, 2.55, ""),
        ("pandas-default-header-numbers.csv", {}, 1, "--header yes"),
        ("pandas-default-header-numbers.csv", {"header": True, "missing": "zero"}, 0.5, ""),
        ("weight-and-sign.csv", {}, 1.02, "'sign'; to read others, give --columns"),
        ("weight-and-sign.csv", {"ignore": "sign"}, 1.02, ""),
        ("weight-and-sign.csv", {"columns": "source,target,sign"}, 1, "'weight'"),
        ("triangle-uneven-diagonal.rel", {}, 1.23, "--diagonal yes"),
        ("triangle-uneven-diagonal.rel", {"diagonal": "yes"}, A, ""),
        ("triangle-uneven-diagonal-with-n.rel", {}, A, "--diagonal no"),
        ("lower-numeric-ids-no-n.txt", {}, 330.033333, "first column may be names"),
        ("one-way-ratings.csv", {"missing": "zero", "symmetrize": "mean"}, 3, "that value: 1"),
        ("one-way-ratings-matrix.csv", {"missing": "zero", "symmetrize": "mean"}, 2, ""),
        ("one-way-ratings.csv", {"symmetrize": "sum"}, 4, ""),
        ("one-way-ratings-matrix.csv", {"symmetrize": "sum"}, 4, ""),
        ("edges-near-duplicates.csv", {"missing": "zero"}, 2.5, r"'Ann\xa0Lee', 'ann lee'"),
        ("items-as-edges.csv", {"missing": "zero"}, 4.666667, "--features"),
        ("pajek-labels.net", {}, A, ""),
        ("tab-before-n.txt", {}, A, ""),
        ("phylip-lower-numeric-ids.phy", {}, A, "--diagonal yes"),
        ("phylip-name-with-space.phy", {}, A, ""),
        ("phylip-wrapped.phy", {}, 0.883333, "continue the row above"),
        ("edge-dicts.edgelist", {}, A, ""),
        ("stacked-series.csv", {}, A, ""),
        ("footnote.csv", {}, A, "'Note: made-up figures'"),
        ("percent-cells.csv", {}, A, "%"),
        ("fortran-exponent.txt", {}, A, ""),
        ("ratings-with-time.csv", {"columns": [1, 2, 3]}, 6.333333, "'column 4'"),
        ("five-column-pairs.tsv", {"columns": "1,2,3"}, 1.02, "'column 4', 'column 5'"),
        ("dept-column.csv", {}, 2, "'Dept'"),
        ("full-matrix.tsp", {}, 10.2, ""),
        ("upper-row.tsp", {}, 10.2, ""),
        ("konect-bipartite.txt", {}, 1.2, "two sides"),
        ("sign-as-text.csv", {}, 1, ""),
        ("weighted.clq", {}, 1, ""),
        ("small.metis", {}, 1, ""),
        ("bracket-on-own-line.gml", {}, 0.5, ""),
        ("hash-header.tsv", {"columns": "node1,node2,combined_score"}, 0.8, ""),
        ("phylip-ten-characters.phy", {}, 3.8, ""),
        ("phylip-n-twice.phy", {}, A, ""),
        ("dept-column.csv", {"ignore": ["Dept", "Bob"]}, -0.5, ""),
        ("one-na-diagonal.csv", {}, 2, ""),
        ("edges-empty-weight.csv", {"missing": "zero"}, 2, "missing were read as 0: 1"),
        ("strict.xlsx", {}, 2.5, ""),
        ("team.xls", {}, 2, "sheet 'team', and not from 'notes'; --sheet"),
        ("team.ods", {"sheet": "Team", "ignore": "Ann"}, 1.25, ""),
    ],
)
def test_right_value(file, options, value, notice):
    with options_from("command line"):
        instance = mmdp.read(CASES / file, **options)
    assert optimum(instance) == value
    assert notice in "\n".join(instance.notices)


@pytest.mark.parametrize(
    ("file", "message"),
    [
        ("uncomputed-formula.xlsx", "cell C2: its formula has no saved result"),
        ("edges-near-duplicates.csv", "look alike"),
        ("edges-empty-weight.csv", "line 2: 1 of the 3 pairs"),
        ("items-as-edges.csv", "--features"),
        ("items.csv", "--features"),
        ("ratings-with-time.csv", "--columns 1,2,3"),
        ("five-column-pairs.tsv", "--columns 1,2,3"),
        ("typo-name.csv", "'Ann' has no row of that name, and row 'Anne'"),
        ("error-cell.ods", "cell C31: '#DIV/0!'"),
        ("error-cell-strict.xlsx", "cell D3: '#DIV/0!'"),
        ("error-cell.xls", "cell D3: '#DIV/0!'"),
        ("uncomputed-formula.ods", "cell C31: its formula has no saved result"),
        ("pajek-bad-weight.net", r"line \d.*'-5x'"),
        ("r-console.txt", "as R prints"),
        ("bar-ruled-table.txt", "Stata"),
    ],
)
def test_refusal_names_the_cause(file, message):
    with options_from("command line"), pytest.raises(mmdp.InputError, match=message):
        mmdp.read(CASES / file)


@pytest.mark.parametrize(
    ("interface", "way"),
    [("python", 'missing="zero"'), ("config", "missing: zero"), ("command line", "--missing zero")],
)
def test_an_option_is_named_as_the_user_gives_it(interface, way):
    with options_from(interface), pytest.raises(mmdp.InputError, match=f"use {way}$"):
        mmdp.read(CASES / "one-way-ratings.csv")


@pytest.mark.parametrize("file", ["team.xls", "team.ods"])
def test_whole_numbers_in_other_workbooks_stay_names(file):
    assert list(mmdp.read(CASES / file).labels) == ["Ann", "101", "Cy"]
