"""A result as people read it: in a terminal, as a chart, as a page, and as files."""

from ovenplan.reports import terminal
from ovenplan.reports.baseline import Gain, gain
from ovenplan.reports.chart import Chart, gantt
from ovenplan.reports.fragments import html_report
from ovenplan.reports.lateness import LateJob, why_late
from ovenplan.reports.output import SUFFIXES, check_suffix, render, write
from ovenplan.reports.waiting import WaitingOrder, why_waiting

__all__ = [
    "SUFFIXES",
    "Chart",
    "Gain",
    "LateJob",
    "WaitingOrder",
    "check_suffix",
    "gain",
    "gantt",
    "html_report",
    "render",
    "terminal",
    "why_late",
    "why_waiting",
    "write",
]
