import io
import zipfile
from struct import pack

import pytest

MATRIX = [[None, "Ann", "Bob", "Cy"], ["Ann", 0, -1, 2], ["Bob", -1, 0, 3], ["Cy", 2, 3, 0]]


def record(kind, body=b""):
    def number(n):
        return bytes([n]) if n < 128 else bytes([n % 128 + 128]) + number(n // 128)

    return number(kind) + number(len(body)) + body


def text(value):
    return pack("<I", len(value)) + value.encode("utf-16-le")


def cell(column, value):
    """A pair is a record's kind and its value in bytes."""
    if not isinstance(value, tuple):
        value = (6, text(value)) if isinstance(value, str) else (5, pack("<d", value))
    return record(value[0], pack("<2I", column, 0) + value[1])


def xlsb(rows, hidden=(), merged=()):
    sheet = record(129) + record(148, pack("<4I", 0, len(rows) - 1, 0, 3)) + record(145)
    for k, row in enumerate(rows):
        sheet += record(0, pack("<2IH3BI", k, 0, 300, 0, 16 * (k in hidden), 0, 0))
        sheet += b"".join(cell(j, value) for j, value in enumerate(row) if value is not None)
    sheet += record(146) + b"".join(record(176, pack("<4I", *area)) for area in merged)
    book = record(156, pack("<2I", 0, 1) + text("rId1") + text("Données"))
    links = '<Relationships><Relationship Id="rId1" Target="worksheets/s.bin"/></Relationships>'
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("xl/workbook.bin", book + record(144) + record(157) + record(132))
        archive.writestr("xl/_rels/workbook.bin.rels", links)
        archive.writestr("xl/worksheets/s.bin", sheet + record(130))
    return content.getvalue()


def test_a_matrix_reads_with_no_notice(read, upper):
    instance = read(xlsb(MATRIX))
    assert (upper(instance), list(instance.notices)) == ([-1, 2, 3], [])


@pytest.mark.parametrize("kind", [3, 11], ids=["constant", "formula"])
@pytest.mark.parametrize(("code", "shown"), [(7, "#DIV/0!"), (23, "#REF!"), (43, "#ERROR!")])
def test_an_error_is_refused_by_its_cell(refusal, kind, code, shown):
    rows = [*MATRIX[:2], ["Bob", -1, 0, (kind, bytes([code]))], MATRIX[3]]
    assert refusal(xlsb(rows)).startswith(f"cell D3: '{shown}'")


def test_hidden_rows_are_named_and_merged_cells_repeat(read, upper):
    long_name = "C" * 100  # its record's size takes two bytes
    rows = [["from", "to", "weight"], ["A", "B", 1], [None, long_name, 2], ["B", long_name, 3]]
    instance = read(xlsb(rows, hidden=[3], merged=[(1, 2, 0, 0)]))
    assert upper(instance) == [1, 2, 3]
    assert any("hidden rows" in notice and "row 4: B" in notice for notice in instance.notices)
