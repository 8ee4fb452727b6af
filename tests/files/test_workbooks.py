import io
from datetime import date, datetime, time, timedelta
from fractions import Fraction

import openpyxl
import pytest

from ovenplan import InputError, files
from tests.files.cell_samples import Sheet, sample, xlsb, zipped
from tests.files.helpers import MONDAY, SAMPLES, column, read, refusal, saved, upload, workbook

ROWS = [["Lot", "Cycle time", "Due date"], ["007", time(4, 30), date(2027, 3, 2)]]
ROWS += [[12, timedelta(hours=36), datetime(2027, 3, 2, 14, 20)]]
CLEAN = read("job,duration,due\n007,4:30,2027-03-02\n12,36:00,2027-03-02 14:20\n", start=MONDAY)


def ods(rows):
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="A">{rows}'
        "</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    members = {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content}
    return zipped(members | {"META-INF/manifest.xml": "<manifest/>"})


def ods_row(*cells, repeat=1):
    keys = {"string": "string-value", "time": "time-value", "date": "date-value", "float": "value"}
    inside = "".join(f'<table:table-cell office:value-type="{t}" office:{keys[t]}="{v}"/>' for t, v in cells)
    return f'<table:table-row table:number-rows-repeated="{repeat}">{inside}</table:table-row>'


def test_xlsx_cells_give_the_same_problem_as_text():
    assert read(workbook(Cover=[["Orders"]], Week=[["Week 9"], [], *ROWS]), start=MONDAY) == CLEAN


def test_xls_cells_give_the_same_problem_as_text():
    assert files.read(SAMPLES / "jobs.xls", capacity=3, start=MONDAY) == CLEAN


def test_ods_cells_give_the_same_problem_as_text():
    rows = ods_row(*(("string", header) for header in ROWS[0]))
    rows += ods_row(("string", "007"), ("time", "PT04H30M00S"), ("date", "2027-03-02"))
    rows += ods_row(("float", 12), ("time", "PT36H00M00S"), ("date", "2027-03-02T14:20:00"))
    assert read(ods(rows + ods_row(repeat=1_000_000)), start=MONDAY) == CLEAN


def ods_column(header, *cells):
    """An ods without styles, in which each cell is given as its attributes and its text."""
    hour = '<table:table-cell office:value-type="float" office:value="1"/>'
    rows = (
        f"<table:table-row>{hour}<table:table-cell {attributes}>{text and f'<text:p>{text}</text:p>'}"
        "</table:table-cell></table:table-row>"
        for attributes, text in cells
    )
    return ods(ods_row(("string", "duration (h)"), ("string", header)) + "".join(rows))


@pytest.mark.parametrize("kind", ["", 'office:value-type="float"'])
def test_an_ods_formula_without_result_is_refused(kind):
    assert "formula" in str(refusal(ods_column("due", (f'table:formula="of:=[.A2]*2" {kind}', ""))))


def test_without_styles_the_text_of_an_ods_cell_tells_midnight_from_a_day():
    day = 'office:value-type="date" office:date-value="2027-03-02"'
    data = ods_column("due", (day, "02.03.27 00:00"), (day, "02.03.27"))
    assert column(data, "due", start=MONDAY) == [18, 42]


def test_a_day_and_a_half_in_a_cell_formatted_as_a_time_of_day():
    def format_as_time(book):
        book["A"]["A2"].number_format = book["A"]["A3"].number_format = "h:mm"

    assert column(workbook(format_as_time, A=[["duration"], [1.5], [1]]), "duration") == [36, 24]


def test_binary_noise_is_dropped():
    assert column(workbook(A=[["duration"], [0.1 + 0.2]]), "duration") == [Fraction(3, 10)]


def test_every_minute_of_the_day_is_exact():
    start = datetime(2027, 3, 1, 6)
    rows = [[timedelta(minutes=n), start + timedelta(minutes=n)] for n in range(1, 1500)]
    jobs = read(workbook(A=[["duration", "due"], *rows]), start=start, unit="min").jobs
    assert [(job.duration, job.due) for job in jobs] == [(n, n) for n in range(1, 1500)]


