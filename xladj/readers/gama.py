"""GNU Gama's gama-local XML, read in one pass straight into arrays.

Lengths are in metres and their standard deviations in mm. An angle is in gon with cc, or d-m-s with arc seconds.
"""

from __future__ import annotations

import math
import re
from array import array
from collections.abc import Callable, Mapping
from typing import Any
from xml.parsers import expat

import numpy as np

from xladj.errors import InputError, Place, Problem, Source, counted, listing
from xladj.network.kinds import ANGLE, AZIMUTH, COORDINATE, DH, DIRECTION, DISTANCE, SLOPE, VECTOR, ZENITH, Kind, dimensions, is_kind, is_length
from xladj.network.model import Correlations, Display, Network, PlanAxis, Points
from xladj.network.observations import EAST, HEIGHT, NORTH, Array, Observations
from xladj.network.settings import Settings
from xladj.network.units import ARCSECOND, CC, DEGREE, GON, KM, MM

_HEADINGS = {"n": ("north", NORTH, 1), "e": ("east", EAST, 1), "s": ("south", NORTH, -1), "w": ("west", EAST, -1)}
_SIGHT = "from to val stdev from_dh to_dh extern"
_ATTRIBUTES = {
    tag: frozenset(names.split())
    for tag, names in {
        "network": "axes-xy angles epoch",
        "description": "",
        "parameters": "sigma-apr conf-pr tol-abs sigma-act algorithm language encoding angular angles latitude "
        "ellipsoid cov-band update-constrained-coordinates",
        "points-observations": "distance-stdev direction-stdev angle-stdev zenith-angle-stdev azimuth-stdev",
        "point": "id x y z fix adj",
        "obs": "from orientation from_dh",
        "height-differences": "",
        "coordinates": "extern",
        "vectors": "",
        "cov-mat": "dim band",
        "angle": "from bs fs to rs val stdev from_dh bs_dh fs_dh extern",
        "dh": "from to val stdev dist extern",
        "vec": "from to dx dy dz from_dh to_dh extern",
        **dict.fromkeys(("direction", "distance", "s-distance", "z-angle", "azimuth"), _SIGHT),
    }.items()
}
_KINDS = {"direction": DIRECTION, "distance": DISTANCE, "s-distance": SLOPE, "z-angle": ZENITH, "azimuth": AZIMUTH, "angle": ANGLE, "dh": DH}
_IMPLICIT = {DIRECTION: "direction-stdev", ANGLE: "angle-stdev", ZENITH: "zenith-angle-stdev", AZIMUTH: "azimuth-stdev"}
_CLUSTERS = ("obs", "height-differences", "coordinates", "vectors")
_FIELDS = ("kind", "station", "target", "backsight", "axis", "circle", "value", "sd", "instrument_height", "target_height", "length", "row")
_WIDTH = len(_FIELDS) + 1  # and last, the unit of its standard deviation
_DMS = re.compile(r"\s*([+-]?)(\d+)-([0-5]?\d)-([0-5]?\d(?:\.\d*)?|60(?:\.0*)?)\s*")
NAN = math.nan

Attributes = dict[str, str]


class _Fault(Exception):
    """The cause and the cure, for the line that is being read."""


class _Index(dict[str, int]):
    """A point's number by its id. Spaces round an id do not count."""

    def __init__(self) -> None:
        self.names: list[str] = []

    def __missing__(self, text: str) -> int:
        name = " ".join(text.split())
        if not name:
            raise _Fault("A point's id is blank. Give it one.")
        if name not in self:
            self[name] = len(self.names)
            self.names.append(name)
        self[text] = self[name]
        return self[name]


def is_gama(data: bytes) -> bool:
    return data[:400].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"<")


def read_gama(data: bytes, name: str, overrides: Mapping[str, Any]) -> Network:
    """`overrides` are settings that win over the file's own, and over its implicit standard deviations."""
    return _Reader(name, overrides).read(data)


def _number(attributes: Attributes, name: str, default: float | None = None) -> float:
    if default is not None and name not in attributes:
        return default
    try:
        if abs(value := float(text := attributes[name])) < 1e10 and "_" not in text:
            return value
    except ValueError:
        pass
    raise _Fault(f'{name}="{attributes[name][:40]}" is not a number. Write it with digits and a decimal point.')


def _positive(attributes: Attributes, name: str, default: float | None = None) -> float:
    if (value := _number(attributes, name, default)) < 1e-12:
        raise _Fault(f'{name}="{attributes[name]}" must be above zero. Check it.')
    return value


