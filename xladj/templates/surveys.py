"""The templates for an office's own jobs."""

from __future__ import annotations

from xladj.report.layout import QUIET, SUBTITLE
from xladj.report.sheet import Block, Style, Value
from xladj.templates import examples
from xladj.templates.book import RESULT_TAB, Book, Call, Text, call, put

_COLOURS = "Cream cells, on the yellow tabs, are yours to type in. The blue tabs are formulas that follow as you type."
_ROWS = "Add rows at the foot of a table: its named range has room for 2,000 more. Put no under Use to leave a row out."
_RELINK = (
    "If a formula shows #NAME?, install the add-in (xladj install) and click Relink formulas. On a Mac, Excel has "
    "the buttons but not the formulas."
)
_CALC = "LibreOffice Calc does not spill: when a table outgrows its 20 spare rows, Relink formulas enlarges it."
_ANGLES = "Type angles as 123-45-06.7. For gon or decimal degrees, change (dms) in the header to (gon) or (deg)."
_ADJUST = (
    "Click Adjust on the xladj tab (in Calc, the xladj menu) for the report to sign, with its plot. Without Excel: "
    "xladj adjust FILE.xlsx."
)
_CHECKS = "The verdict, what to look at first, and what the figures rest on."
_RESIDUALS = "A residual is adjusted less observed. Check says whether the observation is suspect."
_PLANE: dict[str, Value] = {"SD distance": 2, "SD distance ppm": 2, "Centring": None}
_SIGHTS = ("Station", "Target", "Direction (dms)", "Distance (m)")


def _on(function: str, table: str, result: str) -> Call:
    return call(function, table, "Points", Text(result), "Settings")


def levelling() -> Book:
    book = Book()
    book.start(
        "Levelling network",
        {
            "How to use it": (
                "Points: type each benchmark with its height, and H under Fix. New points need no row. With nothing "
                "fixed the network is free, on the points that have a Datum weight.",
                "Levelling: type one row for each line, with its length. Or type the staff readings in Level book, "
                "as they were booked.",
                "Read Checks first, then Heights, Residuals and Loops.",
                _ADJUST,
            ),
            "Good to know": (
                _COLOURS,
                _ROWS,
                "The formulas read Levelling. Adjust reads Level book too; to have a formula read it, put "
                "Level_book in place of Levelling.",
                _RELINK,
                _CALC,
            ),
            "The example": (
                "It is the free network of Yu Zongchou and Yu Zhenglin, with their weights in place of lengths. "
                "Datums shows it under their three datums. Clear Points and Levelling, and delete Datums, for your "
                "own job.",
                "Their weights have no known scale, so Weights is relative in Settings, and there is no global "
                "test. A job that is weighted by lengths, set-ups or SDs has one, whatever that setting says.",
            ),
        },
    )
    points = [[name, height, None, 1] for name, height in examples.YU_HEIGHTS.items()]
    book.table(
        "Points",
        "Known or rough heights. Fix holds a point; Datum weights it in a free network.",
        ("Point", "Height (m)", "Fix", "Datum", "Note"),
        points,
    )
    book.table(
        "Levelling",
        "dH is the height of To less that of From. A line is weighted by its SD, else its Weight, else its Length, "
        "else its Setups.",
        ("From", "To", "dH (m)", "Length (km)", "Setups", "SD (mm)", "Weight", "Use", "Note"),
        [[start, end, rise, None, None, None, weight] for start, end, rise, weight in examples.YU_LINES],
    )
    _level_book(book)
    book.settings(
        {
            "Job": "Example of Yu and Yu",
            "SD levelling": 1,
            "SD setup": 0.3,
            "Weights": "relative",
            "Levelling allowance": 12,
            "Sigma": "a posteriori",
            "Confidence": 0.95,
        }
    )
    book.results("Checks", _CHECKS, _on("NETADJ", "Levelling", "summary"))
    book.results("Heights", "A correction is adjusted less given.", _on("NETADJ", "Levelling", "points"))
    book.results("Residuals", _RESIDUALS, _on("NETADJ", "Levelling", "observations"))
    book.results("Loops", "Misclosures before any adjustment.", call("LOOPS", "Levelling", "Points", "Settings"))
    _datums(book)
    return book


