"""The made-up examples, which the package takes from the project's examples folder."""

from __future__ import annotations

from pathlib import Path

from ovenplan.files.grids.sources import Upload
from ovenplan.files.tables.options import ReadOptions
from ovenplan.model import InputError

EXAMPLES = {
    "burn-in": "A made-up burn-in list: 12 lots, and one oven that holds 4.",
    "heat-treatment": "A made-up heat-treatment shop: 40 orders, 3 furnaces, recipes and shifts.",
    "harden-and-temper": "A made-up shop with routes: 30 orders are hardened, washed and tempered.",
}
_FILES = {
    "burn-in": ("burn-in.csv", ReadOptions(capacity=4)),
    "heat-treatment": ("heat-treatment.xlsx", ReadOptions()),
    "harden-and-temper": ("harden-and-temper.xlsx", ReadOptions()),
}


def example(name: str) -> tuple[Upload, ReadOptions]:
    """One of the `EXAMPLES`, with the options to read it."""
    if name not in _FILES:
        raise InputError(f"There is no example {name!r}. The examples are {', '.join(EXAMPLES)}.")
    file, options = _FILES[name]
    here = Path(__file__).resolve().parent
    folder = here / "examples" if (here / "examples").is_dir() else here.parents[2] / "examples"
    return Upload(file, (folder / file).read_bytes()), options
