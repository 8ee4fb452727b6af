"""What a cell shows is what is read, in each of the four kinds of workbook."""

import pickle
import re
from fractions import Fraction

import pytest

from ovenplan.files.grids.workbooks import workbook_grids
from ovenplan.files.tables.headers import job_list_header
from tests.files import cell_samples
from tests.files.cell_samples import FORMATS, HOUR, MARCH_2, TIMED, Cell, Sheet, column, sample, xlsb, xlsx
from tests.files.helpers import MONDAY, SAMPLES, read, refusal, upload

any_format = pytest.mark.parametrize("suffix", FORMATS)
any_writer = pytest.mark.parametrize("write", [xlsx, xlsb])


def values(data, field, **options):
    return [getattr(job, field) for job in read(data, **options).jobs]


def grid_of(data, sheet="A"):
    return next(grid for grid in workbook_grids(upload(data), job_list_header) if grid.sheet == sheet)


def warnings(data, sheet="A", **options):
    return " ".join(read(data, sheet=sheet, **options).warnings.values())


@any_format
def test_a_merged_block_serves_each_of_its_rows(suffix):
    jobs = read(sample(suffix), sheet="merged").jobs
    assert [(j.name, j.recipe, j.duration, dict(j.extra)) for j in jobs] == [
        ("A", "X", 2, {}),
        ("B", "X", 2, {}),
        ("C", "Y", 3, {}),
    ]


@any_format
def test_a_job_that_is_two_rows_tall_is_one_job(suffix):
    assert values(sample(suffix), "duration", sheet="tall") == [2, 3]


@any_format
def test_a_cell_merged_under_two_headers_is_warned_of(suffix):
    (warning,) = grid_of(sample(suffix), "straddling").warnings
    assert "merged cell B2" in warning


def test_a_block_that_begins_left_of_its_header_is_read_under_it():
    sheet = Sheet([["duration", "", "recipe"], [1, "X"], [2]], [(1, 1, 2, 2)])
    assert values(xlsx({"A": sheet}), "recipe") == ["X", "X"]


def test_a_total_merged_across_columns_is_no_job_and_no_warning():
    data = xlsx(
        {"A": Sheet([["job", "recipe", "duration"], ["A", "X", 2], ["Total", "", 2]], [(2, 0, 2, 1)])}
    )
    assert (values(data, "name"), grid_of(data).warnings) == (["A"], ())


@any_format
@pytest.mark.parametrize(
    ("sheet", "dues"), [("midnight", [18, 54]), ("midnight and day", [18, 42]), ("exported days", [42])]
)
def test_midnight_on_show_is_a_time_unless_the_whole_column_has_it(suffix, sheet, dues):
    assert values(sample(suffix), "due", sheet=sheet, start=MONDAY) == dues
    assert not warnings(sample(suffix), sheet, start=MONDAY)


@any_format
def test_deadlines_that_all_show_midnight_are_warned_of(suffix):
    assert "read as the end of that day" in warnings(sample(suffix), "all midnight", start=MONDAY)


def test_a_period_that_starts_at_a_time_may_end_at_midnight():
    closed = Sheet([["start", "end"], [Cell(MARCH_2 - 2 * HOUR, TIMED), Cell(MARCH_2, TIMED)]])
    problem = read(xlsx({"Jobs": column("job", "A"), "Maintenance": closed}), start=MONDAY)
    assert problem.ovens[0].windows == ((0, 16), (18, None))


@any_writer
def test_dates_and_long_times_in_a_workbook_that_counts_from_1904(write):
    sheet = Sheet([["duration", "due"], [Cell(1.5, "h:mm"), Cell(MARCH_2 - 1462 + 0.5, TIMED)]])
    (job,) = read(write({"A": sheet}, is_1904=True), start=MONDAY).jobs
    assert (job.duration, job.due) == (36, 30)


@any_format
def test_error_values_are_bad_cells(suffix):
    assert [cell.message for cell in refusal(sample(suffix), sheet="errors").cells] == [
        '"#DIV/0!" is a spreadsheet\'s error value.',
        '"#N/A" is a spreadsheet\'s error value.',
    ]


