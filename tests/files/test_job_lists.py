import pickle
import subprocess
import sys
from fractions import Fraction

import pytest

from ovenplan import InputError, Job, Oven, Problem, files
from tests.files.helpers import EXAMPLES, column, load, read, refusal, upload

CLEAN = "job,duration,due\nMüller,8.5,1100\n007,1250.5,12\n"
EXPECTED = Problem([Job("Müller", "8.5", 1100), Job("007", "1250.5", 12)], [Oven("1", 3)])


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_any_encoding_gives_the_same_problem(encoding):
    assert read(CLEAN.encode(encoding)) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        "job;duration;due\nMüller;8,5;1.100\n007;1.250,5;12",
        "sep=;\njob;duration;due\nMüller;8,5;1 100\n007;1'250,5;12",
        'job,duration,due\nMüller,8.5,"1,100"\n007,"1,250.5",12\n',
        'job, duration, due\n "Müller" , 8.5\u00a0, 1.1e3\n007 ,1250.50, +12\n',
        "Orders, week 12\n\n LOT ;Processing Time;DUE DATE\n\n"
        "Müller;8,5;1100\n;;\n007;1250,5;12\nTotal;1259;\n",
        ",,,\n,j,p,d\n,Müller,8.5,1100\n,j,p,d\n,007,1250.5,12\n,,1259,\n,Printed on Monday\n",
        "# exported, as a test, by hand, today\n"
        + CLEAN
        + "Total,1259,1112\n# the end, at last, really, yes\n",
    ],
)
def test_any_layout_gives_the_same_problem(text):
    assert read(text) == EXPECTED


def test_a_code_page_that_is_not_western_is_asked_about():
    data = "job,duration\nПартия,1\n".encode("cp1251")
    (question,) = refusal(data).questions
    assert '"Партия" (Cyrillic)' in [choice.label for choice in question.choices]
    assert column(data, "name", encoding="cp1251") == ["Партия"]


def test_plain_numbers_are_exact_and_need_no_option():
    huge = 10**60 + 1
    assert column(f"duration,weight\n1.125,1\n{huge},1\n", "duration") == [Fraction(9, 8), huge]
    assert column("duration,weight\n1,0.19\n", "weight") == [Fraction(19, 100)]


def test_a_list_of_one_column_may_have_decimal_commas():
    assert column("duration\n1,5\n2\n", "duration") == [Fraction(3, 2), 2]


def test_each_choice_settles_a_number_that_reads_two_ways():
    text = "job;duration\nA;1,234\n"
    (question,) = refusal(text).questions
    assert str(question) == (
        'jobs.csv, row 2, column "duration": 1,234 could be 1234 or 1.234. '
        "Add --decimal point or --decimal comma."
    )
    assert [column(text, "duration", decimal=c.value) for c in question.choices] == [
        [1234],
        [Fraction(1234, 1000)],
    ]


def test_dotted_dates_say_nothing_of_the_decimal_mark():
    assert "decimal" in [q.option for q in refusal("duration;due\n1.234;14.03.2027\n", unit="h").questions]


def test_all_bad_cells_come_at_once_with_their_places():
    error = refusal("job,duration,size,quantity,ovens\nA,-1,0,1.5,9\nA,soon,1,1,\nC,,#N/A,1,\n", ovens=2)
    assert [(cell.place.row, cell.place.header) for cell in error.cells] == [
        *((2, header) for header in ("duration", "size", "quantity", "ovens")),
        (3, "job"),
        (3, "duration"),
        (4, "duration"),
        (4, "size"),
    ]
    assert 'jobs.csv, row 2, column "duration": "-1" is negative.' in str(error)
    assert error.tables[0].preview(2, 1) == [["A", "-1", "0", "1.5", "9"]]
    assert pickle.loads(pickle.dumps(error)).cells == error.cells


