"""A workbook to fill in."""

from __future__ import annotations

import io

from ovenplan.files.output.workbook import writing

_TEXT = ("Job", "Recipe", "Oven", "Ovens", "Start recipe", "From", "To", "Days", "Column", "Route")

# Each sheet's headers, with the hint that shows when a cell under one is selected.
COLUMN_HINTS = {
    "Jobs": {
        "Job": "A name of its own, such as L-1042.",
        "Duration (h)": "The least time in the oven: 4.5, 4:30 or 90 min. Empty: the recipe's.",
        "Due": "Finishing later costs. A date without a time means the end of that day. Empty: never late.",
        "Weight": "How important the job is, not its mass. Empty: 1.",
        "Size": "The room that one piece takes, in the unit of the capacity. Empty: 1.",
        "Quantity": "The pieces in the order. Empty: 1.",
        "Release": "The earliest start. Empty: the plan's start.",
        "Deadline": "A finish that must never be passed. Empty: none.",
        "Max duration (h)": "The longest time it may stay in. Empty: the recipe's, or no limit.",
        "Recipe": "Only jobs of one recipe share a batch.",
        "Ovens": "The ovens that may take it, such as F1, F2. Empty: all.",
        "Split": "yes lets the pieces go in several batches. An order that fits no oven is always split.",
        "May wait": "yes lets the order be left out of the plan, if it cannot go in.",
        "Max wait (h)": "Its batch starts at most so long after the release. Empty: no limit.",
        "Route": "For an order that passes several ovens: a name from Routes, which gives its times.",
        "Step": "Or give such an order a row for each step, numbered 10, 20 and so on.",
        "Min wait (h)": "The least time after the release. A step's waits run from the step before.",
    },
    "Ovens": {
        "Oven": "A name of its own, such as F1.",
        "Capacity": "The most that it holds: a number of jobs, or the total of their sizes.",
        "Min load": "The least load worth running. Empty: 0.",
        "Start recipe": "The recipe that it is set up for at the start.",
        "Handling (h)": "Time before every batch, on top of any changeover. Empty: 0.",
    },
    "Recipes": {
        "Recipe": "A name, as in the job list.",
        "Duration (h)": "For its jobs that give none.",
        "Max duration (h)": "For its jobs that give none.",
        "Ovens": "The only ovens that run it, such as F1, F2. Add a row where its time differs. Empty: all.",
    },
    "Routes": {
        "Route": "A name, as in the job list, in the row of each of its steps.",
        "Step": "A number, such as 10. The steps run in the order of these numbers.",
        "Recipe": "Only steps of one recipe share a batch.",
        "Duration (h)": "The least time in the oven. Empty: the recipe's.",
        "Max duration (h)": "The longest time in the oven. Empty: the recipe's, or no limit.",
        "Size": "The room that one piece takes at this step. Empty: as in the job list.",
        "Ovens": "The ovens that may run the step. Empty: all that run its recipe.",
        "Min wait (h)": "The least time from the end of the step before. Empty: 0.",
        "Max wait (h)": "The most time from the end of the step before. Empty: no limit.",
    },
    "Limits": {
        "Column": "The header of a column of numbers in the job list, such as Height. Add it there.",
        "Total": "The most that all pieces in a batch may add up to.",
        "Each": "The most for any one piece.",
        "Spread": "The most by which two pieces in a batch may differ.",
        "Oven": "Empty: all ovens that have no such figure of their own.",
    },
    "Changeovers": {
        "From": "The recipe before; * is any other.",
        "To": "The recipe after; * is any other.",
        "Time (h)": "It comes directly before the batch.",
        "Cost": "It counts if the objective has changeover-cost.",
        "Oven": "Empty: all ovens.",
    },
    "Windows": {
        "Days": "Such as Mon-Fri. For ovens that must not run unattended. With no rows, all can.",
        "Start": "Such as 06:00. A batch lies wholly inside these hours.",
        "End": "Such as 22:00. An earlier time than the start is on the next day.",
        "Oven": "Empty: all ovens that have no rows of their own.",
    },
    "Maintenance": {
        "Oven": "Empty: all ovens.",
        "Start": "The date and time from which the oven cannot run.",
        "End": "A date without a time means the end of that day.",
    },
    "Staffed": {
        "Days": "Such as Mon-Fri, or Sat, Sun. With no rows here, staff are always there.",
        "Start": "Such as 06:00. Batches are loaded and unloaded only in these hours.",
        "End": "Such as 22:00. An earlier time than the start is on the next day.",
        "Oven": "Empty: all ovens that have no rows of their own.",
    },
    "Holidays": {
        "Date": "A day without staff.",
        "Until": "The last day, if there are several.",
        "Oven": "Empty: all ovens.",
    },
    "Fixed": {
        "Oven": "Rows with one oven and start are one batch, which stays as it is.",
        "Start": "Its date and time, which may be past.",
        "End": "Empty: as soon as it is done.",
        "Job": "A name from the Jobs sheet.",
        "Pieces": "Empty: the whole job.",
        "Step": "For an order with a route. If it has begun, the steps before it are taken as done.",
    },
}
SETTING_HINTS = {
    "Start": "Such as 2027-03-01 06:00. Empty: now.",
    "Time zone": "Such as Europe/Berlin. It keeps durations true across a clock change.",
    "Objective": "Such as late-jobs, or 10*late-jobs + run-time. Empty: weighted-tardiness.",
    "Skip": "Rows of the job list to leave out, such as Status=done,cancelled. Add a row for each column.",
    "Where": "The only rows to keep, such as Work centre=HT-1. Add a row for each column.",
    "Lookup": "A part master to join to the job list: a file beside this one, or the name of a sheet.",
    "Accept": "The topic of a warning that needs no more showing. Add a row for each.",
}
_INTRODUCTION = (
    "Fill in Jobs and Ovens; the other sheets may stay empty.",
    "A job needs only a duration, and an oven only a capacity.",
    "Add any columns of your own to Jobs: they are carried through to the plan.",
    "Then save this workbook, and give it to ovenplan as your job list.",
)


def template() -> bytes:
    """An xlsx file with an empty sheet for each table, and a hint for each column."""
    stream = io.BytesIO()
    with writing(stream) as book:
        for name, hints in COLUMN_HINTS.items():
            sheet = book.table(name, dict.fromkeys(hints, ()))
            for index, (header, hint) in enumerate(hints.items()):
                sheet.set_column(index, index, 18, book.style(num_format="@") if header in _TEXT else None)
                sheet.data_validation(0, index, 9999, index, {"validate": "any", "input_message": hint})
        sheet = book.table("Settings", {"Setting": list(SETTING_HINTS), "Value": ()})
        sheet.set_column(1, 1, 40)
        for row, hint in enumerate(SETTING_HINTS.values(), 1):
            sheet.data_validation(row, 1, row, 1, {"validate": "any", "input_message": hint})
        rows = [("", "", line) for line in _INTRODUCTION]
        rows += [
            (name, *entry)
            for name, hints in (COLUMN_HINTS | {"Settings": SETTING_HINTS}).items()
            for entry in hints.items()
        ]
        columns = dict(zip(("Sheet", "Column", "What to write"), zip(*rows, strict=True), strict=True))
        book.table("Help", columns, widest=100)
    return stream.getvalue()
