import re
from pathlib import Path

import pytest

import ovenplan.web
from ovenplan.web import wording
from ovenplan.web.schema.reading import Guidance


@pytest.mark.parametrize(
    ("message", "on_page"),
    [
        ('Then add --skip "Status=Done".', "Then use “Leave out rows” (Status = Done)."),
        ('Add --where "Line=...".', "Use “Keep only rows” (Line)."),
        ('Add --column "Weight=size".', 'Use the meaning “Piece size” for "Weight".'),
        (
            "Use --set duration=4h; or --lookup FILE.",
            "Use “Fill in a value” (Time in the oven = 4h); or “Add a part master”.",
        ),
        ("Or let orders wait (--may-wait).", "Or let orders wait."),
        ('Job "add --skip-hidden" is late.', 'Job "add --skip-hidden" is late.'),
    ],
)
def test_a_message_names_controls_in_place_of_flags(message, on_page):
    assert wording.on_page(message) == on_page


@pytest.mark.parametrize(
    ("message", "hints"),
    [
        ('Add --skip "Buyer="Acme, Inc.",Bolt".', {"skip": ['Buyer="Acme, Inc.",Bolt']}),
        ('Add --where "Finished=". Or add --accept "Finished".', {"where": ["Finished="]}),
        ('Add --column "Order=job" --column "Line=job".', {"columns": ["Order=job", "Line=job"]}),
        ('Add --sheet "Orders" --lookup "#Parts".', {"sheet": "Orders", "lookup": ["#Parts"]}),
        ("To leave them out, add --skip-hidden.", {"skip_hidden": True}),
    ],
)
def test_flags_to_add_become_one_button(message, hints):
    assert [choice.hints for choice in wording.remedies([message], Guidance())] == [Guidance(**hints)]


@pytest.mark.parametrize(
    "message", ['Add --where "Line=...".', 'Add --column "HEADER=due".', '--skip "A=B" leaves out 3 rows.']
)
def test_an_example_or_a_remark_becomes_no_button(message):
    assert wording.remedies([message], Guidance()) == []


def test_every_control_that_a_message_can_name_is_on_the_page():
    parts = (Path(ovenplan.web.__file__).parent / "templates").iterdir()
    page = "".join(part.read_text(encoding="utf-8") for part in parts)
    labels = {text.strip() for text in re.findall(r">([^<]+)<", page)}
    assert set(wording.CONTROLS.values()) - labels == {"Meaning", "Accept"}  # Scripts draw these two.
