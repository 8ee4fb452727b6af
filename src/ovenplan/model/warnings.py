"""What may make a plan wrong for the plant, though it keeps every rule that was given.

Reading leaves its doubts on the problem; those that depend on the plan are found here. Each has a topic,
such as a header, by which the planner accepts it for good.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from itertools import chain

from ovenplan.model.errors import InputError
from ovenplan.model.names import listing
from ovenplan.model.plan import Plan
from ovenplan.model.problem import Problem
from ovenplan.model.words import counted, visible

# Headers of what is the same throughout an oven.
_CONDITION = re.compile(
    r"\b(?:temp|\w*temp[eé]rat\w*|set ?point|deg(?:rees)? ?[cf]?|atm[oó]s\w+|(?:schutz)?gas|pressure|vacuum"
    r"|humidity|rh|dew ?point|carbon potential|quench\w*|colou?r|farbe|couleur|ral|powder|recipe|rezept"
    r"|program(?:me?)?|(?:cure|oven|furnace|thermal|test) (?:profile|schedule)|(?:cure|furnace) cycle)\b"
    r"|° ?[cf]\b|[℃℉]"
)
_NOT_A_CONDITION = re.compile(
    r"\b(?:description|text|notes?|comments?|manager|cost|price|date|sensor|probe|actual|measured|used|usage"
    r"|consumption|qty|kg|lbs?|lot|batch|supplier|time)\b|\btemp (?:id|no)\b"
)
_OPERATION = re.compile(
    r"(?:op|operation|process|treatment|step|activity)(?:name|description|(?:short)?text)?|vorgangskurztext"
)
_NUMBER = re.compile(r"(\d+)(?:[.,]0{1,2})?\s*(?:° ?c?|c)?")
# Zones that people name for a region, though they keep its winter time all year.
_WINTER_ZONES = {"EST": "America/New_York", "MST": "America/Denver", "GMT": "Europe/London"}
_STEP = timedelta(days=7)
_STEPS_A_YEAR = 53


def warnings_for(problem: Problem, plan: Plan | None) -> list[str]:
    """The warnings about a problem, and about a plan for it if there is one."""
    return [*warnings_by_topic(problem, plan).values()]


def warnings_by_topic(problem: Problem, plan: Plan | None) -> dict[str, str]:
    """The same, each under the topic that `accepted` takes."""
    texts: dict[str, list[str]] = {}
    accepted = {*map(_folded, problem.accepted)}
    of_plan = chain(_mixed_loads(problem, plan), _mixed_steps(problem, plan), _clock(problem, plan))
    for topic, text in chain(problem.warnings.items(), of_plan):
        if _folded(topic) not in accepted:
            texts.setdefault(topic, []).append(text)
    return {
        topic: visible(f'{" ".join(parts)} If all is as it should be, add --accept "{topic}".')
        for topic, parts in texts.items()
    }


def _folded(topic: str) -> str:
    return re.sub(r"[\W_]+", "", topic.casefold()) or topic


def _mixed_loads(problem: Problem, plan: Plan | None) -> Iterator[tuple[str, str]]:
    if plan is None:
        return
    headers = dict.fromkeys(chain.from_iterable(visit.extra for visit in problem.visits))
    with_spread = {limit.column for limit in problem.limits if limit.spread is not None}
    for header in filter(_is_condition, (header for header in headers if header not in with_spread)):
        mixed = []
        for number, batch in zip(plan.numbers, plan.batches, strict=True):
            held = {_value(cell): cell for job in problem.jobs_in(batch) if (cell := job.extra.get(header))}
            held.pop("", None)
            if len(held) > 1:
                mixed.append((number, batch.oven, held.values()))
        if mixed:
            number, oven, cells = mixed[0]
            others = f" {counted(len(mixed), 'batch', 'batches')} mix them." if mixed[1:] else ""
            is_numeric = all(re.search(r"^-?\d", cell) for cell in cells)
            beside = ", and the same for the column that is the recipe now"
            yield (
                header,
                f'Batch {number} on oven "{oven}" mixes values of "{header}": {listing(cells, 4)}.{others} '
                f'To keep them apart, add --column "{header}=recipe"'
                f"{beside if any(job.recipe for job in problem.jobs) else ''}."
                + " If they may differ a little, give their spread in a Limits table."
                * is_numeric,
            )


def _mixed_steps(problem: Problem, plan: Plan | None) -> Iterator[tuple[str, str]]:
    """Only recipes keep steps apart, though a step's name or a column may say that they are other work."""
    for number, batch in zip(plan.numbers, plan.batches, strict=True) if plan and problem.has_routes else ():
        jobs = problem.jobs_in(batch)
        if len(jobs) < 2 or jobs[0].recipe:
            continue
        named = {"step": [*batch.steps.values()]} | {
            header: [job.extra.get(header, "") for job in jobs]
            for header in jobs[0].extra
            if _OPERATION.fullmatch(_folded(header))
        }
        for header, cells in named.items():
            if len(work := {word: cell for cell in cells if len(word := _work_in(cell)) > 1}) > 1:
                remedy = (
                    f'add --column "{header}=recipe"' if header in jobs[0].extra else "give each a recipe"
                )
                mix = f'Batch {number} on oven "{batch.oven}" mixes the steps {listing(work.values(), 4)}'
                yield header, f"{mix}, as they have no recipe. To keep them apart, {remedy}."
                return


