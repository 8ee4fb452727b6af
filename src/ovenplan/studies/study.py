"""What `compare` returns: the rows, able to print themselves."""

from __future__ import annotations

from ovenplan.studies.output import as_text, for_notebook
from ovenplan.studies.rows import Rows


class Study(Rows):
    """The `rows` of a study, `notes` on how to read them, whether it is `complete`, and its `warnings`."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"<Study: {len(self.rows)} rows>"

    def __str__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return for_notebook(self)
