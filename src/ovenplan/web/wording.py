"""The library's messages name the command's flags. On the page they name its controls, or become buttons."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from ovenplan.web.schema.reading import Advice, Choice, Guidance

MEANING_NAMES = {
    "job": "Job name",
    "duration": "Time in the oven",
    "due": "Due",
    "due_time": "Due, time of day",
    "weight": "Importance",
    "priority": "Priority",
    "size": "Piece size",
    "quantity": "Pieces",
    "release": "Earliest start",
    "deadline": "Hard deadline",
    "max_duration": "Longest time in",
    "step": "Step",
    "route": "Route",
    "min_wait": "Least wait",
    "max_wait": "Longest wait",
    "recipe": "Recipe",
    "ovens": "Allowed ovens",
    "split": "May be split",
    "may_wait": "May wait",
    "unit": "Unit of the time",
    "limit": "Has a limit",
    "ignore": "Not used",
}
CONTROLS = {
    "where": "Keep only rows",
    "skip": "Leave out rows",
    "skip-hidden": "Leave out hidden rows",
    "set": "Fill in a value",
    "lookup": "Add a part master",
    "on": "Join on",
    "plant": "Add a saved plant",
    "column": "Meaning",
    "accept": "Accept",
    "may-wait": "Let orders wait",
    "split": "Orders may be split",
    "start": "Start, if not now",
    "dayfirst": "3 April",
    "monthfirst": "4 March",
    "unit": "A bare duration is in",
    "timezone": "Time zone",
    "decimal": "Decimals are written",
    "priority": "Priority 1 is",
    "sheet": "Sheet with the jobs",
    "encoding": "Text encoding",
    "capacity": "How much fits in each?",
    "ovens": "How many ovens?",
}
"""The label on the page of each flag's control."""

# The hint that a button sets for a flag, if the message gives all that it needs.
_HINTS = {"column": "columns", "skip-hidden": "skip_hidden"} | {
    name: name for name in ("where", "skip", "on", "sheet", "lookup")
}
# A value is in quotes, and may itself quote what has a comma.
_VALUE = r'"(?:[^"]|(?<=[=,])"(?:[^"]|"")*"(?=[,"]))*"|\w+[=/]\w+|FILE|duration\b'
_FLAG = re.compile(rf"--({'|'.join(CONTROLS)})(?![\w-])(?: ({_VALUE}))?")
# Other quotes hold the user's own text, which stays as it is.
_PHRASE = re.compile(
    rf'"[^"]*"|(?P<aside> \(--[a-z-]+\))|(?P<verb>\b[Aa]dd )?(?P<flags>{_FLAG.pattern}(?: {_FLAG.pattern})*)'
)
_PLACEHOLDER = re.compile(r"^FILE$|^(?:LIST )?HEADER=.*|=\.\.\.$")
_HAPPENED = "“What happened?”"
ASKS_WHAT_BECAME = f"Say what became of it, under {_HAPPENED}"
# What the page does in another way than the command.
_OTHERWISE: dict[re.Pattern[str], str | Callable[[re.Match[str]], str]] = {
    re.compile(r'Name it, as in --lookup ".*'): "Save the right sheet as a file of its own, and add that.",
    re.compile(r"needs a --lookup"): "needs a part master",
    re.compile(r'Say what became of it: --fact .*? never went in"\.(?: Or else [^.]*\.)?'): ASKS_WHAT_BECAME,
    re.compile(r'add --fact "batch \w+ started TIME"(?:, or add its batch to the saved plan)?\.'): (
        f"say when, under {_HAPPENED}"
    ),
    re.compile(r'Say when it did: "batch \d+ started TIME"\.'): "Give the time at which it went in.",
    re.compile(r'add --fact "job NAME .*? by TIME"\.'): f"say until when, under {_HAPPENED}",
    re.compile(r'(?:add|say which is which, as in) --fact "oven .*?"\.'): f"say so under {_HAPPENED}",
    re.compile(r"it is at odds with \{'what': .*\}\."): "it is at odds with another fact on that batch.",
    re.compile(r"The fact \{'what': .*?\}: (.)"): lambda match: match[1].upper(),
}


