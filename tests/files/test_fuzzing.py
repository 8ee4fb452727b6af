"""Seeded damage to good files: each must be read, or be refused with an InputError."""

import copy
import io
import json
import os
import random
import re
import zipfile
from dataclasses import replace
from datetime import date, datetime, time, timedelta

import pytest

from ovenplan import InputError, files
from ovenplan.files.grids.workbooks import workbook_grids
from ovenplan.files.tables.headers import job_list_header
from tests.files.helpers import EXAMPLES, SAMPLES, upload

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "200"))
PROBLEM = files.read(SAMPLES / "problem-1.json")
WORDS = [
    *[
        "0",
        "-1",
        "1.5",
        "1,234",
        "1.234,5",
        "1e999",
        "1e-190",
        "²",
        "٣",
        ".",
        "-",
        "*",
        ";",
        ",",
        '"',
        "'",
        "[",
        "]",
        "{",
        "}",
        "|",
        "=",
        "%",
        ":",
        "4:30",
        "99999999999:00",
        "4h30",
        "PT",
        "1/3",
        "1/0",
    ],
    *[
        "03/04/2027",
        "13/04/27",
        "2027-03-28",
        "0001-01-01",
        "9999-12-31",
        "2027-10-31T02:30",
        "2027-03-04T10:00+23:59",
        "46448",
    ],
    *[
        "now",
        "Total",
        "job",
        "duration",
        "due",
        "Priority",
        "Days",
        "Start",
        "End",
        "Mon-Sun",
        "24:00",
        "#N/A",
        "n/a",
        "yes",
        "Pit",
        "HT-2105",
        "Anneal",
        "007",
    ],
    *(
        "",
        " ",
        "\n",
        "\r",
        "\t",
        "\0",
        "9" * 150,
        "9" * 5000,
        "Weight (kg)",
        "Due time",
        "Time (weeks)",
        "5 kg",
        "h",
    ),
]
CELLS = [
    *WORDS,
    0,
    -2.5,
    1e300,
    float("inf"),
    time(6),
    timedelta(days=-1),
    date(1900, 1, 1),
    date(2027, 3, 30),
]
CELLS += [datetime.max, datetime(2027, 3, 28, 2, 30), datetime(1899, 12, 30)]
VALUES = [
    *WORDS,
    None,
    True,
    0,
    -1,
    1.5,
    10**190,
    [],
    {},
    [[]],
    [[1, 2]],
    [[None, None]],
    {"a": []},
    [{}],
    ["A", 1],
]
OPTIONS = {
    "capacity": [3, "2.5"],
    "ovens": [1, 4],
    "start": ["2027-03-22 06:00", "now", "5", "2027-03-22T06:00Z", "1:30", "9" * 150, "8999-12-31"],
    "unit": ["h", "s", "d"],
    "dayfirst": [True, False],
    "timezone": ["Europe/Berlin", "Europe", "../x"],
    "decimal": ["point", "comma"],
    "priority": ["1-highest"],
    "split": [True],
}


def some_options(rng):
    return files.ReadOptions(
        **{name: rng.choice(values) for name, values in OPTIONS.items() if rng.random() < 0.2}
    )


def damaged_text(text, rng):
    parts = re.split(r"([^\w.:+-])", text)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(parts))
        parts[at : at + rng.choice([0, 1, 1, 1, 5])] = [rng.choice([*WORDS, *rng.choices(parts, k=30)])]
    return "".join(parts)


def damaged_bytes(data, rng):
    data = bytearray(data[: rng.choice([None, None, rng.randrange(len(data))])] or b" ")
    for _ in range(rng.randint(1, 3)):
        data[rng.randrange(len(data))] = rng.randrange(256)
    return bytes(data)


def damaged_json(text, rng):
    document = node = json.loads(text)
    while True:
        key = rng.choice(list(node) if isinstance(node, dict) else range(len(node)))
        if not (isinstance(node[key], dict | list) and node[key]) or rng.random() < 0.2:
            node[key] = rng.choice(VALUES)
            return json.dumps(document)
        node = node[key]


