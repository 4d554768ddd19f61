"""Each formula of each shipped workbook, from its cell through the built VBA and xlwings."""

import re
from pathlib import Path

import openpyxl
import pytest

import xladj.functions
from xladj.functions.declaration import FUNCTIONS

WORKBOOKS = Path(__file__).parents[2] / "workbooks"
NAMES = ["cadastral", "levelling", "methods", "monitoring", "traverse"]
CALL = re.compile(rf"\b({'|'.join(FUNCTIONS)})\(")


def formulas(path):
    """Sheet, cells and text of each formula."""
    for sheet in openpyxl.load_workbook(path):
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
            yield sheet.title, getattr(cell.value, "ref", cell.coordinate), getattr(cell.value, "text", cell.value)


def stored(book, sheet, cells):
    block = book[sheet][cells if ":" in cells else f"{cells}:{cells}"]
    return [[cell.value for cell in row] for row in block]


def flat(values):
    """Each value that is not blank, by its row and column. A cached spill has spare rows."""
    rows = values if isinstance(values, list | tuple) else [[values]]
    return {(i, j): value for i, row in enumerate(rows) for j, value in enumerate(row) if value not in (None, "")}


def assert_same(found, expected, where, within):
    assert found.keys() == expected.keys(), where
    for cell, value in expected.items():
        close = value if isinstance(value, str) else pytest.approx(value, rel=0, abs=within)
        assert found[cell] == close, f"{where}, item {cell}"


def plain_call(text, book, sheet):
    """The formula as Python: functions on lists of rows that openpyxl read."""

    def reference(name):
        for scope in (book[sheet].defined_names, book.defined_names):
            name = scope[name].attr_text if name in scope else name
        title, _, cells = name.replace("$", "").rpartition("!")
        return stored(book, title.strip("'") or sheet, cells)

    def as_python(token):
        return token[0] if token[0][0] in '"0123456789' or token[0][-1] == "(" else f"reference({token[0]!r})"

    code = re.sub(r""""[^"]*"|\w+\(|(?:'[^']*'!)?[\w$.!:]+""", as_python, text.removeprefix("="))
    return eval(code, {**vars(xladj.functions), "reference": reference})


def test_no_workbook_or_function_is_missed():
    assert sorted(path.stem for path in WORKBOOKS.glob("*.xlsx")) == NAMES
    texts = [text for name in NAMES for _, _, text in formulas(WORKBOOKS / f"{name}.xlsx")]
    assert {name for text in texts for name in CALL.findall(text)} | {"FROMDMS", "TODMS"} == set(FUNCTIONS)


def test_angles_as_text_and_as_a_time(excel, saved):
    excel.open(saved({"In": [["12-30-00", 270.5 / 24]]}))
    sheet = excel.sheet("In")
    sheet.Range("B1").NumberFormat = "[h]:mm:ss"
    for cell, formula in (("A2", "=FROMDMS(A1)"), ("B2", "=FROMDMS(B1)"), ("C2", "=FROMDMS(TODMS(12.5125))")):
        sheet.Range(cell).Formula2 = formula
    assert sheet.Range("A2:C2").Value2[0] == pytest.approx((12.5, 270.5, 12.5125))


@pytest.mark.parametrize("name", NAMES)
def test_each_formula_gives_its_cached_value_and_what_python_gives(excel, name):
    path = WORKBOOKS / f"{name}.xlsx"
    cached = openpyxl.load_workbook(path, data_only=True)
    excel.open(path)
    excel.forget_values()
    ours = 0
    for sheet, cells, text in formulas(path):
        anchor = excel.sheet(sheet).Range(cells.partition(":")[0])
        value = anchor.Value2
        found = flat(anchor.SpillingToRange.Value2 if anchor.HasSpill else value)
        where = f"{sheet}!{cells} {text}"
        assert not str(value).startswith("#XLADJ!"), where
        # The cache may come from another computer, where iteration stops a little elsewhere.
        assert_same(found, flat(stored(cached, sheet, cells)), where, within=1e-4)
        if CALL.match(text.removeprefix("=")):
            ours += 1
            plain = flat(plain_call(text, cached, sheet))
            # Lists have no address, so Python words the place of a cell differently.
            placed = {cell: value for cell, value in found.items() if re.search(r"![A-Z]+\d", str(value))}
            assert_same(found, plain | placed, where, within=1e-9)
    assert excel.calls >= ours > 0