def _work_in(name: str) -> str:
    """What is the same in "Temper 1" and "Temper 2"; nothing for "10"."""
    return re.sub(r"[\W\d_]+", "", name.casefold())


def _is_condition(header: str) -> bool:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", header).lower()
    return bool(_CONDITION.search(words)) and not _NOT_A_CONDITION.search(words)


@lru_cache(4096)
def _value(cell: str) -> str:
    """What is the same in 850, 850.0 and 850 °C; nothing for a dash."""
    text = " ".join(cell.casefold().split())
    if number := _NUMBER.fullmatch(text):
        return number[1]
    return "" if text == "n/a" else text.strip("-–—")


def _clock(problem: Problem, plan: Plan | None) -> Iterator[tuple[str, str]]:
    origin = problem.clock.origin
    if origin is None:
        return
    zone = getattr(origin.tzinfo, "key", "")
    if region := _WINTER_ZONES.get(zone.upper()):
        yield (
            "time zone",
            f'The time zone "{zone}" has no summer time. If the clocks at the plant change, '
            f"name a place instead, as in --timezone {region}.",
        )
    elif plan and plan.batches and origin.tzinfo is not UTC and zone.upper() not in ("UTC", "ETC/UTC"):
        try:
            first = problem.clock.to_datetime(problem.start)
            day = _missed_change(first, problem.clock.to_datetime(max(batch.end for batch in plan.batches)))
        except (InputError, OSError, OverflowError, ValueError):  # Windows knows no local time before 1970.
            return
        if day:
            cause = f'the time zone "{origin.tzinfo}" does not' if origin.tzinfo else "no time zone is given"
            yield (
                "time zone",
                f"This computer's clock changes on {day:%Y-%m-%d}, within the plan, but {cause}: later times "
                "are off by that change. Name the plant's zone, as in --timezone Europe/Berlin.",
            )


def _missed_change(first: datetime, last: datetime) -> datetime | None:
    """When the local clock, which agrees with these dates at first, changes without them."""

    def is_apart(moment: datetime) -> bool:
        shift = moment.astimezone().utcoffset()
        return shift != local and moment.utcoffset() == first.utcoffset()

    local = first.astimezone().utcoffset()
    if first.tzinfo and first.utcoffset() != local:  # The plant is somewhere else.
        return None
    if first.tzinfo and any((first + step * _STEP).dst() for step in range(_STEPS_A_YEAR)):
        return None
    before = first
    for _ in range(_STEPS_A_YEAR):
        after = min(before + _STEP, last)
        if is_apart(after):
            while after - before > timedelta(minutes=1):
                middle = before + (after - before) / 2
                before, after = (before, middle) if is_apart(middle) else (middle, after)
            return after
        before = after
    return None
