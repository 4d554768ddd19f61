"""A header on several rows, folded into one name for each column.

The lower row may hold units, the second words of names (Slope over Distance), or the columns of a group (Coordinates
over East and North).
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import zip_longest

from xladj.readers import vocabulary
from xladj.readers.cells import Cell
from xladj.readers.values import is_blank, is_figure

_BRACKETED = re.compile(r"(.*?)\s*[(\[（]\s*(.*?)\s*[)\]）]")


def folded(role: str, upper: Sequence[Cell], lower: Sequence[Cell]) -> tuple[list[Cell], int] | None:
    """The names, and how many of them needed both rows. None if the lower row is data."""
    if any(is_figure(cell) for cell in lower):
        return None
    pairs = [(_text(above), _text(below)) for above, below in zip_longest(upper, lower)]
    cells: list[Cell] = []
    group, joins = "", 0
    for (above, below), (next_above, next_below) in zip(pairs, [*pairs[1:], ("", "")]):
        if above:
            group = above if below and next_below and not next_above else ""
            if _name(role, below) in vocabulary.WORD_COLUMNS and not _name(role, f"{above} {below}"):
                group = group and _parted(above)[0]  # a title's unit is not that of every column
        joined = _joined(role, above, below, group) if below else None
        joins += joined is not None
        if joined or not below:
            cells.append(joined or above or None)
        elif not above or (group and _name(role, below)):
            cells.append(below)
        else:
            cells.append(f"{above} ({below})" if _name(role, above) else f"{above} {below}")
    return cells, joins


def _joined(role: str, above: str, below: str, group: str) -> str | None:
    """What the two cells say together, if that is more than either says alone."""
    over, unit = _parted(above or group)
    if own_unit := vocabulary.lookup("units", below):
        if _name(role, above) not in (None, *vocabulary.WORD_COLUMNS):
            return above if vocabulary.lookup("units", unit) == own_unit else f"{above} ({below.strip('()[]（）')})"
        if not _name(role, below):
            return None
    under, unit = _parted(below)[0], _parted(below)[1] or unit
    names = [f"{over} {under}", f"{under} {over}"] * bool(over) + [under] * bool(group and _parted(group)[1])
    return next((f"{name} ({unit})" if unit else name for name in names if _name(role, name)), None)


def _text(cell: Cell) -> str:
    return "" if is_blank(cell) or vocabulary.means("dash", cell) else str(cell).strip()


def _name(role: str, text: str) -> str | None:
    return found[0] if (found := vocabulary.split_unit(role, text)) else None


def _parted(text: str) -> tuple[str, str]:
    """The words, and any unit in brackets after them."""
    match = _BRACKETED.fullmatch(text)
    return (match[1], match[2]) if match and vocabulary.lookup("units", match[2]) else (text, "")
