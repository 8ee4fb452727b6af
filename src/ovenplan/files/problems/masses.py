"""Warnings about a column of masses that does not limit the loads."""

from __future__ import annotations

from collections.abc import Mapping
from statistics import median_low

from ovenplan.files.contents.grid import Cell
from ovenplan.files.errors import flag, quoted
from ovenplan.files.tables.figures import name_and_unit
from ovenplan.files.tables.fit import fit, is_nothing
from ovenplan.files.tables.headers import SIZE_UNITS, Rank
from ovenplan.files.tables.schema import key_of
from ovenplan.files.tables.table import Sheet
from ovenplan.files.tables.vocabulary import words_of
from ovenplan.model import Problem
from ovenplan.model.numbers import Number, show

_GREATEST_RANK = 10
_HEAVY_GOODS = frozenset(("coil", "ingot", "billet", "slab", "forging", "casting", "plate"))
_MASS_UNITS = ("kg", "g", "t", "lb")
_MASS_WORDS = frozenset(("wt", "wgt", "lbs", "tons", "tonnes", "tonnage", "peso"))


def warn_of_mass_as_importance(problem: Problem, jobs: Sheet) -> None:
    header = jobs.headers.get("weight")
    if not header or header.rank == Rank.GIVEN or header.remark or "weight" not in key_of(header.text):
        return
    cells = jobs.cells("weight")
    if len(cells) == len(problem.jobs):
        weights = [job.weight for job, cell in zip(problem.jobs, cells, strict=True) if not is_nothing(cell)]
    else:  # Some orders have several rows.
        weights = [job.weight for job in problem.jobs if job.weight != 1]
    if weights and _are_masses(weights, problem, jobs):
        jobs.findings.warn(
            header.text,
            f"{quoted(header.text)} was read as importance, but looks like a mass (up to "
            f"{show(max(weights), 3)}), so loads may be too heavy. {_remedy(header.text)}",
        )


def has_mass_capacity(sheets: Mapping[str, Sheet]) -> bool:
    header = sheets["ovens"].headers.get("capacity") if "ovens" in sheets else None
    return header is not None and SIZE_UNITS.get(header.remark) in _MASS_UNITS


def warn_of_unused_mass(
    header: str, cells: list[Cell], jobs: Sheet, problem: Problem, is_capacity: bool
) -> None:
    """Headers that say "weight" or "kg" in full are asked about, unless they have a limit.

    These are shorter or rarer. `is_capacity` says that the ovens' capacities are masses.
    """
    limits = [limit for limit in problem.limits if limit.column == header]
    is_mass = words_of(header) & _MASS_WORDS or (limits and _is_plainly_a_mass(header))
    if "size" in jobs.headers or not is_mass:
        return
    if any(limit.total is not None for limit in limits):
        if is_capacity:
            jobs.findings.warn(
                header,
                "The capacities are masses, but count pieces, as no column is the size. "
                f"If {quoted(header)} is, add {flag('column', f'{header}=size')}.",
            )
    elif limits or fit([cell for cell in cells if not is_nothing(cell)][:20], "number") == 1:
        fate = "its total has no limit" if limits else "was not used"
        words = f"{quoted(header)} looks like a mass, but {fate}, so loads may be too heavy."
        jobs.findings.warn(header, f"{words} {_remedy(header)}")


def _is_plainly_a_mass(header: str) -> bool:
    return bool(words_of(header) & {"weight", "mass", "gewicht"}) or name_and_unit(header)[1] in _MASS_UNITS


def _remedy(header: str) -> str:
    as_size = flag("column", f"{header}=size")
    return f"If the capacity limits it, add {as_size}; otherwise give its total in a Limits table."


def _are_masses(weights: list[Number], problem: Problem, jobs: Sheet) -> bool:
    """Importance is mostly a small or round number. A mass is any number that an oven could hold."""
    room, most = max(oven.capacity for oven in problem.ovens), max(weights)
    has_our_headers = all(header.text == meaning for meaning, header in jobs.headers.items())
    is_ours = has_our_headers and "due" in jobs.headers  # Without due dates, importance seldom matters.
    is_roomy = room >= len(problem.jobs)  # A capacity that counts jobs would then be no limit.
    if any(job.size != 1 for job in problem.jobs) or most > 10 * room:  # The capacity is of something else.
        return not has_our_headers and median_low(weights) > 100 and not all(map(_is_round, weights))
    if most > _GREATEST_RANK:
        return room > _GREATEST_RANK and most <= 2 * room and (is_roomy or not is_ours)
    total = sum(job.weight * job.quantity for job in problem.jobs)
    if not (is_roomy and 1 < most <= room < total):
        return False
    if any(weight % 1 for weight in weights):
        return not is_ours
    return any(words_of(header.text) & _HEAVY_GOODS for header in jobs.layouts[0].headers)


def _is_round(weight: Number) -> bool:
    digits = show(weight).replace(".", "").strip("0")
    return len(digits) < 2 or digits in ("15", "25", "75")
