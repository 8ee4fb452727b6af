"""Tables whose rows are streamed into a workbook, as two independent readers see them."""

import io
from datetime import date, datetime
from fractions import Fraction
from zoneinfo import ZoneInfo

import openpyxl
from hypothesis import example, given, settings
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from ovenplan.files.output import sheet_rows
from ovenplan.files.output.workbook import writing


def written(columns, **options):
    stream = io.BytesIO()
    with writing(stream) as book:
        book.sheet("Before")
        book.table("Table", columns, **options)
    stream.seek(0)
    return stream


@settings(max_examples=15)
@given(st.lists(st.text(st.characters(codec="utf-8", max_codepoint=0x2FFF), min_size=1), min_size=1))
@example(["=1+1", " a ", "</t><v>&amp;", "<r>x</r>", "_x0041_", "a\r\nb", "\0\x1b", "007"])
def test_text_stays_the_text_that_it_was(texts):
    rows = CalamineWorkbook.from_filelike(written({"Text": texts})).get_sheet_by_name("Table").to_python()
    assert rows == [[text] for text in ("Text", *texts)]


def test_cells_have_their_kind_and_rows_their_look(monkeypatch):
    monkeypatch.setattr(sheet_rows, "ROWS_AT_ONCE", 2)
    night = datetime(2027, 10, 31, 2, 30, tzinfo=ZoneInfo("Europe/Berlin"))
    columns = {
        "Number": [1, Fraction(1, 4), None, 10**15, Fraction(1, 4)],
        "Time": [night, night.replace(fold=1), date(2027, 1, 2), datetime(2027, 1, 2, 3, 4, 5)],
        "Note": ["word " * 30],
    }
    stream = written(columns, ruled={2}, marked={4})
    assert openpyxl.load_workbook(stream, read_only=True)["Table"].calculate_dimension() == "A1:C6"
    sheet = openpyxl.load_workbook(stream)["Table"]
    numbers, times, _ = ([cell.value for cell in column[1:]] for column in sheet.columns)
    assert numbers == [1, 0.25, None, "1000000000000000", 0.25]
    assert times[:2] == ["2027-10-31T02:30:00+02:00", "2027-10-31T02:30:00+01:00"]
    assert times[2:] == [datetime(2027, 1, 2), datetime(2027, 1, 2, 3, 4, 5), None]
    assert [cell.row for cell in sheet["A"][1:] if cell.border.top.style] == [4]
    assert [cell.row for cell in sheet["A"][1:] if cell.font.bold] == [6]
    assert (sheet["C2"].alignment.wrap_text, sheet.row_dimensions[2].height) == (True, 60)
