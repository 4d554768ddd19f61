"""Coordinates as CSV, and the plan as DXF, both in the user's length unit."""

from __future__ import annotations

import csv
import io

import numpy as np

from xladj.adjustment.result import Result
from xladj.analysis.assessment import Assessment
from xladj.analysis.closures import observed_pairs
from xladj.errors import InputError
from xladj.network.observations import HEIGHT
from xladj.report.figure import ellipse_scale, typical_length
from xladj.report.results import adjusted_points_table
from xladj.report.sheet import Value
from xladj.report.units import Units

_LAYERS = {"CONTROL": 1, "POINTS": 7, "NAMES": 7, "OBSERVATIONS": 8, "ELLIPSES": 5}
_DXF_UNITS = {"m": 6, "ft": 2, "usft": 21}


def coordinates_csv(assessment: Assessment) -> bytes:
    """UTF-8 with a byte-order mark, which Excel needs. Text that a spreadsheet would run gets an apostrophe."""

    def cell(value: Value, decimals: int | None) -> str:
        if isinstance(value, str):
            return "'" + value if value.startswith(tuple("=+-@\t\r")) else value
        return "" if value is None else f"{value:z.{(decimals or 0) + 1}f}"

    table, text = adjusted_points_table(assessment), io.StringIO()
    csv.writer(text).writerows(
        [cell(value, column.decimals) for value, column in zip(row, table.columns)] for row in table.rows()
    )
    return text.getvalue().encode("utf-8-sig")


def plan_dxf(result: Result) -> bytes:
    """X is east and Y is north. The ellipses are magnified, and a note in the drawing says by how much."""
    from ezdxf.filemanagement import new

    network = result.network
    places = np.where(result.shown, result.coordinates, network.points.given) / Units(network.display).length
    drawn = result.adjusted_points & ~np.isnan(places[:, 0] + places[:, 1])
    if not drawn.any():
        raise InputError("There are no plan coordinates to draw. Give the points East and North, or leave out the DXF.")
    places = np.nan_to_num(places)
    document = new("R2010", units=_DXF_UNITS[network.display.length_unit])
    for layer, colour in _LAYERS.items():
        document.layers.add(layer, color=colour)
    space = document.modelspace()
    lines = np.column_stack(observed_pairs(network, np.arange(len(result.sd))))
    lines = lines[drawn[lines].all(axis=1)]
    for a, b in lines:
        space.add_line(places[a], places[b], dxfattribs={"layer": "OBSERVATIONS"})
    size, confidence = typical_length(places[:, :HEIGHT], lines), network.settings["Confidence"]
    major, minor, azimuth = result.ellipses
    major, minor = (axis * result.multiplier(confidence) / Units(network.display).length for axis in (major, minor))
    scale = ellipse_scale(major[drawn], size)
    for point in np.flatnonzero(drawn):
        place = places[point]
        space.add_point(place, dxfattribs={"layer": "CONTROL" if network.points.fixed[point].any() else "POINTS"})
        name = " ".join(network.points.names[point].split()).replace("^", "^ ").replace("%%", "%%%%%%")  # DXF's escapes
        space.add_text(
            name, height=size / 25, dxfattribs={"layer": "NAMES", "insert": place + np.array([1, 1, 0]) * size / 40}
        )
        if major[point] > 1e-9:
            axis = major[point] * scale * np.array([np.sin(azimuth[point]), np.cos(azimuth[point]), 0])
            space.add_ellipse(place, axis, max(minor[point] / major[point], 1e-4), dxfattribs={"layer": "ELLIPSES"})
    if major.any():
        corner = places[drawn].min(axis=0) - (0, size / 2, 0)
        space.add_text(
            f"Ellipses: {confidence * 100:g}%, magnified {scale:g} times",
            height=size / 25,
            dxfattribs={"layer": "ELLIPSES", "insert": corner},
        )
    low, high = places[drawn, :HEIGHT].min(axis=0), places[drawn, :HEIGHT].max(axis=0)
    document.set_modelspace_vport(float((high - low).max() + 2 * size), tuple((low + high) / 2))
    text = io.StringIO()
    document.write(text)
    return document.encode(text.getvalue())
