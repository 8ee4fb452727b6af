"""Bytes to cells to typed columns to a problem; and plans out and back in."""

from ovenplan.files.bundled import EXAMPLES, example
from ovenplan.files.errors import BadCell, Choice, Place, Question, ReadError
from ovenplan.files.grids.sources import Source, Upload, fetch
from ovenplan.files.json_text import dumps
from ovenplan.files.output.atomic import check_output, write_atomically
from ovenplan.files.output.template import template
from ovenplan.files.plans.load import load_plan, read_plan
from ovenplan.files.plans.saved_plan import SavedPlan
from ovenplan.files.plans.to_table import result_csv, to_table
from ovenplan.files.plans.to_workbook import result_workbook
from ovenplan.files.problems.equal_ovens import with_ovens
from ovenplan.files.problems.load import load, read
from ovenplan.files.problems.to_json import problem_json, result_data, result_json
from ovenplan.files.problems.to_plant import plant_workbook, save_plant
from ovenplan.files.reading import Column, Reading, Table
from ovenplan.files.tables.options import ReadOptions
from ovenplan.files.tables.schema import MEANINGS

__all__ = [
    "EXAMPLES",
    "MEANINGS",
    "BadCell",
    "Choice",
    "Column",
    "Place",
    "Question",
    "ReadError",
    "ReadOptions",
    "Reading",
    "SavedPlan",
    "Source",
    "Table",
    "Upload",
    "check_output",
    "dumps",
    "example",
    "fetch",
    "load",
    "load_plan",
    "plant_workbook",
    "problem_json",
    "read",
    "read_plan",
    "result_csv",
    "result_data",
    "result_json",
    "result_workbook",
    "save_plant",
    "template",
    "to_table",
    "with_ovens",
    "write_atomically",
]