def test_a_correction_mends_a_cell():
    assert column("duration\nsoon\n", "duration", corrections={(None, 2, 1): "4"}) == [4]


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("", {}, "empty"),
        ("job,duration\n", {}, "no jobs"),
        ("job,due\nA,1\n", {}, 'no "duration" column'),
        (CLEAN, {"capacity": 0}, "capacity: 0 must be more than 0"),
        (CLEAN, {"capacity": None}, "Add --capacity"),
        (CLEAN, {"ovens": 10**9}, "limit is 500"),
        (CLEAN, {"unit": "years"}, "time unit"),
        (CLEAN, {"encoding": "zlib"}, "no encoding"),
        (CLEAN, {"columns": {"Soak": "duration"}}, 'no column "Soak"'),
        (CLEAN, {"columns": {"due": "colour"}}, "cannot mean"),
        ("job,duration\nA,1,5\nB,2\n", {}, "row 2: The row has 3 cells"),
        ('job,duration\n"A,1\nB,2\n"C",3\n', {}, "row 2: a quote"),
        ("job,duration\nA,1\nB\n", {}, "row 3.*no duration"),
        ("job,duration\nA,1\nBig steel gear,\n", {}, "row 3.*no duration"),
        ("job,duration\nA,h\nB,1\n", {}, 'row 2.*"h" is not a number'),
        ("duration,max_duration\n5,4\n", {}, "less than the duration"),
        ("duration\n1e999999999\n", {}, "200 digits"),
        ("duration\n" + "1\n" * 250_001, {}, "limit of 250,000 rows"),
        ("duration" + ",x" * 1000 + "\n1\n", {}, "limit of 1,000 columns"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(1, 250)), {}, "neither text nor a workbook"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_bad_input_is_refused_in_clear_words(text, options, words):
    with pytest.raises(InputError, match=words):
        read(text, **options)


def test_a_file_past_the_limit_of_bytes_is_refused(tmp_path):
    with (tmp_path / "big.csv").open("wb") as stream:
        stream.truncate(100_000_001)
    with pytest.raises(InputError, match="limit of 100 MB"):
        files.read(tmp_path / "big.csv")


def test_control_characters_do_not_reach_a_message():
    assert "\x1b" not in str(refusal("duration\n\x1b[31m\n"))


@pytest.mark.parametrize(
    ("header", "field", "first_choice"),
    [
        ("Weight (kg)", "size", [1, 3]),
        ("Weight (kg/pc)", "size", [1, 3]),
        ("Part weight", "size", [1, 3]),
        ("Unit weight", "size", [1, 3]),
        ("Priority", "weight", [3, 1]),
        ("Dedline", "deadline", [1, 3]),
        ("Customer due date", "due", [1, 3]),
        ("Cycle time", "duration", [5, 5]),
        ("duration", "duration", [5, 5]),
    ],
)
def test_a_doubtful_column_is_asked_about_and_every_choice_settles_it(header, field, first_choice):
    source, options = upload(f"duration,{header}\n5,1\n5,3\n"), files.ReadOptions(capacity=3)
    (question,) = refusal(source.data).questions
    problems = [files.load(source, options.answered(choice)).problem for choice in question.choices]
    assert [getattr(job, field) for job in problems[0].jobs] == first_choice
    assert problems[0] != problems[1]


def test_priorities_in_words_need_no_question():
    assert column("duration,Priority\n1,High\n1,low\n1,\n", "weight") == [3, 1, 1]


def test_the_reading_shows_what_was_mapped_and_what_was_ignored():
    reading = load("Lot,Soak,Customer\nA,4,Acme\n", columns={"soak": "duration"})
    assert reading.lines() == [
        "Columns: Lot → job, Soak → duration.",
        "Ignored, and carried through to the plan: Customer.",
    ]
    assert reading.problem.jobs[0] == Job("A", 4, extra={"Customer": "Acme"})


def test_a_job_that_is_named_total_stays_a_job():
    assert column("job,duration,due\nA,4,9\nTotal,5,9\n", "name") == ["A", "Total"]
    assert column("Customer,job,duration\nAcme,A,4\nTotal,B,4\n", "name") == ["A", "B"]


def test_a_row_that_is_cut_short_is_pointed_out():
    assert load("job,duration,due\nA,1,2\nB,1").notes[0].startswith("jobs.csv, row 3: the row is short")