class _Reader:
    def __init__(self, name: str, overrides: Mapping[str, Any]) -> None:
        self.source, self.overrides = Source(name, "file"), overrides
        self.parser = expat.ParserCreate()
        self.problems: list[Problem] = []
        self.settings: dict[str, Any] = {"Curvature": "no"}
        self.axes = [("north", NORTH, 1), ("east", EAST, 1), ("up", HEIGHT, 1)]
        self.sense, self.sigma, self.networks = 1, 10.0, 0
        self.index = _Index()
        self.given: dict[tuple[int, int], float] = {}
        self.status: dict[tuple[int, int], str] = {}  # by point and side: "fix", "adj" or "datum"
        self.rows = array("d")
        self.implicit: list[tuple[int, dict[str, list[float]]]] = []  # from which observation on
        self.covariances: list[tuple[int, Array, Array, Array]] = []
        self.cluster, self.cluster_start, self.circle = "", 0, 0
        self.station: str | None = None
        self.height = 0.0
        self.band = (0, 0, 0)
        self.text: list[str] = []
        self.handlers: dict[str, Callable[[str, Attributes], None]] = {
            "network": self._network,
            "parameters": self._parameters,
            "points-observations": self._defaults,
            "point": self._point,
            "vec": self._vector,
            "cov-mat": self._covariance,
            "description": self._collect,
            **dict.fromkeys(_CLUSTERS, self._cluster),
            **dict.fromkeys(_KINDS, self._observation),
        }

    def read(self, data: bytes) -> Network:
        parser = self.parser
        parser.buffer_text = True
        parser.StartElementHandler, parser.EntityDeclHandler = self._root, self._entity
        try:
            parser.Parse(self._decoded(data), True)
        except expat.ExpatError as error:
            text = f"The XML is damaged: {expat.ErrorString(error.code)}. Mend this line, or export the file again."
            self.problems.append(Problem(Place(self.source, error.lineno), text))
        if not self.problems and not self.rows:
            self.problems.append(Problem(Place(self.source), "The file has no observations. Add some."))
        if self.problems:
            raise InputError(self.problems)
        return self._built()

    def _decoded(self, data: bytes) -> str:
        declared = re.match(rb"[^>]*encoding\s*=\s*[\"']([\w.-]+)", data[:200])
        encoding = self.overrides.get("Encoding") or (declared[1].decode().lower().replace("cp-", "cp") if declared else "utf-8")
        if b"\0" in data[:4]:
            encoding = "utf-16" if data[0] > 0xFD else "utf-16-be" if not data[0] else "utf-16-le"
        try:
            text = data.decode("utf-8" if data.startswith(b"\xef\xbb\xbf") else encoding).lstrip("\ufeff")
        except (LookupError, UnicodeError) as error:
            place = Place(self.source, data[: getattr(error, "start", 0)].count(b"\n") + 1)
            raise InputError(f"This is not text in {encoding}. Name the right encoding in the first line.", place) from None
        if "<!DOCTYPE" in text and (entity := re.search(r"&(?!(?:amp|lt|gt|quot|apos);)[\w.-]+;", text)):
            # Beside a DTD, the parser would drop such a reference from a value without a word.
            self._entity(line=text.count("\n", 0, entity.start()) + 1)
        return text

    def _entity(self, *_: object, line: int = 0) -> None:
        place = Place(self.source, line or self.parser.CurrentLineNumber)
        raise InputError("XML entities are not read, as they can hide or multiply content. Write the values out.", place)

    def _root(self, tag: str, attributes: Attributes) -> None:
        if tag not in ("gama-local", "gama-xml"):
            place = Place(self.source, self.parser.CurrentLineNumber)
            raise InputError(f"<{tag[:40]}> does not start a gama-local input file, the only XML that xladj reads.", place)
        self.parser.StartElementHandler = self._start

    def _start(self, tag: str, attributes: Attributes) -> None:
        try:
            if tag not in _ATTRIBUTES:
                raise _Fault(f"<{tag[:40]}> is not part of gama-local. Check its spelling.")
            if not _ATTRIBUTES[tag].issuperset(attributes):
                unknown = listing(sorted(attributes.keys() - _ATTRIBUTES[tag]))
                raise _Fault(f"<{tag}> takes no attribute {unknown}. Check its spelling.")
            self.handlers[tag](tag, attributes)
        except KeyError as error:
            self._refuse(f"<{tag}> lacks the attribute {error.args[0]}. Add it.")
        except _Fault as fault:
            self._refuse(str(fault))

    def _refuse(self, text: str, line: int = 0) -> None:
        self.problems.append(Problem(Place(self.source, line or self.parser.CurrentLineNumber), text))

    def _collect(self, tag: str, attributes: Attributes) -> None:
        """Only a few tags need their text or their end, and a handler for all would slow every one."""
        self.text = []
        self.parser.CharacterDataHandler, self.parser.EndElementHandler = self.text.append, self._end

    def _end(self, tag: str) -> None:
        if tag == "description":
            self.settings.setdefault("Job", "".join(self.text).strip().split("\n")[0].strip()[:120] or None)
        elif tag == "cov-mat":
            self._end_covariance()
        elif tag != self.cluster:
            return
        if tag == self.cluster:
            self.cluster = ""
        self.parser.CharacterDataHandler = None
        if self.cluster != "coordinates":
            self.parser.EndElementHandler = None

    def _network(self, tag: str, attributes: Attributes) -> None:
        axes, sense = attributes.get("axes-xy", "ne").strip(), attributes.get("angles", "left-handed").strip()
        self.networks += 1
        if self.networks > 1:
            raise _Fault("A file holds one <network>. Put this one in a file of its own.")
        if axes not in ("ne", "sw", "es", "wn", "en", "nw", "se", "ws"):
            raise _Fault(f'axes-xy="{axes}" is not one of ne, sw, es, wn, en, nw, se and ws. Use one of those.')
        if sense not in ("left-handed", "right-handed"):
            raise _Fault(f'angles="{sense}" is neither left-handed nor right-handed. Use one of those.')
        self.axes[:2] = [_HEADINGS[letter] for letter in axes]
        self.sense = 1 if sense == "left-handed" else -1

    def _parameters(self, tag: str, attributes: Attributes) -> None:
        self.sigma = _positive(attributes, "sigma-apr", self.sigma)
        if "conf-pr" in attributes:
            if not 0 < (confidence := _number(attributes, "conf-pr")) < 1:
                raise _Fault("conf-pr must be between 0 and 1. Use 0.95, say.")
            self.settings["Confidence"] = confidence
        if "sigma-act" in attributes:
            if (choice := attributes["sigma-act"].strip()) not in ("apriori", "aposteriori"):
                raise _Fault(f'sigma-act="{choice}" is neither apriori nor aposteriori. Use one of those.')
            self.settings["Sigma"] = f"a {choice[1:]}"

    def _defaults(self, tag: str, attributes: Attributes) -> None:
        terms = {name: [_number({name: word}, name) for word in text.split()] for name, text in attributes.items()}
        for name, numbers in terms.items():
            if len(numbers) > (3 if name == "distance-stdev" else 1) or min(numbers, default=0) < 0:
                raise _Fault(f'{name}="{attributes[name]}" is not a standard deviation. Check it.')
        self.implicit.append((len(self.rows) // _WIDTH, {name: numbers for name, numbers in terms.items() if any(numbers[:2])}))

    def _cluster(self, tag: str, attributes: Attributes) -> None:
        self.cluster, self.cluster_start = tag, len(self.rows) // _WIDTH
        self.circle += 1
        self.station, self.height = attributes.get("from"), _number(attributes, "from_dh", 0.0)
        if tag == "coordinates":
            self.parser.EndElementHandler = self._end

    def _point(self, tag: str, attributes: Attributes) -> None:
        point = self.index[attributes["id"]]
        if ("x" in attributes) != ("y" in attributes):
            raise _Fault("The point has only one of x and y. Give both, or neither.")
        for letter, (_, axis, sign) in zip("xyz", self.axes):
            if letter in attributes:
                self.given[point, axis] = value = _number(attributes, letter) * sign
                if self.cluster == "coordinates":
                    self._add(COORDINATE, point, -1, axis, value, sign)
        for role in ("adj", "fix"):
            if letters := attributes.get(role, "").strip():
                if letters not in ("xy", "XY", "z", "Z", "xyz", "XYZ", "xyZ", "XYz"):
                    raise _Fault(f'{role}="{letters}" is not xy, z or xyz, in either case. Use one of those.')
                for side, letter in enumerate("xz"):
                    if letter in letters.lower():
                        self.status[point, side] = "datum" if role == "adj" and letter not in letters else role

    def _add(self, kind: Kind, station: int, target: int, axis: int, value: float, sign: int, *heights: float) -> None:
        line = self.parser.CurrentLineNumber
        self.rows.extend((kind.code, station, target, -1, axis, -1, value, NAN, *(heights or (0, 0)), NAN, line, sign * MM))

    def _vector(self, tag: str, attributes: Attributes) -> None:
        station, target = self.index[attributes["from"]], self.index[attributes["to"]]
        heights = _number(attributes, "from_dh", 0.0), _number(attributes, "to_dh", 0.0)
        for name, (_, axis, sign) in zip(("dx", "dy", "dz"), self.axes):
            self._add(VECTOR, station, target, axis, _number(attributes, name) * sign, sign, *heights)

    def _observation(self, tag: str, attributes: Attributes) -> None:
        kind, index = _KINDS[tag], self.index
        station = index[attributes["from"] if "from" in attributes or self.station is None else self.station]
        if kind is ANGLE:  # older versions say to and rs for bs and fs
            backsight = index[attributes.get("to") or attributes["bs"]]
            target = index[attributes.get("rs") or attributes["fs"]]
        else:
            backsight, target = -1, index[attributes["to"]]
        unit = MM
        if not kind.angular:
            value = _positive(attributes, "val") if kind.is_length else _number(attributes, "val")
        elif "-" in attributes["val"] and (parts := _DMS.fullmatch(attributes["val"])):
            degrees = int(parts[2][:12]) + int(parts[3]) / 60 + float(parts[4]) / 3600
            value, unit = (-degrees if parts[1] == "-" else degrees) * DEGREE, ARCSECOND
        else:
            value, unit = _number(attributes, "val") * GON, CC
        if self.sense < 0 and kind.angular and kind is not ZENITH:
            value, unit = -value % math.tau, -unit
        sd = _positive(attributes, "stdev") * abs(unit) if "stdev" in attributes else NAN
        heights = (0.0, 0.0)
        if kind.uses_heights:
            heights = _number(attributes, "from_dh", self.height), _number(attributes, "to_dh", 0.0)
        length = (_number(attributes, "dist") * KM or NAN) if "dist" in attributes else NAN
        circle = self.circle if kind.oriented else -1
        self.rows.fromlist([kind.code, station, target, backsight, 0, circle, value, sd, *heights, length, self.parser.CurrentLineNumber, unit])

    def _covariance(self, tag: str, attributes: Attributes) -> None:
        self.band = int(_positive(attributes, "dim")), int(_number(attributes, "band")), self.parser.CurrentLineNumber
        self._collect(tag, attributes)

    def _end_covariance(self) -> None:
        size, band, line = self.band
        count = len(self.rows) // _WIDTH - self.cluster_start
        if size != count or not 0 <= band < size:
            if not self.problems:
                self._refuse(f"dim is {size} and band {band}, for {counted(count, 'observation')}. dim must be their number, and band less.", line)
            return
        widths = np.minimum(band + 1, size - np.arange(size))
        try:
            numbers = np.array("".join(self.text).split(), float)
        except ValueError:
            numbers = np.zeros(0)
        if len(numbers) != widths.sum() or not (np.abs(numbers) < 1e20).all():
            self._refuse(f"This <cov-mat> must hold {counted(widths.sum(), 'number')}: its upper band, row by row.", line)
            return
        first = np.repeat(np.arange(size), widths)
        second = first + np.arange(len(first)) - np.repeat(np.cumsum(widths) - widths, widths)
        if (numbers[first == second] < 1e-24).any():
            self._refuse("A variance in this <cov-mat> is not above zero. Check its diagonal.", line)
        self.covariances.append((self.cluster_start, first, second, numbers))

    def _built(self) -> Network:
        table = np.frombuffer(self.rows).reshape(-1, _WIDTH)
        seen = Observations.of(len(table), source=self.source, **dict(zip(_FIELDS, table.T)))
        units = table[:, -1]
        oriented = seen.circle >= 0  # one <obs> may, in old files, hold directions from several stations
        seen.circle[oriented] = seen.circle[oriented] * len(self.index.names) + seen.station[oriented]
        zeniths = is_kind(seen, ZENITH)
        seen.value[zeniths] %= math.tau
        seen.second_face[:] = zeniths & (seen.value > math.pi)
        correlations = self._correlations(seen, units)
        self._implicit_sd(seen, np.abs(units))
        faults = {
            "A point is named twice in this observation. Check the ids.": (seen.station == seen.target)
            | ((seen.backsight >= 0) & ((seen.backsight == seen.station) | (seen.backsight == seen.target))),
            "dist cannot be negative. Check it.": seen.length < 0,
            "This has no standard deviation. Give it stdev or dist, or its group a <cov-mat>.": np.isnan(seen.sd)
            & (is_kind(seen, VECTOR, COORDINATE) | (is_kind(seen, DH) & np.isnan(seen.length))),
        }
        if problems := [Problem(seen.place(row), text) for text, rows in faults.items() for row in np.flatnonzero(rows)]:
            raise InputError(problems)
        plan = tuple(PlanAxis(f"{letter} {heading}", axis, sign) for letter, (heading, axis, sign) in zip("XY", self.axes))
        angular = np.abs(units[np.abs(units) != MM])
        unit = "dms" if len(angular) and (angular == ARCSECOND).all() else "gon"
        settings = Settings(self.settings | {"SD levelling": self.sigma * MM} | dict(self.overrides))
        display = Display(plan, self.overrides.get("Length unit", "m"), self.overrides.get("Angle unit", unit))
        notes = ("The file's angles run anticlockwise. They are shown clockwise.",) if self.sense < 0 and len(angular) else ()
        points, active = self._points()
        return _without_passive(Network(points, seen, settings, correlations, display, notes=notes), active)

    def _correlations(self, seen: Observations, units: Array) -> Correlations:
        parts = [Correlations()]
        for start, first, second, numbers in self.covariances:
            sd = np.sqrt(numbers[first == second])
            own = units[start : start + len(sd)]
            seen.sd[start : start + len(sd)] = sd * np.abs(own)
            off = (first != second) & (numbers != 0)
            signed_sd = sd * np.sign(own)  # a value whose sign was turned has its correlations turned
            parts.append(Correlations(start + first[off], start + second[off], numbers[off] / (signed_sd[first[off]] * signed_sd[second[off]])))
        return Correlations(*(np.concatenate(column) for column in zip(*parts)))

    def _implicit_sd(self, seen: Observations, units: Array) -> None:
        for (start, terms), (stop, _) in zip(self.implicit, [*self.implicit[1:], (len(seen), {})]):
            blank = np.isnan(seen.sd) & (seen.number >= start) & (seen.number < stop)
            for kind, name in _IMPLICIT.items():
                if name in terms and kind.sd_columns[0] not in self.overrides:
                    rows = blank & is_kind(seen, kind)
                    seen.sd[rows] = terms[name][0] * units[rows]
            if "distance-stdev" in terms and self.overrides.keys().isdisjoint(("SD distance", "SD distance ppm")):
                constant, growth, power = [*terms["distance-stdev"], *(0, 0, 1)[len(terms["distance-stdev"]) :]]
                rows = blank & is_length(seen)
                seen.sd[rows] = (constant + growth * (seen.value[rows] / KM) ** min(power, 9)) * MM

    def _points(self) -> tuple[Points, Array]:
        names = self.index.names
        given, status = np.full((len(names), 3), NAN), np.full((len(names), 2), "", "U5")
        for target, entries in ((given, self.given), (status, self.status)):
            if entries:
                target[tuple(zip(*entries))] = list(entries.values())
        by_axis, known = status[:, [0, 0, 1]], ~np.isnan(given)
        datum = (by_axis == "datum") & known
        points = Points(names, given, (by_axis == "fix") & known, 1.0 * (datum if datum.any() else known), bool(datum.any()))
        return points, (status != "") & ((status != "fix") | known[:, 1:])


def _without_passive(network: Network, active: Array) -> Network:
    """Gama uses a coordinate only if it is marked adj, or marked fix and given."""
    seen = network.observations
    passive = ~np.vstack((active, (True, True)))[seen.ends] & dimensions(seen)[:, None, :]
    if not (rows := passive.any(axis=(1, 2))).any():
        return network
    names = listing([network.points.names[point] for point in np.unique(seen.ends[passive.any(axis=2)])], 40)
    return network.keeping(~rows).warning(
        f"Left out: {counted(rows.sum(), 'observation')} of {names}, from {seen.place(int(rows.argmax()))}. The "
        "coordinates that they need are not marked adj, or marked fix and given. Add that to the <point>."
    )