def _level_book(book: Book) -> None:
    headers = ("Point", "BS (m)", "IS (m)", "FS (m)", "BS distance (m)", "FS distance (m)", "Note")
    sheet = book.table(
        "Level_book",
        "One row for each staff position. A change point needs no name. Without distances, a section is weighted by "
        "its set-ups.",
        headers,
        [],
    )
    sheet.widths += [3, 8, 8, 8, 8]
    sheet.landscape = True
    left, top = len(headers) + 2, sheet.header_row + 1
    put(sheet, top, left, [["Booked like this (not read):"]], QUIET._replace(bold=True))
    sample: list[list[Value]] = [
        ["Point", "BS", "IS", "FS"],
        ["BM1", 1.482],
        [None, 1.315, None, 0.907],
        ["A", None, 1.120],
        ["B", None, None, 1.764],
    ]
    put(sheet, top + 1, left, sample, QUIET._replace(number_format="0.000", align="right", border="D9DEE4"))


def _datums(book: Book) -> None:
    note = (
        "One network under three datums. The heights and their precision change with the weights Px; the residuals "
        "do not."
    )
    sheet = book.sheet("Datums", "Three datums", note, (6, 10, 10, 12, 12, 1) * 3, RESULT_TAB)
    top = len(sheet.rows) + 2
    for index, (title, weights) in enumerate(examples.YU_DATUMS.items()):
        left = 1 + 6 * index
        put(sheet, top, left, [[title]], SUBTITLE)
        rows: list[list[Value]] = [
            [name, height, weight] for (name, height), weight in zip(examples.YU_HEIGHTS.items(), weights)
        ]
        name = book.inputs(
            sheet,
            top + 1,
            left,
            f"{title.replace('-', '_')}_datum",
            [["Point", "Height (m)", "Datum"], *rows],
            header=True,
        )
        book.spill(sheet, top + 9, left, call("FREEADJ", "Levelling", name, Text("points"), "Settings"), 8)
        sheet.blocks.append(Block(top + 10, left + 2, top + 23, left + 3, Style(number_format="0.00")))
    sheet.heights[top + 9] = 30


def traverse() -> Book:
    book = Book()
    book.start(
        "Traverse",
        {
            "How to use it": (
                "Points: type each known point with its coordinates, and EN under Fix. New points need no row.",
                "Traverse: type one row for each station, with the angle clockwise from the backsight and the "
                "horizontal distance to the target. Interior and exterior angles both work.",
                "Orient it by a backsight to a second known point, or by an azimuth. Type fixed under SD azimuth to "
                "hold an azimuth exactly.",
                "Read Closure and Checks first, then Coordinates, Residuals and Compass rule.",
                _ADJUST,
            ),
            "Good to know": (_COLOURS, _ROWS, _ANGLES, _RELINK, _CALC),
            "The example": (
                "It is a made-up closed traverse of six stations. Clear Points and Traverse for your own job.",
            ),
        },
    )
    book.table(
        "Points",
        "Known points. Fix holds their coordinates.",
        ("Point", "East (m)", "North (m)", "Fix", "Note"),
        [["T1", 1000, 2000, "EN"]],
        3,
    )
    book.table(
        "Traverse",
        "The angle is clockwise from Backsight to Target. The distance and any azimuth are from Station to Target.",
        (*examples.TRAVERSE_HEADERS, "Use", "Note"),
        examples.closed_traverse(),
        3,
    )
    book.settings(
        {
            "Job": "Example traverse",
            "SD angle": 4,
            **_PLANE,
            "Scale factor": 1,
            "Angle allowance": 15,
            "Closure ratio": 10_000,
        }
        | {"Relative allowance": 20, "Relative allowance ppm": 50, "Sigma": "a posteriori", "Confidence": 0.95}
    )
    book.results(
        "Closure", "Misclosures before any adjustment, and the area.", _on("TRAVERSEADJ", "Traverse", "closure")
    )
    book.results("Checks", _CHECKS, _on("TRAVERSEADJ", "Traverse", "summary"))
    book.results("Coordinates", "By least squares. Ellipses give semi-axes.", _on("TRAVERSEADJ", "Traverse", "points"))
    book.results("Residuals", _RESIDUALS, _on("TRAVERSEADJ", "Traverse", "observations"))
    book.results("Compass rule", "Bowditch's rule beside least squares.", _on("TRAVERSEADJ", "Traverse", "compass"))
    return book