@any_format
def test_a_formula_may_give_zero_or_empty_text(suffix):
    assert values(sample(suffix), "due", sheet="results") == [None, 0, 2]
    assert not grid_of(sample(suffix), "results").warnings


@any_writer
def test_the_placeholder_of_a_program_that_cannot_calculate_is_refused(write):
    (bad,) = refusal(write({"A": column("due", Cell(0, formula="B2*2"))}, is_calculated=False)).cells
    assert (bad.place.row, "formula" in bad.message) == (2, True)


def test_the_empty_placeholder_in_an_xls_is_refused():
    assert "formula" in str(refusal((SAMPLES / "uncalculated.xls").read_bytes()))


@any_writer
@pytest.mark.parametrize(("results", "is_calculated"), [((0, 2), False), ((0,), True)])
def test_a_zero_that_may_be_a_placeholder_is_read_with_a_warning(write, results, is_calculated):
    cells = (Cell(result, formula="B2*2") for result in results)
    data = write({"A": column("due", *cells)}, is_calculated=is_calculated)
    assert values(data, "due") == [*results]
    assert "formula in A2" in grid_of(data).warnings[0]


@any_format
def test_a_worked_out_number_is_its_fraction_and_a_typed_one_its_decimals(suffix):
    sizes = [Fraction(1, 6), Fraction(11, 6), Fraction("0.1667")]
    assert values(sample(suffix), "size", sheet="fractions") == sizes


@any_format
def test_names_are_as_shown(suffix):
    names = ["007", "7", "WO-0007", "123-456", "12.10", "100071", "9234567890123450"]
    assert values(sample(suffix), "name", sheet="names") == names


def test_a_number_names_the_same_oven_and_recipe_in_any_format():
    sheets = {
        "Jobs": Sheet([["oven", "recipe"], [1, Cell(7, "000")], [Cell(1, "0.0"), 850]]),
        "Ovens": Sheet([["oven", "capacity"], [Cell(1, "00"), 3]]),
        "Recipes": Sheet([["recipe", "duration"], [7, 2], [Cell(850, '0"°C"'), 3]]),
    }
    jobs = read(xlsx(sheets)).jobs
    assert [(tuple(job.ovens), job.duration) for job in jobs] == [(("01",), 2), (("01",), 3)]


@any_format
def test_other_columns_are_carried_as_shown_but_never_rounded(suffix):
    notes = [extra["Note"] for extra in values(sample(suffix), "extra", sheet="carried")]
    assert notes == ["60%", "60.5%", "02.03.2027", "Tue 2 Mar 27 2:30 PM", "850 °C", "1.25"]


@any_format
@pytest.mark.parametrize(("capacity", "size"), [(1, Fraction(3, 5)), (100, 60)])
def test_percent_suits_a_capacity_of_1_or_100(suffix, capacity, size):
    assert values(sample(suffix), "size", sheet="percent", capacity=capacity) == [size]
    assert not warnings(sample(suffix), "percent", capacity=capacity)


@any_format
def test_percent_beside_another_capacity_is_warned_of(suffix):
    assert "60% was read as 0.6" in warnings(sample(suffix), "percent", capacity=80)


def test_percent_in_text_is_read_as_in_a_cell():
    assert values("duration,size\n1,60%\n1,12.5 %\n", "size", capacity=1) == [Fraction(3, 5), Fraction(1, 8)]


@any_format
def test_negative_time_cells_are_refused(suffix):
    bad = refusal(sample(suffix), sheet="negative").cells
    assert [cell.message for cell in bad] == ['"-2:00" is negative.'] * 2


@any_format
@pytest.mark.parametrize(
    ("sheet", "minutes"),
    [
        ("long", [2160, 2160, 4.5]),
        ("headed mmss", [4.5, 25.5]),
        ("true mmss", [4.5, 90]),
        ("units", [90, 120]),
    ],
)
def test_lengths_of_time_are_as_shown(suffix, sheet, minutes):
    assert values(sample(suffix), "duration", sheet=sheet, unit="min") == minutes


