"""A sheet as any host or writer can draw it: values, a few styled blocks, and perhaps a picture."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Value = None | str | float | int  # a str is always text, whatever it looks like


class Style(NamedTuple):
    """How cells look. None leaves a property as an earlier block set it. Colours are RRGGBB."""

    bold: bool | None = None
    size: float | None = None
    colour: str | None = None
    fill: str | None = None
    number_format: str | None = None  # in Excel's English codes
    align: Literal["left", "center", "right"] | None = None
    wrap: bool | None = None
    border: str | None = None  # the colour of a thin line round each cell


class Block(NamedTuple):
    """Cells that share a style. Bounds count from 1 and include both ends."""

    top: int
    left: int
    bottom: int
    right: int
    style: Style


class Picture(NamedTuple):
    """A PNG whose top left corner is in column A of `row`. Its size is in points."""

    png: bytes
    row: int
    width: float
    height: float


@dataclass
class Sheet:
    """It prints one page wide. Cells are aligned to the top, and set in 10 point Calibri unless a block says else."""

    name: str
    rows: list[list[Value]] = field(default_factory=list)  # from A1; may be ragged
    blocks: list[Block] = field(default_factory=list)  # in order: a later one lies over an earlier one
    widths: list[float] = field(default_factory=list)  # of the columns, in characters
    heights: dict[int, float] = field(default_factory=dict)  # of rows with wrapped text, in points
    header_row: int = 0  # rows down to this one stay in view, and it is repeated on each page
    landscape: bool = False
    picture: Picture | None = None
