"""What each header of one table means, judged beside the others and by its cells."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from itertools import pairwise

from ovenplan.files.contents.grid import Cell, Grid, text_of
from ovenplan.files.errors import Choice, Findings, Place, quoted
from ovenplan.files.tables.figures import headers_limited
from ovenplan.files.tables.fit import Sample, fit
from ovenplan.files.tables.headers import (
    LONGEST_HEADER,
    UNITS,
    Header,
    Rank,
    aliases_of,
    headers_named,
    stem_of,
)
from ovenplan.files.tables.namesakes import is_namesake
from ovenplan.files.tables.schema import TABLES, key_of
from ovenplan.files.tables.unit_columns import find_units, unit_in
from ovenplan.files.tables.vocabulary import is_about_units, likeness, words_of
from ovenplan.model import InputError

_NAMING = ("job", "oven", "recipe", "from", "route")
_MASSES = ("kg", "kgs", "lb", "lbs", "tons", "tonnes")
_PHYSICAL = re.compile(r"weight|gewicht|^(?:mass|masse|poids|volume|kg)$")
_ABSTRACT = ("", "importance", "priority", "w", "wj")
_TELLING = re.compile(r"\b(due|deadline|release)\b")
_ROOM = "The room that one piece takes, in the unit of the capacity"
_ROOM_FOR_ALL = "The room that the whole order takes, which then goes in as one piece"
_SIZE_OR_IMPORTANCE = (
    "This could be the room that a piece takes in the oven, or the job's importance.",
    {"size": _ROOM, "weight": "How important the job is"},
)
_OF_A_PART = ("item", "partno", "partnumber")
_ODOO_ORDERS = ("reference", "manufacturingorder")
_VAGUE_ORDERS = ("reference", "production")
_SEVERAL = ("job", "recipe")
_MOST = 0.5
_EASILY_MISTAKEN = ("job", "ovens", "oven", "may_wait", "min_wait", "max_wait", "handling")


class HeaderRow:
    """Gives each meaning to one column, and asks wherever that would be a guess.

    Only the user makes one name or recipe of several columns.
    """

    def __init__(
        self, grid: Grid, index: int, headers: list[Header], role: str, sample: Sample, findings: Findings
    ) -> None:
        self.place, self.headers = Place(grid.file, grid.sheet, index + 1), headers
        self._role, self._sample, self._findings = role, sample, findings
        self.in_doubt: set[str] = set()
        self.unit_of: dict[int, Header] = {}  # By the index of the column that is measured in it.
        self.by_words: dict[str, list[Header]] = {}  # The meanings that rest on words alone.
        self.limited: set[int] = set()  # The indices of the columns that have a limit.
        self.is_plain = False  # Whether the usual headers give the durations, as in a planner's own list.
        self.last_index = index + self._take_units(grid.rows[index + 1] if index + 1 < len(grid.rows) else [])

    def settle(
        self,
        given: Mapping[str, str],
        avoided: Collection[str],
        earlier: Sequence[Header],
        limited: Collection[str],
    ) -> None:
        """Decide every meaning. Those `avoided` are not found by words; a look-up has `earlier` headers."""
        if earlier:
            self._follow(earlier)
        for name, meaning in given.items():
            self._assign(name, meaning)
        self._drop(lambda header: is_namesake(header, self.headers, self._role, self._sample))
        for name in limited:
            self._take_as_limited(name)
        if self._role == "jobs":
            self._weigh_words({key_of(meaning) for meaning in given.values()}, avoided)
            self._pair_due_time()
            self._doubt_weights(is_lookup=bool(earlier), is_sized=any(h.meaning == "size" for h in earlier))
        for meaning in TABLES[self._role]:
            self._keep_one(meaning)
        if "unit" in TABLES[self._role] and self._role != "plan":
            self._find_units()

    def doubt_the_rest(self, claimed: Collection[str]) -> None:
        """Ask about columns that look like one of the meanings that are not `claimed` by any table."""
        for header in list(self.headers) if self._role == "jobs" and "size" not in claimed else ():
            is_mass = header.remark in _MASSES or _PHYSICAL.search(stem_of(header.text))
            if is_mass and not header.meaning and header.rank != Rank.GIVEN and not self._names_units(header):
                self._ask(header, "This could be the room that a piece takes in the oven.", {"size": _ROOM})
        if self._role not in ("plan", "batches"):
            self._doubt_spelling(claimed)

    def suggestions(self, meaning: str) -> list[tuple[float, Choice]]:
        """The free columns whose header and cells suit a meaning, each with how well."""
        found = []
        for header in self.headers:
            if header.text and not header.meaning and (cells := self._sample(header.index)):
                score = likeness(header.text, meaning) + 2 * bool(header.time_unit and meaning == "duration")
                score += fit(cells, "length with a unit") > _MOST and meaning == "duration"
                score += meaning == "duration" and self._has_time_unit_after(header)
                score += self._role != "jobs"  # A plant's tables have few columns to choose from.
                if score and (share := self._fit(header, meaning)) > _MOST:
                    label = f"{quoted(header.text)} is the {meaning}"
                    found.append((score * share, self._choice(label, header, meaning)))
        return found

    def doubt_weight(self) -> None:
        """Ask about a weight column, for a plant whose capacities are masses."""
        for header in self._claiming("weight"):
            if header.rank != Rank.GIVEN and key_of(header.text) == "weight" and not self._claiming("size"):
                self._ask(header, *_SIZE_OR_IMPORTANCE)

    def _take_units(self, row: Sequence[Cell]) -> bool:
        """Whether the row under the header holds only units, which are then the headers' remarks."""
        words = [key_of(text_of(cell)[:LONGEST_HEADER]) for cell in row]
        pairs = [(header, word) for header, word in zip(self.headers, words, strict=False) if word]
        measured = [
            word
            for header, word in pairs
            if header.meaning and TABLES[self._role][header.meaning].kind != "text"
        ]
        if any(header.meaning in _NAMING and word not in ("unit", "units") for header, word in pairs):
            return False
        if not any(word in UNITS for word in measured) or any(word[0].isdigit() for _, word in pairs):
            return False
        for header, word in pairs:
            self.headers[header.index] = replace(header, remark=header.remark or word)
        self._findings.note(f"{self.place}: the row under it was read as units.")
        return True

    def _claiming(self, *meanings: str) -> list[Header]:
        return [header for header in self.headers if header.meaning in meanings]

    def _set(self, header: Header, meaning: str | None, rank: Rank = Rank.WEAK) -> None:
        self.headers[header.index] = replace(header, meaning=meaning, rank=rank)

    def _assign(self, name: str, meaning: str) -> None:
        known = {key_of(choice): choice for choice in (*TABLES[self._role], "ignore")}
        if key_of(meaning) not in known:
            raise InputError(
                f"A column cannot mean {quoted(meaning)}. Write HEADER=MEANING, where the meanings are "
                f"{', '.join(known.values())}."
            )
        for header in headers_named(self.headers, name):
            self._set(header, None if key_of(meaning) == "ignore" else known[key_of(meaning)], Rank.GIVEN)

    def _take_as_limited(self, name: str) -> None:
        """With a limit on it, "Weight" is a mass and "D" a diameter, and nothing is asked about either."""
        for header in headers_limited(self.headers, name):
            self.limited.add(header.index)
            is_mass = header.meaning == "weight" and stem_of(header.text).startswith("w")
            is_unsure = header.rank > Rank.USUAL and header.meaning not in ("size", "quantity", "duration")
            if header.rank != Rank.GIVEN and (is_mass or is_unsure):
                self._set(header, None, Rank.GIVEN)

    def _fit(self, header: Header, meaning: str) -> float:
        kind = "name" if meaning == "job" and self._role == "jobs" else TABLES[self._role][meaning].kind
        return fit(self._sample(header.index), kind)

    def _has_time_unit_after(self, header: Header) -> bool:
        after = self.headers[header.index + 1 : header.index + 2]
        cells = [cell for other in after if is_about_units(other.text) for cell in self._sample(other.index)]
        return bool(cells) and all(unit_in(cell, of_time=True) for cell in cells)

    def _names_units(self, header: Header) -> bool:
        """Whether "Units" or "Weight unit" holds their names, and no figures."""
        cells = self._sample(header.index) if is_about_units(header.text) else ()
        return bool(cells) and all(isinstance(cell, str) and not cell[0].isdigit() for cell in cells)

    def _follow(self, earlier: Sequence[Header]) -> None:
        """A header means in a look-up what it means in the list. A look-up's own names are not the jobs'."""
        shared = {key_of(header.text): header for header in reversed(earlier) if header.text}
        for header in list(self.headers):
            if (same := shared.get(key_of(header.text))) and same.meaning != "unit":
                is_free = same.meaning is None and is_about_units(header.text)
                self._set(
                    header, same.meaning, Rank.WEAK if is_free else same.rank if same.meaning else Rank.GIVEN
                )
            elif header.meaning == "job" or header.rank == Rank.LIKELY:
                self._set(header, None)

    def _weigh_words(self, given: Collection[str], avoided: Collection[str]) -> None:
        """A header that is known only by its words counts where there is none better."""
        self.is_plain = any(header.rank < Rank.WORDS for header in self._claiming("duration", "recipe"))
        self._drop(lambda header: self._is_ruled_out(header, given, avoided))
        self._drop(self._gives_way)
        names = self._claiming("job")
        is_export = not self.is_plain or (
            all(name.rank >= Rank.WORDS for name in names) and any(map(_is_an_orders, names))
        )
        self._drop(lambda header: header.rank == Rank.LIKELY and not (is_export and self._suits(header)))
        for header in self.headers:
            if header.meaning and min(other.rank for other in self._claiming(header.meaning)) >= Rank.WORDS:
                self.by_words.setdefault(header.meaning, []).append(header)
        is_odoo = any(key_of(header.text) in _ODOO_ORDERS for header in self.by_words.get("job", ()))
        for header in self._claiming("deadline") if is_odoo and not self.is_plain else ():
            if header.rank != Rank.GIVEN and all(due.rank == Rank.LIKELY for due in self._claiming("due")):
                self._set(header, "due", Rank.WORDS)  # Odoo's deadline may well be passed.

    def _drop(self, is_unfit: Callable[[Header], bool]) -> None:
        """Take their meaning from such headers, unless the user gave it."""
        for header in list(self.headers):
            if header.meaning and header.rank != Rank.GIVEN and is_unfit(header):
                self._set(header, None, Rank.WEAK if is_about_units(header.text) else Rank.GIVEN)

    def _is_ruled_out(self, header: Header, given: Collection[str], avoided: Collection[str]) -> bool:
        assert header.meaning
        if key_of(header.meaning) in given:  # Perhaps to a look-up's column, whose gaps a usual one may fill.
            return header.rank > Rank.USUAL or header.meaning in _SEVERAL
        if header.rank < Rank.WORDS:
            return key_of(header.text) == "units" and self._names_units(header)
        is_vague = self.is_plain and key_of(header.text) in _VAGUE_ORDERS
        return header.meaning in avoided or (is_vague and not self._suits(header))

    def _suits(self, header: Header) -> bool:
        """Whether the cells bear out a header that is often something else."""
        assert header.meaning
        if header.meaning == "due":
            return fit(self._sample(header.index), "date") > _MOST
        share = self._fit(header, header.meaning)
        return share == 1 if header.meaning == "job" else share > _MOST

    def _gives_way(self, header: Header) -> bool:
        """Whether another column, known by its words, has the cells that this one lacks."""
        if header.meaning not in ("job", "duration", "quantity", "due"):
            return False
        rivals = [h for h in self._claiming(header.meaning) if h.rank == Rank.WORDS and h != header]
        best = max((self._fit(rival, header.meaning) for rival in rivals), default=0)
        if not best:
            return False
        if header.meaning != "job":
            return header.rank >= Rank.WEAK and self._fit(header, header.meaning) <= _MOST < best
        if self.is_plain:  # A planner's own list keeps its names, as saved plans and fixed batches hold them.
            of_a_part = key_of(header.text) in _OF_A_PART and any(map(_is_an_orders, rivals))
        else:
            of_a_part = key_of(header.text) in (*_OF_A_PART, "name")
        return of_a_part or self._fit(header, "job") < best == 1

    def _find_units(self) -> None:
        self.unit_of, doubtful = find_units(self.headers, self._role, self._sample)
        for unit in self.unit_of.values():
            self._set(unit, "unit", unit.rank)
        for header in doubtful:
            self._ask(header, "This could be the unit of the time.", {"unit": "It is the unit of the time"})

    def _name(self, header: Header) -> str:
        """How an option names this column."""
        is_unique = sum(other.text == header.text for other in self.headers) == 1
        prefix = "" if self._role == "jobs" else f"{self._role}:"
        is_usable = is_unique and header.text and header.text.isprintable()
        return prefix + (header.text if is_usable else f"#{header.index + 1}")

    def _choice(self, label: str, header: Header, meaning: str, rivals: Sequence[Header] = ()) -> Choice:
        overruled = {self._name(r): "ignore" for r in rivals if r != header and r.rank == Rank.GIVEN}
        return Choice(label, "columns", {self._name(header): meaning, **overruled})

    def _ask(self, header: Header, words: str, answers: Mapping[str, str]) -> None:
        choices = [self._choice(label, header, meaning) for meaning, label in answers.items()]
        if "size" in answers and (counts := self._claiming("quantity")):
            whole = {self._name(header): "size", **{self._name(count): "ignore" for count in counts}}
            choices.insert(1, Choice(_ROOM_FOR_ALL, "columns", whole))
            words += " If it is for the whole order, ignore the quantity."
        choices.append(self._choice("Ignore the column", header, "ignore"))
        place = replace(self.place, column=header.index + 1, header=header.text)
        self._findings.ask(place, words, "columns", choices)
        self.in_doubt.update(answers)
        self._set(header, None, Rank.GIVEN)

    def _pair_due_time(self) -> None:
        dues = self._claiming("due")
        for header in dues if len(dues) == 2 else ():
            if key_of(header.text) == "duetime" and header.rank != Rank.GIVEN:
                self._set(header, "due_time")
        for due, after in pairwise(self.headers):
            is_dated = due.meaning == "due" and "date" in key_of(due.text)
            is_dated &= due.rank < Rank.WORDS or len(dues) == 1
            if is_dated and key_of(after.text) == "time" and after.rank != Rank.GIVEN:
                answers = {"due_time": "The time of day at which the job is due"}
                if self._claiming("duration") == [after]:
                    answers["duration"] = "The time in the oven"
                self._ask(after, "This could be the time of day for the due date.", answers)

    def _doubt_weights(self, *, is_lookup: bool, is_sized: bool) -> None:
        for header in self._claiming("weight"):
            is_mass = header.remark not in _ABSTRACT or is_lookup  # A part has no importance.
            if header.rank == Rank.GIVEN or not stem_of(header.text).startswith("w") or not is_mass:
                continue
            if is_lookup and (is_sized or self._claiming("size")):
                self._set(header, None, Rank.GIVEN)
            else:
                self._ask(header, *_SIZE_OR_IMPORTANCE)

    def _keep_one(self, meaning: str) -> None:
        rivals = self._claiming(*(("weight", "priority") if meaning == "weight" else (meaning,)))
        best = min((header.rank for header in rivals), default=Rank.WEAK)
        tied = [header for header in rivals if header.rank == best]
        is_tie = len(tied) > 1 and not (best == Rank.GIVEN and meaning in _SEVERAL and self._role != "fixed")
        for header in rivals:
            if is_tie or header not in tied:
                self._set(header, None, Rank.GIVEN)
        if is_tie:
            self.in_doubt.add(meaning)
            listed = " and ".join(quoted(header.text) for header in tied[:6])
            words = f"The columns {listed} could each be the {meaning}."
            choices = [
                self._choice(f"Use {quoted(h.text)} (column {h.index + 1})", h, h.meaning or meaning, tied)
                for h in tied[:6]
            ]
            self._findings.ask(self.place, words, "columns", choices)

    def _doubt_spelling(self, claimed: Collection[str]) -> None:
        """A "Dedline" or a "Customer due date" must not pass for one of the user's own columns."""
        for header in list(self.headers):
            if header.meaning or header.rank == Rank.GIVEN or len(header.text) > LONGEST_HEADER:
                continue
            if "actual" in words_of(header.text):  # What has happened sets no rule.
                continue
            aliases = aliases_of(self._role)
            telling = _TELLING.findall(header.text.lower().replace("_", " ")) if self._role == "jobs" else []
            for close in get_close_matches(stem_of(header.text), aliases, 1, 0.87) or telling[:1]:
                meaning, rank = aliases[close]
                is_open = meaning not in self.in_doubt and meaning not in claimed
                is_open &= (self._role, meaning) != ("windows", "days")
                if is_open and rank == Rank.USUAL and meaning not in _EASILY_MISTAKEN:
                    self._ask(header, f"This could be the {meaning}.", {meaning: f"It is the {meaning}"})


def _is_an_orders(name: Header) -> bool:
    """Whether the jobs are named as a planning system does it, and not by a "Traveler" or a "Reference"."""
    return name.rank == Rank.WORDS and "order" in words_of(name.text)