@any_format
def test_hours_that_a_format_hides_are_refused(suffix):
    assert "shows only minutes and seconds" in str(refusal(sample(suffix), sheet="hours as mmss"))


def test_hours_with_seconds_under_a_header_of_minutes_and_seconds_are_refused():
    assert "4:30:00" in str(refusal(xlsx({"A": column("duration (mm:ss)", Cell(4.5 * HOUR, "h:mm:ss"))})))


def test_a_time_cell_under_a_header_of_minutes_is_warned_of():
    data = xlsx({"A": column("duration (min)", Cell(1.5 * HOUR, "h:mm"))})
    assert values(data, "duration") == [90]
    assert "read as hours and minutes" in warnings(data)


def test_one_unit_in_a_format_leaves_plain_numbers_plain():
    (job,) = read(xlsx({"A": Sheet([["duration", "due"], [Cell(4, '0" h"'), 9]])})).jobs
    assert (job.duration, job.due) == (4, 9)


def test_sizes_and_capacities_that_show_different_units_are_refused():
    sheets = {"Jobs": column("size", Cell(24, '0" kg"')), "Ovens": Sheet([["capacity"], [Cell(75, '0" t"')]])}
    assert "This is in kg, but other sizes are in t" in str(refusal(xlsx(sheets), capacity=None))


def test_percent_suits_ovens_whose_capacity_is_in_percent():
    sheets = {"Jobs": column("size", Cell(0.6, "0%")), "Ovens": Sheet([["capacity"], [Cell(1, "0%")]])}
    problem = read(xlsx(sheets), capacity=None)
    assert (problem.jobs[0].size, problem.ovens[0].capacity, problem.warnings) == (Fraction(3, 5), 1, {})


@any_format
def test_hidden_rows_are_known(suffix):
    assert grid_of(sample(suffix), "hidden").hidden_rows == {2, 3}


def test_formatted_cells_survive_the_way_to_another_process():
    error = refusal(xlsx({"A": Sheet([["job", "due"], [Cell(7, "000"), Cell(MARCH_2, "d.m.yy")]])}))
    assert pickle.loads(pickle.dumps(error)).tables[0].preview(2, 1) == [["007", "2.3.27"]]


@pytest.mark.parametrize(
    "changes",
    [
        [(rb"<(/?)(?=[a-z])", rb"<\1x:"), (b"xmlns=", b"xmlns:x=")],
        [(rb'(<c r="\w+") (s="\d+")', rb"\1  \2 ")],
        [(rb'<c (r="\w+") ([^>]*?)(/?)>', rb"<c \2 \1\3>")],
        [(rb'(<c [^>]*?)"(\w+)"', rb"\1'\2'")],
        [(rb">(<[cfv][ >]|</c>)", rb">\n  \1")],
        [(rb'(<c|<row) r="\w+"', rb"\1")],
        [(rb"<v>(\d{5})</v>", rb"<v>\1.0</v>"), (b'hidden="1"', b'hidden="true"')],
        [(rb'"><v>46448</v>', b'" t="d"><v>2027-03-02</v>')],
    ],
    ids=[
        "prefixed",
        "spaced",
        "reordered",
        "apostrophes",
        "indented",
        "no places",
        "other values",
        "iso dates",
    ],
)
def test_the_xml_of_other_writers_gives_the_same_grid(changes):
    kept = ("midnight", "midnight and day", "errors", "results", "names", "negative", "hidden")
    data = xlsx({name: cell_samples.SHEETS[name] for name in kept})
    members = cell_samples.unzipped(data)
    for name in (name for name in members if "worksheets/" in name):
        for pattern, replacement in changes:
            members[name] = re.sub(pattern, replacement, members[name])
    assert members != cell_samples.unzipped(data)
    assert workbook_grids(upload(cell_samples.zipped(members)), job_list_header) == workbook_grids(
        upload(data), job_list_header
    )
