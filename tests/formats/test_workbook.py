import io
import zipfile

import pytest
from openpyxl import Workbook

from tests.formats.samples import random_matrix, saved_by, tables

ROWS = [[None, "Ann", "Bob"], ["Ann", 0, -2.5], ["Bob", -2.5, 0]]


def workbook(hidden=(), **sheets):
    book = Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    return saved_by(book.save)


def edited(content, old, new):
    result = io.BytesIO()
    source = zipfile.ZipFile(io.BytesIO(content))
    with zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return result.getvalue()


def test_every_layout_reads_as_its_csv_does_even_away_from_the_corner(read):
    for k, (what, rows, _) in enumerate(tables(random_matrix(5, "hundredths", seed=1))):
        moved = [[], *([None] * (k % 3) + [cell or None for cell in row] for row in rows)]
        text = "\n".join(",".join(row) for row in rows)
        assert read(workbook(data=moved)).fingerprint == read(text).fingerprint, what


def test_notes_and_hidden_sheets_are_passed_over(read, upper):
    instance = read(workbook(notes=[["Made in", 2024]], old=ROWS, data=ROWS, hidden=["old"]))
    assert (list(instance.labels), upper(instance)) == (["Ann", "Bob"], [-2.5])
    assert instance.notices == ("the distances were read from the sheet 'data'",)


def test_two_tables_are_ambiguous(refusal):
    assert refusal(workbook(a=ROWS, b=ROWS)).startswith("several sheets hold tables ('a', 'b')")


def test_formulas_need_saved_results(read, refusal, upper):
    content = workbook(data=[*ROWS[:2], ["Bob", "=C2", 0]])
    assert refusal(content).startswith("line 3: the formula in B3 has no saved result")
    saved = edited(edited(content, b"<v />", b"<v></v>"), b"</f><v>", b"</f><v>-2.5")
    assert upper(read(saved)) == [-2.5]


@pytest.mark.parametrize(
    ("old", "new", "error"),
    [
        (b"<sheetData>", b"<sheetData>" + b" " * 10**7, "unpacks to"),
        (b"</sheetData>", b"", "is not a readable .xlsx workbook"),
    ],
    ids=["bomb", "damaged"],
)
def test_bad_archives(refusal, old, new, error):
    assert refusal(edited(workbook(data=ROWS), old, new)).startswith(error)
