"""Every unit, declared once: its size in metres or in radians."""

from __future__ import annotations

import math

MM = 1e-3
KM = 1e3
PPM = 1e-6
FOOT = 0.3048
US_FOOT = 1200 / 3937
DEGREE = math.pi / 180
ARCSECOND = DEGREE / 3600
GON = math.pi / 200
MGON = GON / 1e3
CC = GON / 1e4
EARTH_RADIUS = 6_371_000.0

LENGTH_UNITS = {"m": 1.0, "mm": MM, "cm": 0.01, "km": KM, "ft": FOOT, "usft": US_FOOT, "mi": 5280 * FOOT}
ANGLE_UNITS = {"deg": DEGREE, "gon": GON, "rad": 1.0, "arcsec": ARCSECOND, "mgon": MGON, "cc": CC}
SEXAGESIMAL = ("dms", "d.mmss")  # spellings, which have no size
