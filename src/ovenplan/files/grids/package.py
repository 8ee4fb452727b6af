"""The zip archive of an xlsx, xlsb or ods workbook."""

from __future__ import annotations

import posixpath
from xml.etree import ElementTree
from zipfile import ZipFile


class Package:
    """Parts are found in any letter case and with either slash, as exporters write them."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._members = {_key(member.filename): member for member in archive.infolist()}

    def __contains__(self, path: str) -> bool:
        return _key(path) in self._members

    def read(self, path: str) -> bytes:
        member = self._members[_key(path)]
        with self._archive.open(member) as stream:
            return stream.read(member.file_size + 1)

    def xml(self, path: str) -> ElementTree.Element:
        return ElementTree.fromstring(self.read(path).lstrip())

    def links(self, part: str) -> dict[str, str]:
        """The paths that a part refers to, by the id of each relationship."""
        folder, name = posixpath.split(part)
        entries = self.xml(f"{folder}/_rels/{name}.rels")
        paths = {link.get("Id", ""): link.get("Target", "") for link in entries}
        return {
            key: path if path in self and "/" in path else posixpath.join(folder, path)
            for key, path in paths.items()
        }


def _key(path: str) -> str:
    return posixpath.normpath(path.replace("\\", "/")).lstrip("/").lower()
