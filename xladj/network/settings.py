"""The settings: their names, defaults and help. The reader, the templates and the report all use this one list."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from xladj.network.units import ARCSECOND, MM, PPM

LAYOUT_VERSION = 1
YES_NO = ("yes", "no")


class Setting(NamedTuple):
    """A `length` is typed in mm, an `angle` in ″ (mgon under gon). Inside they are metres and radians."""

    name: str
    type: Literal["choice", "text", "number", "length", "angle", "ppm"]
    default: Any
    help: str
    choices: tuple[str, ...] = ()
    within: tuple[float, float] = (1e-15, 1e15)


_OR_ZERO = (0.0, 1e15)

SETTINGS = {
    setting.name: setting
    for setting in (
        Setting("Job", "text", None, "A title for the report."),
        Setting("Length unit", "choice", "m", "Of lengths whose header names no unit.", ("m", "ft", "usft")),
        Setting("Angle unit", "choice", None, "Of angles typed as bare numbers.", ("dms", "d.mmss", "deg", "gon")),
        Setting("X axis", "choice", None, "Where X points, if columns are named X and Y.", ("north", "east")),
        Setting("Decimal mark", "choice", None, "For numbers typed as text, such as 1,234.", ("point", "comma")),
        Setting("Encoding", "text", None, "Of text files, such as cp1252, shift_jis or gbk."),
        Setting("SD levelling", "length", 1 * MM, "Of 1 km of levelling; it grows with √km."),
        Setting("SD setup", "length", 0.3 * MM, "Of one set-up of the level; it grows with √n."),
        Setting("SD angle", "angle", 5 * ARCSECOND, "Of a horizontal angle."),
        Setting("SD direction", "angle", 3 * ARCSECOND, "Of one direction."),
        Setting("SD azimuth", "angle", 5 * ARCSECOND, "Of an azimuth."),
        Setting("SD zenith", "angle", 5 * ARCSECOND, "Of a zenith angle."),
        Setting("SD distance", "length", 3 * MM, "Of a distance: the constant part.", within=_OR_ZERO),
        Setting("SD distance ppm", "ppm", 2 * PPM, "Of a distance: added for its length.", within=_OR_ZERO),
        Setting("SD vector", "length", 10 * MM, "Of each part of a GNSS vector."),
        Setting("Centring", "length", 0.0, "Of the instrument, and again of each target.", within=_OR_ZERO),
        Setting("Curvature", "choice", "yes", "Allow for curvature and refraction in zenith angles.", YES_NO),
        Setting("Refraction", "number", 0.13, "The coefficient of refraction.", within=(-10, 10)),
        Setting("Scale factor", "number", 1.0, "Grid distance over ground distance.", within=(0.9, 1.1)),
        Setting("Sigma", "choice", "a posteriori", "Which σ₀ scales the precision.", ("a posteriori", "a priori")),
        Setting(
            "Weights",
            "choice",
            "absolute",
            "Relative, if all rows have a Weight of no known scale.",
            ("absolute", "relative"),
        ),
        Setting("Confidence", "number", 0.95, "Of the tests and the ellipses.", within=(0.5, 0.999999)),
        Setting("Levelling allowance", "length", 12 * MM, "Misclosure allowed: this × √km."),
        Setting("Angle allowance", "angle", 15 * ARCSECOND, "Misclosure allowed: this × √angles."),
        Setting("Closure ratio", "number", 10_000.0, "A traverse must close to 1 part in this.", within=(1, 1e15)),
        Setting("Relative allowance", "length", 20 * MM, "On a pair's 95% relative ellipse.", within=_OR_ZERO),
        Setting("Relative allowance ppm", "ppm", 50 * PPM, "Added for the pair's distance.", within=_OR_ZERO),
        Setting("Reference SD", "angle", 1 * ARCSECOND, "The σ₀ that network strength is stated for."),
        Setting("Target strength", "number", None, "The σ₀√N.S wanted: in ″ (mgon under gon), or mm in levelling."),
        Setting("Moved limit", "length", 60 * MM, "Okano: control corrected this much is treated as new."),
        Setting("Faulty limit", "length", 200 * MM, "Okano: control corrected this much is faulty."),
        Setting("Round limit", "length", 10 * MM, "Okano: rounds stop at corrections under this."),
        Setting("Control fit", "choice", "shift", "Okano: the fit to the control.", ("shift", "shift and rotation")),
        Setting("Layout version", "number", LAYOUT_VERSION, "Of this workbook. Leave it as it is."),
    )
}


class Settings:
    """The values of one job. It notes each setting that is asked for, so that the report can list what counted."""

    def __init__(self, given: Mapping[str, Any] | None = None) -> None:
        self.given = dict(given or {})
        self.used: set[str] = set()

    def __getitem__(self, name: str) -> Any:
        self.used.add(name)
        return self.given.get(name, SETTINGS[name].default)
