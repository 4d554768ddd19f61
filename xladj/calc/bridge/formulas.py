"""Finding calls in the text of a formula, as UNO writes it: English names, and semicolons between arguments."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import NamedTuple

_QUOTED = r"'(?:[^']|'')*'"
_TOKEN = re.compile(rf'"(?:[^"]|"")*"|{_QUOTED}|\{{(?:"[^"]*"|[^"}}])*\}}|\[[^\]]*\]|[\w.]*\(|[\w.]+|[);]')
_CORNER = r"(?:\$?([A-Z]{1,3}))?(?:\$?(\d+))?"
_REFERENCE = re.compile(rf"(?:\$?({_QUOTED}|[^\W]+)\.)?{_CORNER}(?::(?:\$?\1\.)?{_CORNER})?")
_LINKED_CALL = re.compile(
    rf"""(?:(?:\[\d+\]|'(?:[^']|'')*xladj\.xlam'|xladj\.xlam)!|_xludf\.)+(?P<name>\w+)\(|"(?:[^"]|"")*"|{_QUOTED}""",
    re.IGNORECASE,
)


class Call(NamedTuple):
    name: str
    arguments: tuple[str, ...]
    is_whole: bool  # the formula is this call and nothing else
    is_picked_from: bool  # the formula takes one value from the answer, so blank rows after it change nothing


class Reference(NamedTuple):
    """Its corners count from 0. Rows are None for whole columns, and columns for whole rows."""

    sheet: str | None
    top: int | None
    left: int | None
    bottom: int | None
    right: int | None


def calls(formula: str, names: Collection[str]) -> list[Call]:
    """Each call of these functions in a formula, which may have an array's braces round it."""
    text = (formula[2:-1] if formula.startswith("{=") else formula.lstrip("=")).strip()
    found: list[Call] = []
    opened: list[tuple[str, int, list[int]]] = []  # the name, its start, and where each argument starts
    for token in _TOKEN.finditer(text):
        if token[0].endswith("("):
            opened.append((token[0][:-1].upper(), token.start(), [token.end()]))
        elif token[0] == ";" and opened:
            opened[-1][2].append(token.end())
        elif token[0] == ")" and opened:
            name, start, starts = opened.pop()
            arguments = tuple(text[a : b - 1].strip() for a, b in zip(starts, [*starts[1:], token.end()]))
            if name in names:
                is_picked_from = bool(opened) and _picks(opened[-1], text, start, token.end())
                found.append(Call(name, arguments, (start, token.end()) == (0, len(text)), is_picked_from))
    return found


def _picks(outer: tuple[str, int, list[int]], text: str, start: int, end: int) -> bool:
    name, _, starts = outer
    if name == "VLOOKUP":
        return len(starts) == 2 and not text[starts[1] : start].strip() and text[end:].lstrip().startswith(";")
    one_cell = re.match(r"\s*;\s*[1-9]\d*\s*;\s*[1-9]\d*\s*\)", text[end:])
    return name == "INDEX" and not text[starts[0] : start].strip() and one_cell is not None


def reference(text: str) -> Reference | None:
    """The block of cells that `text` spells out, or None if it is anything else."""
    match = _REFERENCE.fullmatch(text)
    if not match:
        return None
    sheet, left, top, right, bottom = match.groups()
    if right is None and bottom is None:
        if left is None or top is None:
            return None
        right, bottom = left, top
    if sheet and sheet.startswith("'"):
        sheet = sheet[1:-1].replace("''", "'")
    return Reference(sheet, _row(top), _column(left), _row(bottom), _column(right))


def _row(digits: str | None) -> int | None:
    return int(digits) - 1 if digits else None


def _column(letters: str | None) -> int | None:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(letters[::-1])) - 1 if letters else None


def without_addin_path(formula: str, names: Collection[str]) -> str:
    """Excel saves a call with the add-in's file, or its number among the links, before it."""

    def bare(token: re.Match[str]) -> str:
        name = (token["name"] or "").upper()
        return f"{name}(" if name in names else token[0]

    return _LINKED_CALL.sub(bare, formula)