def damaged_grids(grids, rng):
    grids = copy.deepcopy(grids)
    for _ in range(rng.randint(1, 2)):
        rows = rng.choice(grids).rows
        row = rng.choice(rows)
        row[rng.randrange(len(row))] = rng.choice([*CELLS, *rng.choices(rng.choice(rows), k=20)])
    return grids


def survives(attempt):
    """Some attempts must be read and some refused, or the damage tests nothing."""
    outcomes = set()
    for seed in range(ROUNDS):
        try:
            attempt(random.Random(seed))
            outcomes.add("read")
        except InputError as error:
            outcomes.add("refused" if str(error) else "mute")
        except Exception as error:
            raise AssertionError(f"seed {seed}") from error
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize(
    "path",
    [EXAMPLES / "burn-in.csv", EXAMPLES / "heat-treatment/jobs.csv", SAMPLES / "two-ovens.dzn"],
    ids=lambda p: p.name,
)
def test_damaged_text(path):
    lines = path.read_text(encoding="utf-8").splitlines(keepends=True)
    text = "".join(lines[:16]).replace("Ovens", "Notes")
    text = text.replace("Importance", "Hours").replace("Duration (h)", "Priority")

    def attempt(rng):
        data = damaged_text(text, rng).encode(rng.choice(["utf-8", "utf-8", "utf-16"]))
        data = damaged_bytes(data, rng) if rng.random() < 0.2 else data
        files.load(upload(data, path.name), replace(some_options(rng), capacity=3))

    survives(attempt)


def test_damaged_export_and_part_master():
    orders, parts = ((EXAMPLES / "export" / f"{name}.csv").read_text() for name in ("orders", "parts"))

    def attempt(rng):
        texts = [damaged_text(text, rng) if rng.random() < 0.6 else text for text in (orders, parts)]
        choices = {
            "where": "Work centre=HT-1",
            "skip": "Status=done",
            "set": ["duration=4", "size=1"],
            "on": "Part",
            "columns": ["Recipe=recipe", "Description=recipe"],
        }
        chosen = {name: value for name, value in choices.items() if name == "where" or rng.random() < 0.4}
        options = files.ReadOptions(capacity=600, lookup=upload(texts[1], "parts.csv"), **chosen)
        files.load(upload(texts[0]), options)

    survives(attempt)


def test_damaged_problem_json():
    text = (SAMPLES / "problem-1.json").read_text()
    survives(
        lambda rng: files.load(upload(rng.choice([damaged_text, damaged_json])(text, rng)), some_options(rng))
    )


def test_damaged_plant(monkeypatch):
    grids = workbook_grids(files.fetch(EXAMPLES / "heat-treatment.xlsx"), job_list_header)
    del grids[0].rows[13:]

    def attempt(rng):
        monkeypatch.setattr(
            "ovenplan.files.tables.containers.workbook_grids", lambda *_: damaged_grids(grids, rng)
        )
        files.load(upload(b"PK\x03\x04"), some_options(rng))

    survives(attempt)


@pytest.mark.parametrize(
    ("suffix", "damage"), [("csv", damaged_text), ("json", damaged_text), ("json", damaged_json)]
)
def test_damaged_plan(suffix, damage):
    text = (SAMPLES / f"plan-1.{suffix}").read_text()
    survives(lambda rng: files.load_plan(upload(damage(text, rng)), PROBLEM))


def test_damaged_plan_sheets(monkeypatch):
    grids = workbook_grids(files.fetch(SAMPLES / "plan-1.xlsx"), job_list_header)

    def attempt(rng):
        monkeypatch.setattr("ovenplan.files.plans.load.workbook_grids", lambda *_: damaged_grids(grids, rng))
        files.load_plan(upload(b"PK\x03\x04"), PROBLEM)

    survives(attempt)


def test_damaged_workbook_xml():
    with zipfile.ZipFile(SAMPLES / "plan-1.xlsx") as archive:
        members = {name: archive.read(name).decode() for name in archive.namelist()}

    def attempt(rng):
        stream, victim = io.BytesIO(), rng.choice([name for name in members if name.startswith("xl/")])
        with zipfile.ZipFile(stream, "w") as archive:
            for name, text in members.items():
                archive.writestr(name, damaged_text(text, rng) if name == victim else text)
        files.load_plan(upload(stream.getvalue()), PROBLEM)

    survives(attempt)
