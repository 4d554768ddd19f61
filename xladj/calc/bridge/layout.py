"""Laying an answer into an array of a fixed size, since Calc 7.4 does not spill."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

_WORD_JOINER = "\u2060"  # invisible; it stops a formula from taking a piece of a message, such as "12", for a number


def padded(rows: Sequence[Sequence[Any]], height: int, width: int) -> list[list[Any]]:
    """At least this size. Calc itself would fill with #N/A, or repeat a single row or column."""
    width = max(width, len(rows[0]))
    return [[*row, *[""] * (width - len(row))] for row in [*rows, *[()] * (height - len(rows))]]


def hides_values(rows: Sequence[Sequence[Any]], height: int, width: int) -> bool:
    """A table with a header may be cut down to its first columns. A matrix may not, and rows may never be."""
    has_header = len(rows) > 1 and all(isinstance(value, str) for value in rows[0])
    return len(rows) > height or (len(rows[0]) > width and not has_header)


def flowed(text: str, widths: Sequence[int], height: int) -> list[list[str]]:
    """Text spread over cells of these widths in characters, since a cell cannot overflow into its array.

    A word is split only where no column is wide enough for it. The last cell takes all that is left.
    """
    words, cells = text.split(), []
    for width in [*widths] * height:
        taken: list[str] = []
        while words and len(" ".join([*taken, words[0]])) <= width:
            taken.append(words.pop(0))
        if not taken and words and len(words[0]) > max(widths):
            taken, words[0] = [words[0][:width]], words[0][width:]
        cells.append(" ".join(taken))
        if not words and len(cells) % len(widths) == 0:
            break
    cells[-1] = " ".join([cells[-1], *words]).strip()
    cells = [cell + _WORD_JOINER if re.fullmatch(r"[\d\s.,:eET%/()+-]*\d[\s.)%]*", cell) else cell for cell in cells]
    return [cells[start : start + len(widths)] for start in range(0, len(cells), len(widths))]
