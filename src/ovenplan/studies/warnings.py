"""The warnings of a study: each once for its job list, and not again for every row."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ovenplan.model import Problem
from ovenplan.model.warnings import warnings_by_topic
from ovenplan.studies.rows import Row


def warnings_of(problems: Mapping[str, Problem], rows: Sequence[Row]) -> tuple[str, ...]:
    """Those from reading the `problems`, and then those about a plan, with the first plant that has them."""
    found = {
        (source, topic): text
        for source, problem in problems.items()
        for topic, text in warnings_by_topic(problem, None).items()
    }
    for row in rows:
        if result := row.result:
            own = warnings_by_topic(result.problem, result.plan) | {text: text for text in result.mishaps}
            for topic, text in own.items():
                found.setdefault((row.source, topic), f"{row.change or f'With {row.plant}'}: {text}")
    is_one_list = len({row.source for row in rows}) == 1
    return tuple(text if is_one_list else f"{source}: {text}" for (source, _), text in found.items())