def test_subtotals_are_skipped():
    text = "job,duration\nA,1\nB,2\nSubtotal,3\nC,4\nSubtotal,4\nGrand total,7\n"
    assert column(text, "name") == ["A", "B", "C"]


def test_a_row_of_units_under_the_header_is_used():
    assert column("job,duration,due\n,min,h\nA,90,2\n", "due") == [120]


def test_jobs_without_names_are_numbered_and_ovens_too():
    problem = read('duration,ovens\n1,"1, 2"\n2,2\n3,all\n', ovens=2)
    assert [(job.name, job.ovens) for job in problem.jobs] == [("1", ("1", "2")), ("2", ("2",)), ("3", None)]


def test_a_row_may_overrule_the_option_to_split():
    assert column("duration,split\n1,no\n1,\n", "split", split=True) == [False, True]


def test_a_recipe_is_the_same_in_any_letter_case():
    assert column("duration,Family\n1,Härten\n1, HA\u0308RTEN\n", "recipe") == ["Härten", "Härten"]


def test_reading_a_plain_list_imports_nothing_heavy():
    heavy = {"numpy", "numba", "pandas", "polars", "python_calamine", "xlsxwriter"}
    script = (
        f"import sys; from ovenplan import files; files.read({str(EXAMPLES / 'burn-in.csv')!r}, capacity=4);"
        f"print(sorted({heavy} & set(sys.modules)))"
    )
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.strip() == "[]"
    )


def test_a_spreadsheets_subtotals_by_group_are_skipped():
    rows = "Lot,Family,Cycle time\nA,X,1\nB,X,2\n,X Total,3\nC,Y,4\nY Total,,4\nGrand Total,,7\n"
    assert column(rows, "name") == ["A", "B", "C"]


def test_a_job_whose_name_ends_in_total_stays_a_job():
    reading = load("job,duration,due\nA,1,5\nB,2,5\nAcme Total,4,\nC,1,5\n")
    assert [job.name for job in reading.problem.jobs] == ["A", "B", "Acme Total", "C"]
    assert "row 4: read as data" in reading.notes[0]


def test_a_mass_beside_a_quantity_may_be_that_of_the_whole_order():
    rows = "Lot,Duration,Qty,Weight (kg)\nA,1,10,300\n"
    per_piece, per_order = refusal(rows).questions[0].choices[:2]
    jobs = [read(rows, capacity=800, columns=choice.value).jobs[0] for choice in (per_piece, per_order)]
    assert [(job.size, job.quantity) for job in jobs] == [(300, 10), (300, 1)]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("Lot,Duration,Weight\nA,1,250\n", "Weight → weight (importance, not mass)"),
        ("Lot,Duration,Qty,Size\nA,1,2,1\n", "Size → size (of one piece)"),
        ("Lot,Duration,Due\nA,1:30,14:00\n", "Due → due (no dates, so counted from time 0)"),
        ("Lot,Duration,Due\nA,1:30,2027-03-02 00:00:00\n", "00:00 is the beginning of that day"),
    ],
)
def test_the_account_spells_out_a_reading_that_may_surprise(rows, words):
    assert words in load(rows).lines()[0]


def test_a_header_may_say_that_a_colon_parts_minutes_from_seconds():
    assert column("job,Duration (mm:ss)\nA,1:30\nB,1:00:30\n", "duration", unit="s") == [90, 3630]


def test_a_web_page_that_was_exported_as_a_workbook_is_named_for_what_it_is():
    with pytest.raises(InputError, match="a web page or XML"):
        load("<html><table><tr><td>job</td><td>duration</td></tr></table></html>", "export.xls")


def test_a_time_column_after_the_due_date_is_asked_about():
    rows = "Lot,Duration (h),Due date,Time\nA,1,2027-03-01,14:00\n"
    choice = refusal(rows).questions[0].choices[0]
    assert column(rows, "due", columns=choice.value, start="2027-03-01 06:00") == [8]


def test_a_due_week_is_not_taken_for_a_number_of_weeks():
    assert "week of the calendar" in str(refusal("Lot,Duration (h),Due week\nA,1,12\n"))
    assert column("Lot,Duration (h),Due (weeks)\nA,1,2\n", "due") == [336]
