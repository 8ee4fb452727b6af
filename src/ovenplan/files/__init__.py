"""Bytes to cells to typed columns to a problem; and plans out and back in."""

from ovenplan.files.errors import BadCell, Choice, Place, Question, ReadError
from ovenplan.files.json_text import dumps
from ovenplan.files.json_writing import problem_json, result_data, result_json
from ovenplan.files.loading import load, read
from ovenplan.files.options import ReadOptions
from ovenplan.files.ovens import with_ovens
from ovenplan.files.reading import Column, Reading, Table
from ovenplan.files.saving import check_output, write_atomically
from ovenplan.files.sources import Source, Upload

__all__ = [
    "BadCell",
    "Choice",
    "Column",
    "Place",
    "Question",
    "ReadError",
    "ReadOptions",
    "Reading",
    "Source",
    "Table",
    "Upload",
    "check_output",
    "dumps",
    "load",
    "problem_json",
    "read",
    "result_data",
    "result_json",
    "with_ovens",
    "write_atomically",
]