def cadastral() -> Book:
    book, (points, observations) = Book(), examples.two_blocks()
    book.start(
        "Land survey on published control (Okano's method)",
        {
            "How to use it": (
                "Points: type the published control, with EN under Fix.",
                "Observations: type the sights. Name the Block of each if the job has several; a point that two "
                "blocks observe is a junction.",
                "Read Outcome first, then Control status, Final points and Rounds.",
                "Click Okano adjust on the xladj tab for the report, with its plot.",
            ),
            "Good to know": (
                "Each block keeps its own shape, and is shifted onto the control. Held control keeps its published "
                "coordinates.",
                _COLOURS,
                _ROWS,
                _ANGLES,
                _RELINK,
                _CALC,
            ),
            "The example": (
                "It is made up: two blocks that share J1 and J2. K3 is published 10 cm from where it stands, and K6 "
                "30 cm.",
            ),
        },
    )
    book.table("Points", "Published control.", ("Point", "East (m)", "North (m)", "Fix", "Note"), points, 3)
    book.table(
        "Observations",
        "A blank Station or Block repeats the row above.",
        (*_SIGHTS, "Block", "Use", "Note"),
        observations,
        3,
    )
    book.settings(
        {
            "Job": "Example of two blocks",
            "SD direction": 3,
            **_PLANE,
            "Scale factor": 1,
            "Moved limit": 60,
            "Faulty limit": 200,
            "Round limit": 10,
            "Control fit": "shift",
        }
    )
    book.results(
        "Outcome", "Which control holds, and how well the blocks fit.", _on("OKANOADJ", "Observations", "summary")
    )
    book.results(
        "Control status", "A correction is adjusted less published.", _on("OKANOADJ", "Observations", "control")
    )
    book.results(
        "Final points", "ρ is each coordinate's weight in the datum.", _on("OKANOADJ", "Observations", "points")
    )
    book.results("Rounds", "The blocks are drawn together round by round.", _on("OKANOADJ", "Observations", "rounds"))
    return book


def monitoring() -> Book:
    book, (points, before, after) = Book(), examples.two_epochs()
    book.start(
        "Monitoring: two epochs",
        {
            "How to use it": (
                "Points: type rough coordinates. They only place the network; you need not say which points are "
                "stable.",
                "Type each epoch in its own table. They need not have the same points or sights.",
                "Read Outcome first, then Displacements.",
                "Click Compare epochs on the xladj tab for the report, with its plot. Without Excel: xladj compare "
                "FILE.xlsx.",
            ),
            "Good to know": (
                "For levelling or 3D, change the headers: dH and Length, or Slope distance and Zenith.",
                _COLOURS,
                _ROWS,
                _ANGLES,
                _RELINK,
                _CALC,
            ),
            "The example": ("It is made up: four pillars watch five targets on a dam. D3 moves 14 mm and D4 10 mm.",),
        },
    )
    book.table("Points", "Rough coordinates.", ("Point", "East (m)", "North (m)", "Note"), points, 3)
    for epoch, rows in (("before", before), ("after", after)):
        book.table(
            f"Observations_{epoch}", "A blank Station repeats the row above.", (*_SIGHTS, "Use", "Note"), rows, 3
        )
    book.settings({"Job": "Example dam", "SD direction": 3, **_PLANE, "Sigma": "a posteriori", "Confidence": 0.95})
    for name, note, result in (
        ("Outcome", "What moved, and the tests behind that.", "summary"),
        ("Displacements", "After less before, on the datum of the stable points.", "points"),
    ):
        book.results(
            name,
            note,
            call("DEFORMATION", "Observations_before", "Observations_after", "Points", Text(result), "Settings"),
        )
    return book
