"""Files to a Network, whatever their formats. Each reader is imported only when it is needed, to start quickly."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xladj.errors import InputError, Place, Source
from xladj.network.model import Network
from xladj.readers.gama import is_gama, read_gama
from xladj.readers.limits import MAX_FILE_BYTES

if TYPE_CHECKING:
    from xladj.readers.cells import Grid
    from xladj.readers.table import Titled

_BOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
_BOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_files(paths: Sequence[Path], settings: Mapping[str, str] | None = None) -> Network:
    """`settings` are names and values as typed after --set. They win over those in the files."""
    if len(paths) == 1 and is_gama(_bytes(paths[0], 400)) and paths[0].suffix.lower() not in _BOOK_SUFFIXES:
        return read_gama(_bytes(paths[0]), paths[0].name, _parsed(settings or {}))
    from xladj.readers.tables import read_tables

    warnings: list[str] = []
    tables, overrides = tables_of(paths, settings or {}, warnings)
    return read_tables(tables, overrides, warnings)


def tables_of(paths: Sequence[Path], settings: Mapping[str, str], warnings: list[str]) -> tuple[list[Titled], Grid]:
    """The files as our tables, and those of the settings that are not for an importer alone."""
    from xladj.readers import imports, vocabulary

    named = {vocabulary.key(name): name for name in imports.OPTIONS}
    options = {named[vocabulary.key(name)]: value for name, value in settings.items() if vocabulary.key(name) in named}
    settings = {name: value for name, value in settings.items() if vocabulary.key(name) not in named}
    parsed = _parsed(settings)
    tables, problems = [], []
    for index, path in enumerate(paths):
        try:
            if path.resolve() in [earlier.resolve() for earlier in paths[:index]]:
                raise InputError("This file is named twice, so its observations would count twice. Name it once.", _place(path))
            tables += _tables(path, parsed, options, warnings, several=len(paths) > 1)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    return tables, _grid(settings)


def _tables(path: Path, settings: Mapping[str, Any], options: Mapping[str, str], warnings: list[str], several: bool) -> list[Titled]:
    from xladj.readers import imports
    from xladj.readers.books import open_book
    from xladj.readers.table import Titled
    from xladj.readers.tabulate import tabulate
    from xladj.readers.text import decode, delimited
    from xladj.readers.workbook import role_of, tables_in

    start = _bytes(path, 400)
    if start.startswith(_BOOK_STARTS) or path.suffix.lower() in _BOOK_SUFFIXES:
        return tables_in(open_book(path), warnings, path.name if several else "")
    if is_gama(start):
        transcript = tabulate(read_gama(_bytes(path), path.name, settings), path.name)
    else:
        text = decode(_bytes(path), path.name, settings.get("Encoding"), warnings)
        if (found := imports.transcribe(path.name, text, options)) is None:
            return [Titled(path.name, None, delimited(text, path.name))]
        transcript = found
    grids = transcript.grids()
    warnings += transcript.warnings
    return [Titled(name, role_of(name), grid) for name, grid in grids.items()]


def _place(path: Path) -> Place:
    return Place(Source(str(path), "file"))


def _bytes(path: Path, most: int = MAX_FILE_BYTES) -> bytes:
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            raise InputError(f"The file is over the limit of {MAX_FILE_BYTES >> 20} MB. Split the job.", _place(path))
        with path.open("rb") as file:
            data = file.read(min(most, path.stat().st_size or most))
    except OSError as error:
        raise InputError(f"The file cannot be read: {error.strerror}. Check its name and folder.", _place(path)) from None
    if not data:
        raise InputError("The file is empty. Check that it was saved.", _place(path))
    return data


def _grid(settings: Mapping[str, str]) -> Grid:
    from xladj.readers.cells import Grid

    rows = [["Setting", "Value"], *([name, value] for name, value in settings.items())]
    return Grid(Source("--set", "argument"), rows, left=0, lines=[0] * len(rows))


def _parsed(settings: Mapping[str, str]) -> dict[str, Any]:
    if not settings:
        return {}
    from xladj.readers.settings_table import settings_in

    return settings_in(_grid(settings))
