"""Lines, numbers and quantities, as every format has them."""

from __future__ import annotations

import re
from typing import NamedTuple

from xladj.network.units import LENGTH_UNITS

Lines = list[tuple[int, str]]

NUMBER = re.compile(r"[+-]?(?:[0-9]{1,16}(?:\.[0-9]{0,20})?|\.[0-9]{1,20})(?:[eE][+-]?[0-9]{1,2})?")


class Unreadable(Exception):
    """A record that cannot be taken. The text gives the cause and the cure; whoever catches it knows the line."""


class Length(NamedTuple):
    value: float
    unit: str | None  # None where the file leaves it to the setting `Length unit`

    def to(self, unit: str | None) -> float:
        if unit == self.unit:
            return self.value
        return self.value * LENGTH_UNITS[self.unit or "m"] / LENGTH_UNITS[unit or "m"]


class Angle(NamedTuple):
    degrees: float
    unit: str  # dms, deg or gon: how the file wrote it

    @classmethod
    def from_gon(cls, gon: float) -> Angle:
        return cls(gon * 0.9, "gon")


def numbered_lines(text: str) -> Lines:
    """The lines that are not blank, numbered as an editor shows them."""
    lines = re.split(r"\r\r\n|\r\n|\r|\n", text.lstrip("\ufeff").rstrip("\x1a\x00\r\n"))
    return [(number, line.strip()) for number, line in enumerate(lines, 1) if line.strip()]


def quoted(text: str) -> str:
    return f'"{text}"' if len(text) <= 40 else f'"{text[:40]}…"'


def number(text: str, what: str) -> float:
    if not NUMBER.fullmatch(text):
        raise Unreadable(f"The {what} {quoted(text)} is not a number. Write it in digits, with a decimal point.")
    return float(text)


def sexagesimal(degrees: float, minutes: float, seconds: float, written: str) -> Angle:
    if minutes >= 60 or seconds >= 60:
        raise Unreadable(f"The angle {quoted(written)} has 60 or more minutes or seconds. Correct it, or its unit.")
    return Angle(degrees + minutes / 60 + seconds / 3600, "dms")
