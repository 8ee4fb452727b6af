"""Writes each shop's workbook from the tables in its folder. Run it after changing them."""

import csv
import io
import re
from datetime import date, datetime
from fractions import Fraction
from pathlib import Path

from ovenplan.files.output.workbook import writing
from ovenplan.files.tables.schema import TABLES
from ovenplan.model.numbers import Number, tidy

HERE = Path(__file__).parent
SHOPS = ("heat-treatment", "harden-and-temper")


def typed(text: str) -> str | Number | date | None:
    if re.fullmatch(r"[\d.]+", text):
        return tidy(Fraction(text))
    if re.match(r"\d{4}-", text):
        return datetime.fromisoformat(text) if ":" in text else date.fromisoformat(text)
    return text or None


def write(shop: str) -> None:
    stream = io.BytesIO()
    with writing(stream) as book:
        for name in TABLES:
            if (path := HERE / shop / f"{name}.csv").exists():
                rows = csv.reader(path.read_text(encoding="utf-8").splitlines())
                columns = {header: [*map(typed, cells)] for header, *cells in zip(*rows, strict=True)}
                book.table(name.title(), columns)
    (HERE / f"{shop}.xlsx").write_bytes(stream.getvalue())


if __name__ == "__main__":
    for shop in SHOPS:
        write(shop)
