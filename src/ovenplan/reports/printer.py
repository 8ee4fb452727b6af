"""Lines of users' text for a terminal.

Lines break only between names, so a name is never cut and can be searched for in saved output.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, TypeAlias

from ovenplan.model.words import visible

if TYPE_CHECKING:
    from rich.console import Console

Cell: TypeAlias = tuple[str, str]
"""Some text and its style."""

_LEAST_ROOM = 30


class Printer:
    """Collects lines of users' text, safe for the console and its encoding."""

    def __init__(self, console: Console) -> None:
        from rich.cells import cell_len

        self._console, self._cell_len = console, cell_len
        self._lines: list[list[Cell]] = []

    def _safe(self, text: str) -> str:
        encoding = self._console.encoding
        return visible(text).encode(encoding, "backslashreplace").decode(encoding)

    def width(self, text: str) -> int:
        """The columns that the text takes."""
        return self._cell_len(self._safe(text))

    def line(self, *cells: Cell) -> None:
        """Add one line, however long."""
        self._lines.append(list(cells))

    def paragraph(self, text: str, style: str = "") -> None:
        """Add running text."""
        self.flow([], sentence(text, style))

    def flow(self, lead: Sequence[Cell], items: Iterable[Cell], indent: int | None = None) -> None:
        """Add `lead` and then the items, spaced, going on under the first item or at `indent`."""
        line, used = list(lead), sum(self.width(text) for text, _ in lead)
        indent, first = used if indent is None else indent, True
        for text, style in items:
            needed = self.width(text) + (not first)
            if used + needed > self._console.width and used > indent:
                self._lines.append(line)
                line, used, needed = [(" " * indent, "")], indent, self.width(text)
            elif not first:
                line.append((" ", ""))
            line.append((text, style))
            used, first = used + needed, False
        self._lines.append(line)

    def columns(self, rows: Sequence[Sequence[str]], align: str) -> list[str]:
        """The rows padded into columns, each aligned by its "<" or ">"."""
        widths = [max(self.width(row[place]) for row in rows) for place in range(len(align))]

        def padded(text: str, width: int, side: str) -> str:
            gap = " " * (width - self.width(text))
            return text + gap if side == "<" else gap + text

        return ["  ".join(map(padded, row, widths, align)) for row in rows]

    def has_room_after(self, text: str) -> bool:
        """Whether a list is still readable if it starts to the right of the text."""
        return self._console.width - self.width(text) >= _LEAST_ROOM

    def flush(self) -> None:
        """Print the lines."""
        from rich.segment import Segment, Segments

        segments = []
        for line in self._lines:
            for text, style in line:
                segments.append(Segment(self._safe(text), self._console.get_style(style or "none")))
            segments.append(Segment.line())
        self._console.print(Segments(segments), soft_wrap=True)
        self._lines.clear()


def sentence(text: str, style: str = "") -> list[Cell]:
    """The words of a sentence; a name in quotes counts as one word."""
    words: list[str] = []
    quoted = False
    for word in text.split(" "):
        words.append(f"{words.pop()} {word}" if quoted else word)
        quoted ^= word.count('"') % 2 == 1
    return [(word, style) for word in words]
