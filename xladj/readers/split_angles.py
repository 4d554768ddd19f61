"""Angles typed over three columns, as degrees, minutes and seconds, joined into the first."""

from __future__ import annotations

import re
from collections.abc import Sequence

from xladj.readers import vocabulary
from xladj.readers.cells import Cell, CellError
from xladj.readers.headers import VALUE_COLUMNS
from xladj.readers.values import is_blank, is_figure

_ROLE = "observations"
_WHOLE = re.compile(r"\s*[+−-]?\d+(\.0)?\s*°?\s*")
_SAMPLE = 50  # rows that are looked at for unlabelled parts


def with_angles_joined(rows: list[Sequence[Cell]], header: int) -> list[Sequence[Cell]]:
    """The cells under a header. Two columns do too, as degrees and minutes."""
    for column in range(len(rows[header])):
        if (width := _width(rows, header, column)) > 1:
            own = slice(column, column + width)
            for row, cells in enumerate(rows[header:], header):
                parts = [*cells[own], *[None] * width][:width]
                if not all(map(is_blank, parts)):
                    first = parts[0] if row == header else _joined(parts)
                    rows[row] = [*cells[:column], first, *[None] * (width - 1), *cells[own.stop :]]
    return rows


def _width(rows: Sequence[Sequence[Cell]], header: int, column: int) -> int:
    """How many columns the angle that starts here takes."""
    title = rows[header][column]
    found = vocabulary.split_unit(_ROLE, title) if isinstance(title, str) else None
    if not found or (angle := found[0]) not in VALUE_COLUMNS or not VALUE_COLUMNS[angle][0].angular:
        return 1

    def under(offset: int) -> list[Cell]:
        cells = (cells[column + offset] for cells in rows[header + 1 :][:_SAMPLE] if column + offset < len(cells))
        return [cell for cell in cells if is_figure(cell)]

    def is_part(offset: int, word: str) -> bool:
        beside = rows[header][column + offset] if column + offset < len(rows[header]) else None
        if is_blank(beside):
            return bool(under(offset))
        *name, last = re.split(r"[\s_(\[]+", str(beside).strip())
        return vocabulary.means(word, last) and (not any(name) or vocabulary.lookup(_ROLE, "".join(name)) == angle)

    whole = [bool(_WHOLE.fullmatch(str(cell))) for cell in under(0)]
    if 2 * sum(whole) < max(len(whole), 1) or not is_part(1, "minutes"):
        return 1
    return 3 if is_part(2, "seconds") else 2


def _joined(parts: Sequence[Cell]) -> Cell:
    """Parted by spaces, which a job in gon refuses. A part that is blank or signed makes the whole unreadable."""
    if error := next((part for part in parts if isinstance(part, CellError)), None):
        return error
    if all(map(is_blank, parts[1:])) and not _WHOLE.fullmatch(str(parts[0])):
        return parts[0]  # an x, or the whole angle in one cell
    texts = [
        "?" if is_blank(part) else f"{part:.9f}".rstrip("0").rstrip(".") if type(part) is float else str(part).strip()
        for part in parts
    ]
    return " ".join(
        text.rstrip("°′″'\"") if not index or text[0].isdigit() else "?" + text.strip("?")
        for index, text in enumerate(texts)
    )
