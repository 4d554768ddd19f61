"""Our modules in a Basic library on disk. The user's modules beside them are never rewritten."""

from __future__ import annotations

import re
from pathlib import Path
from xml.etree import ElementTree
from xml.sax.saxutils import escape

from xladj.errors import InputError

_INDEX = "script.xlb"
_END = b"</library:library>"


def write_module(library: Path, name: str, source: str) -> None:
    index = _without(name, (library / _INDEX).read_bytes())
    index = re.sub(rb"(<library:library\b[^>]*)/>", rb"\1>\n" + _END, index)  # a library with no module
    if _END not in index or b'passwordprotected="true"' in index:
        raise InputError(f"{library / _INDEX} cannot be added to. Check My Macros > Standard in Tools > Macros.")
    (library / f"{name}.xba").write_text(
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<script:module xmlns:script="http://openoffice.org/2000/script" script:name="{name}" '
        f'script:language="StarBasic">{escape(source)}</script:module>\n',
        encoding="utf-8",
    )
    _write_index(library, index.replace(_END, f' <library:element library:name="{name}"/>\n'.encode() + _END))


def remove_module(library: Path, name: str) -> None:
    if (library / _INDEX).exists():
        _write_index(library, _without(name, (library / _INDEX).read_bytes()))
    (library / f"{name}.xba").unlink(missing_ok=True)


def modules(library: Path) -> dict[str, str]:
    """The source of each module that the library lists and that can be read."""
    if not (library / _INDEX).exists():
        return {}
    sources = {}
    for name in re.findall(rb'<library:element\s+library:name="([^"]+)"', (library / _INDEX).read_bytes()):
        try:
            sources[name.decode()] = ElementTree.parse(library / f"{name.decode()}.xba").getroot().text or ""
        except (OSError, ElementTree.ParseError):
            continue
    return sources


def _without(name: str, index: bytes) -> bytes:
    return re.sub(rb' ?<library:element\s+library:name="%s"\s*/>\r?\n?' % re.escape(name.encode()), b"", index)


def _write_index(library: Path, index: bytes) -> None:
    """In one step, since half an index would hide all the user's macros."""
    draft = library / f"{_INDEX}.new"
    draft.write_bytes(index)
    draft.replace(library / _INDEX)
