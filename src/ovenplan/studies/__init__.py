"""What-if studies: many solves over a grid of plants and objectives, on the local cores or a cluster."""

from ovenplan.studies.output import SUFFIXES, html_fragment, print_study, render
from ovenplan.studies.rows import Row
from ovenplan.studies.runner import MAX_ROWS, compare
from ovenplan.studies.study import Study

__all__ = ["MAX_ROWS", "SUFFIXES", "Row", "Study", "compare", "html_fragment", "print_study", "render"]