def on_page(message: str) -> str:
    """A message with the page's controls in place of flags."""

    def reworded(match: re.Match[str]) -> str:
        if not match["flags"]:
            return "" if match["aside"] else match[0]
        verb = {"add ": "use ", "Add ": "Use ", None: ""}[match["verb"]]
        return verb + " and ".join(_control(*flag) for flag in _flags(match["flags"]))

    for pattern, words in _OTHERWISE.items():
        message = pattern.sub(words, message)
    return _PHRASE.sub(reworded, message)


def fact_and_advice(message: str) -> tuple[str, str]:
    """A message, parted before the first sentence that names a flag."""
    flag = next((match for match in _PHRASE.finditer(message) if match["flags"]), None)
    end = message.rfind(". ", 0, flag.start()) if flag else -1
    return (message, "") if end < 0 else (message[: end + 1], message[end + 2 :])


def without_accept(warning: str) -> str:
    """A warning for a place that has no button to accept it."""
    return on_page(re.sub(r' [^."]*\badd --accept ".*', "", warning))


def remedies(messages: Iterable[str], hints: Guidance, recipe: Sequence[str] = ()) -> list[Choice]:
    """A button for each run of flags that the messages say to add. `recipe` has the recipe's headers."""
    found: dict[str, Guidance] = {}
    for message in dict.fromkeys(messages):
        is_advice = False
        for match in _PHRASE.finditer(message):
            is_advice |= bool(match["verb"])
            flags = [*_flags(match["flags"] or "")]
            if is_advice and flags and all(_is_complete(*flag) for flag in flags):
                label = " and ".join(_button(*flag) for flag in flags)
                found[label] = found.get(label) or _with_flags(hints, flags, recipe)
    return [Choice(label=label, hints=given) for label, given in found.items() if given != hints]


def warnings(by_topic: Mapping[str, str], hints: Guidance, recipe: Sequence[str] = ()) -> list[Advice]:
    """Each warning with its remedies, and last the button that accepts it."""
    return [
        Advice(
            text=on_page(text),
            choices=[
                *remedies([text], hints, recipe),
                Choice(label=CONTROLS["accept"], hints=hints.adding("accept", [topic])),
            ],
        )
        for topic, text in by_topic.items()
    ]


def _flags(text: str) -> Iterator[tuple[str, str]]:
    for name, value in _FLAG.findall(text):
        yield name, value[1:-1] if value.startswith('"') else value


def _is_complete(name: str, value: str) -> bool:
    return name in _HINTS and bool(value or name == "skip-hidden") and not _PLACEHOLDER.search(value)


def _with_flags(hints: Guidance, flags: list[tuple[str, str]], recipe: Sequence[str]) -> Guidance:
    for name, value in flags:
        # A column that keeps loads apart joins the recipe, and does not replace it.
        kept = recipe if name == "column" and value.endswith("=recipe") else ()
        entries = [*(f"{header}=recipe" for header in kept), value]
        hints = hints.adding(_HINTS[name], value or True if name in ("sheet", "skip-hidden") else entries)
    return hints


def _control(name: str, value: str) -> str:
    if name == "column" and value:
        header, meaning = _header_and_meaning(value)
        return f"the meaning “{meaning}” for " + ("its column" if header == "HEADER" else f'"{header}"')
    detail = _detail(name, value)
    return f"“{CONTROLS[name]}”" + (f" ({detail})" if detail else "")


def _button(name: str, value: str) -> str:
    if name == "column":
        return 'Read "{}" as “{}”'.format(*_header_and_meaning(value))
    return ": ".join(filter(None, [CONTROLS[name], _detail(name, value)]))


def _header_and_meaning(value: str) -> tuple[str, str]:
    header, _, meaning = value.rpartition("=")
    return header, MEANING_NAMES.get(meaning, meaning)


def _detail(name: str, value: str) -> str:
    subject, equals, rest = _PLACEHOLDER.sub("", "" if name == "accept" else value).partition("=")
    subject = MEANING_NAMES.get(subject, subject) if name == "set" else subject.removeprefix("#")
    return f"{subject} = {rest or 'empty'}" if equals else subject
