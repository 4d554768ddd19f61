"""Small jobs that several test files share."""

# Yu Zongchou and Yu Zhenglin's levelling network.
YU_LINES = [
    ["From", "To", "dH (m)", "Weight"],
    [1, 2, 86.809, 0.049],
    [1, 4, 25.714, 0.053],
    [1, 5, 31.225, 0.029],
    [2, 3, -71.952, 0.067],
    [2, 4, -61.084, 0.070],
    [2, 6, -44.178, 0.040],
    [3, 4, 10.847, 0.078],
    [3, 5, 16.350, 0.102],
    [5, 6, 11.409, 0.051],
]
YU_HEIGHTS = [-0.004, 86.806, 14.846, 25.706, 31.216, 42.626]

# One loop, 6 mm out over 3 km: by hand, each line takes −2 mm, so A is 11.000 and B is 13.000.
LOOP = [["From", "To", "dH", "Length"], ["BM", "A", 1.002, 1], ["A", "B", 2.002, 1], ["B", "BM", -2.998, 1]]
BENCHMARK = [["Point", "Height", "Fix"], ["BM", 10, "H"]]

# A square of 100 m, run anticlockwise, with one angle 20″ too large and one side 20 mm too long.
SQUARE = [
    ["Station", "Backsight", "Target", "Angle", "Distance", "Azimuth", "SD azimuth"],
    ["A", "D", "B", "90-00-00", 100.02, "90-00-00", "fixed"],
    ["B", "A", "C", "90-00-20", 100.0],
    ["C", "B", "D", "90-00-00", 100.0],
    ["D", "C", "A", "90-00-00", 100.0],
]
CORNER = [["Point", "East", "North", "Fix"], ["A", 1000, 2000, "EN"]]


def yu_points(weights=(1,) * 6):
    return [["Point", "Height", "Datum"], *([name, *row] for name, row in enumerate(zip(YU_HEIGHTS, weights), 1))]


def changed(rows, row, column, value):
    rows = [list(cells) for cells in rows]
    rows[row][column] = value
    return rows
