"""The words of which planning systems make their headers, and what a header made of them means.

A header has a meaning if it holds one of that meaning's key words, and each of its other words is one that
may stand beside it. So "Prod. Order" and "ProductionOrderNumber" name the job, but "Order type" does not.
"""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

_SPELLINGS = {
    "number": "no nr num nbr id ids code ref reference",
    "production": "prod prodn manufacturing mfg manuf shop",
    "order": "ord workorder mo wo aufnr auftrag fertigungsauftrag prozessauftrag",
    "quantity": "qty quant pieces pcs menge gamng auftragsmenge sollmenge gesamtmenge vorgangsmenge",
    "planned": "plan expected exp estimated est standard std target",
    "scheduled": "sched sch schd",
    "required": "req reqd requirement requested request needed need wanted want",
    "promised": "promise prom committed",
    "delivery": "deliv del ship shipping shipment",
    "finish": "fin end ending completion",
    "time": "duration dur hours hour hrs hr minutes mins days",
    "operation": "op oper opr",
    "make": "produce manufacture build",
    "total": "tot",
    "date": "dt datetime",
    "oven": "furnace kiln autoclave",
    "actual": "act real",
    "centre": "center ctr cntr",
    "temperature": "temp",
    "max": "maximum",
    "due": "gltrp eckendtermin eckende endtermin",
    "status": "state stat sts docstatus systemstatus anwenderstatus auftragsstatus zustand statut état "
    "estado stato",
    "uom": "uofm um un units unit einheit me zeiteinheit",
}
_WORD_FOR = {spelling: word for word, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_FILLERS = frozenset(("of", "to", "in", "the", "for", "by", "per", "at", "on"))
_BRACKETS = re.compile(r"[(\[][^)\]]*[)\]]")
_WORD = re.compile(r"Uof?M|[A-Z]+(?![a-z])|[A-Z]?[^\W\dA-Z_]+|\d+")
_TREATMENT = (
    "process processing cycle soak soaking bake baking cure curing dry drying firing oven treatment dwell "
    "anneal annealing test exposure aging ageing"
)


@dataclass(frozen=True, slots=True)
class Phrases:
    """The headers with one meaning. In `keys` and `likely`, "a+b" needs both words.

    A `likely` header is often something else, and counts only where nothing better stands.
    A header with one of the `cues` is worth suggesting.
    """

    keys: str
    beside: str
    likely: str = ""
    cues: str = ""


_PHRASES = {
    "job": Phrases(
        "order job lot traveler traveller production+number",
        "production process work works card number name",
        "planned+order sales+order batch ticket test+number",
        "name number serial",
    ),
    "duration": Phrases(
        " ".join(f"{word}+time" for word in f"{_TREATMENT} run planned operation production heat".split()),
        f"{_TREATMENT} run planned operation production heat total required machine",
        "total+time machine+time work+time",
        f"time {_TREATMENT} run hold",
    ),
    "quantity": Phrases(
        " ".join(
            f"quantity+{word}"
            for word in ("order", "production", "make", "planned", "scheduled", "operation", "required")
        ),
        "order job lot production make total planned scheduled required operation item work input",
        "quantity open+quantity remaining+quantity",
        "count parts",
    ),
    "due": Phrases(
        "due basic+finish promised+date required+date delivery+date required+delivery promised+delivery "
        "required+finish promised+finish",
        "date time order job production planned basic required promised delivery finish",
        "scheduled+finish planned+finish latest+finish finish+date delivery",
        "finish deadline date",
    ),
    "release": Phrases("released+date earliest+start", "date time scheduled", cues="start"),
    "recipe": Phrases(
        "recipe oven+program heat+program treatment+program cure+program",
        f"number name heat {_TREATMENT}",
        "program",
        "cycle process type",
    ),
    "ovens": Phrases("oven+number oven+name", ""),
}
_FOR_OTHER_TABLES = {"capacity": "max load size volume", "time": "time setup", "start": "date", "end": "date"}
_OF_AN_ORDER = (
    "system sys user order job lot batch production work operation routing document header test task current "
    "number line card"
)
_EQUIPMENT = (
    "workcenter workcentre workstation wc arbeitsplatz arbpl resource machine oven tank chamber dryer"
)
_STEP_WORDS = (
    "step operation opn activity vorgang vorgangsnummer vornr avo arbeitsgang schritt opération étape"
)
_STEP = frozenset(_STEP_WORDS.split())
_BESIDE_A_STEP = frozenset(("number", "name", "seq", "sequence", "route", "routing", "process", "actual"))
_KNOWN = frozenset(
    {*_WORD_FOR, *_SPELLINGS, *_OF_AN_ORDER.split(), "item", "part"}.union(
        *(re.findall(r"\w+", f"{p.keys} {p.beside} {p.likely}") for p in _PHRASES.values())
    )
)
_SHORTEST_PART = 3


@lru_cache(maxsize=4096)
def words_of(header: str) -> frozenset[str]:
    """A header's words, each in one spelling, without what stands in brackets."""
    text = _BRACKETS.sub(" ", unicodedata.normalize("NFKC", header[:200]).replace("'", ""))
    found = [word.casefold() for word in _WORD.findall(text)]
    return (
        frozenset(_WORD_FOR.get(part, part) for word in found for part in _parts(word) or [word]) - _FILLERS
    )


@lru_cache(maxsize=4096)
def _parts(word: str) -> tuple[str, ...]:
    """The known words that are run together in Dynamics' PRODUCTIONORDERNUMBER; none if any is unknown."""
    if word in _KNOWN:
        return (word,)
    for cut in range(len(word) - _SHORTEST_PART, _SHORTEST_PART - 1, -1):
        if word[:cut] in _KNOWN and (rest := _parts(word[cut:])):
            return word[:cut], *rest
    return ()


def meaning_by_words(header: str) -> tuple[str, bool] | None:
    """What a header of a job list means, and whether that is certain rather than likely."""
    words = words_of(header)
    if header.strip().casefold() in ("reference", "production"):  # An order's number in Odoo and Dynamics.
        return "job", True
    for is_certain in True, False:
        for meaning, phrases in _PHRASES.items():
            for key in (phrases.keys if is_certain else phrases.likely).split():
                needed = set(key.split("+"))
                if needed <= words <= needed | set(phrases.beside.split()) and not _is_each(header, meaning):
                    return meaning, is_certain
    return None


def _is_each(header: str, meaning: str) -> bool:
    """ "Qty per" is for one piece of the order, and "Hours (per piece)" not for a load."""
    return meaning in ("quantity", "duration") and bool(re.search(r"(?i)(?<![a-z])per(?![a-z])|/", header))


def likeness(header: str, meaning: str) -> int:
    """How much a header sounds like a meaning: 0 for not at all."""
    words, found = words_of(header), meaning_by_words(header)
    phrases = _PHRASES.get(
        meaning.removeprefix("max_"), Phrases(meaning, "", cues=_FOR_OTHER_TABLES.get(meaning, ""))
    )
    cues = set(f"{phrases.keys} {phrases.cues}".split())
    if not words & cues and not (found and found[0] == meaning):
        return 0
    if words & {"actual", "lead", "queue", "move", "wait", "created", "entry", "changed"}:
        return 0
    if meaning != "time" and words & {"setup", "teardown", "labor", "labour"}:
        return 0
    return len(words & cues) + 4 * bool(found and found[0] == meaning)


def is_about_units(header: str) -> bool:
    """Whether a header is like "UoM" or "Time unit", and unlike "Unit price"."""
    words = words_of(header)
    is_named = "uom" in words or words == {"u", "m"}
    is_numbered = "number" in words and not words & {"meas", "measure", "time"}
    return is_named and not is_numbered and not words & {"price", "cost", "name", "business"}


def is_status(header: str) -> bool:
    """Whether a header is that of an order's status, and not of its material's or its invoice's."""
    words = words_of(header)
    return "status" in words and words - {"status"} <= {*_OF_AN_ORDER.split()}


def is_step(header: str) -> bool:
    """Whether a header is like "Step", "Op no" or "Vorgang"."""
    words = words_of(header)
    return bool(words & _STEP) and words <= _STEP | _BESIDE_A_STEP


def is_route(header: str) -> bool:
    """Whether a header is like "Route" or "Routing no"."""
    words = words_of(header) - {"number", "name", "process", "production"}
    return len(words) == 1 and words <= {"route", "routing", "arbeitsplan", "gamme"}


def is_work_centre(header: str) -> bool:
    """Whether a header is that of the place where a row's work is done."""
    words = words_of(header) - {"number", "name", "main", "vendor", "group", "current", "assigned"}
    return words in ({"work", "centre"}, {"machine", "centre"}) or (
        len(words) == 1 and words <= {*_EQUIPMENT.split()}
    )
