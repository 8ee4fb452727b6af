"""Writes heat-treatment.xlsx from the tables in heat-treatment/. Run it after changing them."""

import csv
import io
import re
from datetime import date, datetime
from fractions import Fraction
from pathlib import Path

from ovenplan.files.output.workbook import writing
from ovenplan.model.numbers import Number, tidy

HERE = Path(__file__).parent
TABLES = (
    "jobs",
    "ovens",
    "recipes",
    "limits",
    "changeovers",
    "maintenance",
    "staffed",
    "holidays",
    "fixed",
    "settings",
)


def typed(text: str) -> str | Number | date | None:
    if re.fullmatch(r"[\d.]+", text):
        return tidy(Fraction(text))
    if re.match(r"\d{4}-", text):
        return datetime.fromisoformat(text) if ":" in text else date.fromisoformat(text)
    return text or None


def main() -> None:
    stream = io.BytesIO()
    with writing(stream) as book:
        for name in TABLES:
            rows = csv.reader(
                (HERE / "heat-treatment" / f"{name}.csv").read_text(encoding="utf-8").splitlines()
            )
            book.table(
                name.title(), {header: [*map(typed, cells)] for header, *cells in zip(*rows, strict=True)}
            )
    (HERE / "heat-treatment.xlsx").write_bytes(stream.getvalue())


if __name__ == "__main__":
    main()
