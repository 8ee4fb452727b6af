"""The workspaces in memory. Each is saved as it changes, and one that is not here may be in the store."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ovenplan.web.keeper import Keeper
from ovenplan.web.limits import RefusalError
from ovenplan.web.schema.saved_work import Keeping
from ovenplan.web.workspace import Workspace


class Workspaces:
    """To make room, the one that has lain unused longest goes."""

    def __init__(self, most: int, keeper: Keeper) -> None:
        self._most, self._keeper = most, keeper
        self._by_last_use: dict[str, Workspace] = {}
        self._lock = threading.RLock()

    def add(self, workspace: Workspace) -> Workspace:
        with self._lock:
            self._take(workspace)
            self.changed(workspace)
        return workspace

    def find(self, workspace_id: str) -> Workspace:
        with self._lock:
            if found := self._by_last_use.pop(workspace_id, None):
                self._by_last_use[workspace_id] = found
            elif found := self._keeper.restore(workspace_id):
                self._take(found)
            else:
                until = "" if self._keeper.database.is_lasting else ", and only until it is closed"
                raise RefusalError(
                    404,
                    f"This work is no longer here: ovenplan keeps the {self._most} lists that were used "
                    f"last{until}. Load the list again.",
                )
        return found

    def changed(self, workspace: Workspace) -> None:
        with self._lock:
            if workspace.home is self:
                self._keeper.autosave(workspace)
                self.list_under_its_id(workspace)

    def list_under_its_id(self, workspace: Workspace) -> None:
        """Saving gives it a new one if another server has used the old. Here, both then lead to it."""
        with self._lock:
            self._by_last_use.setdefault(workspace.id, workspace)

    def keeping(self, workspace: Workspace) -> Keeping:
        return self._keeper.keeping(workspace)

    @contextmanager
    def forgetting(self, is_meant: Callable[[Workspace], bool]) -> Iterator[None]:
        """Once they are deleted from the store, these workspaces go, before they can be saved again."""
        with self._lock:
            yield
            for key, workspace in [*self._by_last_use.items()]:
                if is_meant(workspace):
                    del self._by_last_use[key]
                    workspace.home = None
                    if workspace.task:
                        workspace.task.stop.set()

    def _take(self, workspace: Workspace) -> None:
        while len(self._by_last_use) >= self._most:
            oldest = next((key for key, kept in self._by_last_use.items() if not kept.busy), None)
            if oldest is None:
                raise RefusalError(429, f"All {self._most} workspaces are busy. Wait for one to finish.")
            del self._by_last_use[oldest]
        self._by_last_use[workspace.id], workspace.home = workspace, self
