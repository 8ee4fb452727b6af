"""The tables that we read, their columns, and the names that people give to both."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal, TypeAlias

Kind: TypeAlias = Literal["text", "number", "length", "moment"]


@dataclass(frozen=True, slots=True)
class Field:
    """A column's type and its other headers. The `weak` ones count only where there is no better."""

    kind: Kind
    usual: str = ""
    weak: str = ""
    required: bool = False
    by_header: bool = True
    """If not, the column is looked for only where it is needed."""


def key_of(text: str) -> str:
    """A header or a name without case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", text).casefold())


_JOB = (
    "jobs, job name, job id, job no, job number, lot, lot id, lot no, lot number, order, order id, order no, "
    "order number, work order, works order, wo, auftrag, auftragsnummer, los"
)
_DURATION = (
    "processing time, process time, proc time, processing, cycle time, cycle, run time, oven time, "
    "furnace time, soak time, bake time, cure time, burn-in time, burn-in, min time, min duration, "
    "minimum duration, minimum time, dauer, durée"
)
_MAX_DURATION = (
    "max time, maximum time, maximum duration, duration max, time max, max processing time, max cycle time, "
    "max soak time, max dauer"
)
_RECIPE = "family, job family, product family, recipe name, recipe id, program, programme, rezept, programm"
_OVEN = "ovens, oven name, oven id, furnace, furnaces, machine, machines, kiln, autoclave, ofen"
_OVENS = Field("text", f"oven, allowed ovens, eligible ovens, allowed furnaces, {_OVEN}")
_START, _END = (
    "from, begin, starts, start time, start date, opens",
    "to, until, ends, end time, end date, closes",
)
_DAYS = Field("text", "day, weekday, weekdays, day of week")
_WAITS = {
    "min_wait": Field("length", "minimum wait, least wait, min waiting time, min wait time"),
    "max_wait": Field("length", "maximum wait, longest wait, max waiting time, max wait time"),
}
_WHERE_NEEDED = Field("text", by_header=False)
_PERIOD = {
    "oven": Field("text", _OVEN),
    "start": Field("moment", _START, required=True),
    "end": Field("moment", _END, required=True),
}

TABLES: dict[str, dict[str, Field]] = {
    "jobs": {
        "job": Field("text", _JOB, "name, id, j, no, nr, item, task, part no, part number"),
        "duration": Field("length", _DURATION, "p, pj, pi, dur, time, hours, minutes"),
        "due": Field(
            "moment",
            "due date, due date time, "
            "due by, due at, due on, date due, delivery date, ship date, need by, needed by, "
            "required by, promised, promise date, promised date, termin, liefertermin, fällig, échéance",
            "d, dj, di, due time",
        ),
        "due_time": Field("text"),
        "weight": Field("number", "weights, importance, penalty", "w, wj, wi"),
        "priority": Field("text", "prio, priorität, priorité"),
        "size": Field("number", "piece size, unit size, größe, groesse", "s, sj, si, space, slots"),
        "quantity": Field(
            "number", "qty, pieces, pcs, order qty, order quantity, menge, stück, anzahl", "q, units"
        ),
        "release": Field(
            "moment",
            "release date, release time, released, ready, ready date, ready time, ready at, available, "
            "available from, earliest start, arrival, arrival date, arrival time, freigabe",
            "r, rj, ri",
        ),
        "deadline": Field("moment", "hard deadline, latest finish"),
        "max_duration": Field("length", _MAX_DURATION),
        "recipe": Field("text", _RECIPE, "f, process, treatment"),
        "ovens": _OVENS,
        "split": Field("text", "may split, can split, splittable, allow split, split allowed"),
        "may_wait": Field("text"),
        **_WAITS,
        "step": _WHERE_NEEDED,
        "route": _WHERE_NEEDED,
        "unit": Field("text"),
    },
    "ovens": {
        "oven": Field("text", _OVEN, "name, id"),
        "capacity": Field("number", "max load, maximum load, max capacity, kapazität", "size", required=True),
        "min_load": Field("number", "minimum load, min capacity, minimum"),
        "start_recipe": Field(
            "text", "starting recipe, initial recipe, current recipe, set up for", "recipe"
        ),
        "handling": Field("length", "handling time, loading time"),
    },
    "recipes": {
        "recipe": Field("text", _RECIPE, "name, id", required=True),
        "duration": Field("length", _DURATION, "time, hours, minutes"),
        "max_duration": Field("length", _MAX_DURATION),
        "ovens": _OVENS,
        "unit": Field("text"),
    },
    "limits": {
        "oven": Field("text", _OVEN),
        "column": Field("text", "columns, limit on, spalte", "limit, header, field", required=True),
        "total": Field("number", "max total, sum, max sum, summe"),
        "each": Field("number", "max each, per piece, max per piece"),
        "spread": Field("number", "max spread, max difference"),
    },
    "routes": {
        "route": Field(
            "text",
            "route name, route id, route no, routing, routing no, arbeitsplan",
            "name, id",
            required=True,
        ),
        "step": Field(
            "text",
            "step no, step number, op no, operation no, operation number, vorgang",
            "operation, op, seq, sequence",
        ),
        "recipe": Field("text", _RECIPE, "process, treatment"),
        "duration": Field("length", _DURATION, "time, hours, minutes"),
        "max_duration": Field("length", _MAX_DURATION),
        "size": Field("number", "piece size, unit size"),
        "ovens": _OVENS,
        **_WAITS,
        "unit": Field("text"),
    },
    "changeovers": {
        "from": Field("text", "before, from recipe, previous", required=True),
        "to": Field("text", "after, to recipe, next", required=True),
        "time": Field("length", "duration, changeover time, setup time", "hours, minutes"),
        "cost": Field("number", "changeover cost, setup cost"),
        "unit": Field("text"),
        "oven": Field("text", _OVEN),
    },
    "windows": {**_PERIOD, "days": _DAYS},
    "maintenance": _PERIOD,
    "staffed": {**_PERIOD, "days": _DAYS},
    "holidays": {
        "date": Field("moment", "from, start, first day", "day, holiday", required=True),
        "until": Field("moment", "to, end, last day"),
        "oven": Field("text", _OVEN),
    },
    "fixed": {
        "oven": Field("text", _OVEN, required=True),
        "start": Field("moment", _START, required=True),
        "end": Field("moment", _END),
        "job": Field("text", _JOB, required=True),
        "step": _WHERE_NEEDED,
        "pieces": Field("number", "quantity, qty"),
    },
    "settings": {
        "setting": Field("text", "name, key, option", required=True),
        "value": Field("text", required=True),
    },
    "plan": {
        "batch": Field("text"),
        "oven": Field("text", required=True),
        "start": Field("moment", required=True),
        "end": Field("moment"),
        "job": Field("text", required=True),
        "step": _WHERE_NEEDED,
        "pieces": Field("number"),
        "duration": Field("length"),
        "size": Field("number"),
        "quantity": Field("number"),
        **dict.fromkeys(
            ("recipe", "pinned", "plan_start", "unit", "timezone", "objective", "format_version"),
            Field("text"),
        ),
        "plan_last_number": Field("text"),
        **dict.fromkeys(("plan_facts", "plan_recipes", "plan_pieces"), Field("text")),
    },
    "batches": {
        "batch": Field("text", required=True),
        "oven": Field("text", required=True),
        "start": Field("moment", required=True),
        "end": Field("moment"),
        "pinned": Field("text"),
        "jobs": Field("text"),
    },
}

MEANINGS = tuple(TABLES["jobs"])
"""What a column of a job list can mean."""
OF_A_STEP = ("duration", "max_duration", "recipe", "ovens")
"""What an order with a route has only at each of its steps."""

_TITLES = {
    "jobs": "jobs, job list, orders, lots",
    "ovens": "ovens, oven, furnaces, machines",
    "recipes": "recipes, recipe, families, programs",
    "limits": "limits, load limits",
    "routes": "routes, route, routings, routing",
    "changeovers": "changeovers, changeover, setups",
    "windows": "windows, oven windows, availability",
    "maintenance": "maintenance, downtime",
    "staffed": "staffed, staffed hours, staffing, shifts, opening hours",
    "holidays": "holidays, holiday",
    "fixed": "fixed, fixed batches",
    "settings": "settings",
}
_ROLE_TITLED = {key_of(title): role for role, titles in _TITLES.items() for title in titles.split(",")}


def role_named(title: str) -> str | None:
    """The table that a sheet or file of this name holds; "Shop - Ovens" holds the ovens."""
    return _ROLE_TITLED.get(key_of(title.rpartition(" - ")[2]))