def test_midnight_counts_as_a_time_only_among_other_times():
    def dues(*cells):
        return column(
            workbook(A=[["duration (h)", "due"], *([1, cell] for cell in cells)]), "due", start=MONDAY
        )

    assert dues(datetime(2027, 3, 2), datetime(2027, 3, 2, 6), date(2027, 3, 2)) == [18, 24, 42]
    assert dues(datetime(2027, 3, 2), datetime(2027, 3, 3)) == [42, 66]


@pytest.mark.parametrize("cell", ["#N/A", "=A2*2"])
def test_an_error_value_or_a_formula_without_result_is_not_taken_for_empty(cell):
    (bad,) = refusal(workbook(Week=[["duration", "due"], [1, cell]])).cells
    assert str(bad.place) == 'jobs.csv, sheet "Week", row 2, column "due"'


def test_a_merged_cell_serves_all_of_its_rows():
    data = workbook(lambda book: book["A"].merge_cells("B2:B3"), A=[["duration", "recipe"], [1, "X"], [2]])
    assert column(data, "recipe") == ["X", "X"]


def test_two_sheets_with_jobs_are_asked_about():
    data = workbook(Old=[["job", "duration"], ["A", 1]], New=[["job", "duration"], ["B", 1]])
    assert [choice.flag for choice in refusal(data).questions[0].choices] == ["--sheet Old", "--sheet New"]
    assert column(data, "name", sheet="new") == ["B"]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (
            lambda: workbook(lambda book: book["A"].cell(1_048_576, 16_384, 1), A=ROWS),
            "limit of 250,000 rows",
        ),
        (lambda: workbook(lambda book: book["A"].cell(99_000, 900, 1), A=ROWS), "limit of 20,000,000 cells"),
        (lambda: ods(ods_row(("float", 1), repeat=10**9)), "limit of 250,000 rows"),
        (lambda: workbook(A=ROWS)[:500], "cannot be opened"),
        (lambda: zipped({"letter": "Dear all"}), "cannot be opened"),
    ],
)
def test_a_workbook_that_is_too_large_or_damaged_is_refused(make, words):
    with pytest.raises(InputError, match=words):
        read(make())


@pytest.mark.parametrize("suffix", ["xls", "xlsb", "ods"])
def test_a_workbook_of_any_kind_that_is_cut_short_is_refused(suffix):
    with pytest.raises(InputError, match="cannot be opened"):
        read(sample(suffix)[:3000])


def test_a_far_cell_of_an_xlsb_is_refused_before_memory_is_set_aside():
    with pytest.raises(InputError, match="limit of 1,000 columns"):
        read(xlsb({"A": Sheet([["duration"], [1, *[""] * 2000, 1]])}))


def test_a_workbook_that_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr("ovenplan.files.grids.workbooks.MAX_UNPACKED_BYTES", 10**6)
    with pytest.raises(InputError, match="unpacked"):
        read(zipped({"bomb": bytes(10**6 + 1)}))


def test_the_template_reads_once_a_job_and_an_oven_are_filled_in():
    book = openpyxl.load_workbook(io.BytesIO(files.template()))
    book["Jobs"]["A2"], book["Jobs"]["B2"], book["Ovens"]["A2"], book["Ovens"]["B2"] = "A", 4, "F1", 3
    reading = files.load(upload(saved(book)))
    assert (reading.problem.jobs[0].duration, reading.problem.ovens[0].capacity) == (4, 3)
    assert reading.notes == reading.ignored == ()


def test_every_column_of_the_template_has_a_meaning():
    book = openpyxl.load_workbook(io.BytesIO(files.template()))
    for sheet in book.worksheets[:-2]:
        sheet["A2"] = "?"
    tables = refusal(saved(book)).tables
    assert len(tables) == len(book.worksheets) - 1
    assert all(column.meaning for table in tables for column in table.columns)
