"""Excel without Excel: the built add-in's VBA, run by pyOpenVBA against its own model of Excel.

Replaced are only the DLL calls, AppleScriptTask, and the members of Excel that pyOpenVBA lacks.
"""

import contextlib
import importlib
import re
import zipfile
from pathlib import Path
from types import SimpleNamespace
from unittest import mock
from xml.etree import ElementTree

from pyopenvba import ExcelFile
from pyopenvba._a1 import quote_sheet
from pyopenvba.apps.excel import ExcelApplication, _engine_book, _io, _model, _names, _shapes, _spills
from pyopenvba.formula._calc import nodes, registry
from pyopenvba.formula._calc import values as formula
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._inventory import member_exists
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, method
from pyopenvba.interpreter._preprocess import strip_directives

from tests.excel.pywin32 import Dispatch, to_python, to_vba
from xladj.excel.addin import contents

NO_CALLER = vba.VBAErrorValue(2023)

OUTSIDE = """
Function LoadLibrary(path): LoadLibrary = CreateObject("Outside").LoadLibrary(path): End Function
Function XLPyDLLActivateAuto(ByRef result, line, mode)
    Set result = CreateObject("Outside").Start(line)
    XLPyDLLActivateAuto = 0
End Function
Function MessageBoxW(owner, message, title, flags): MsgBox message, flags, title: End Function
Function StrPtr(text): StrPtr = text: End Function
Function Environ(variable): Environ = CreateObject("Outside").Environ(variable): End Function
Function AppleScriptTask(script, handler, request)
    AppleScriptTask = CreateObject("Outside").AppleScript(script, handler, request)
End Function
"""


class Outside(VBAObject):
    """The operating system, xlwings' DLL and its COM server."""

    def __init__(self, excel):
        self.excel = excel

    @method
    def LoadLibrary(self, path):
        self.excel.libraries.append(path)
        return vba.VBAInt(int(path.startswith(self.excel.dll_folder + "xlwings64-")), "Long")

    @method
    def Environ(self, variable):
        return self.excel.environment.get(variable, "")

    @method
    def Start(self, line):
        self.excel.command_lines.add(line)
        return self

    @method
    def CallUDF(self, *arguments):
        self.excel.calls += 1
        return to_vba(self.excel.xlwings.com_server.XLPython().CallUDF(*map(to_python, arguments)))

    @method
    def AppleScript(self, script, handler, request):
        assert script == "xladj.applescript"
        if handler == "ChooseFiles":
            return "".join(f"{path}\n" for path in self.excel.files_to_choose)
        assert handler == "LaunchCommand"
        self.excel.launches.append(request)
        return ""


class Properties(VBAObject):
    """An object that only keeps what is assigned to it, if Excel's type of that name has such a property."""

    def __init__(self, type_name, **values):
        self.vba_type_name = type_name
        self.values = values

    def vba_get(self, name, args=(), named=None):
        return self.values[name]

    def vba_set(self, name, value, args=(), named=None, *, by_ref=False):
        assert member_exists(self.vba_type_name, name, "excel"), name
        self.values[name] = to_python(value)


class Excel:
    def __init__(self, addin, xlwings, patch, mac=False):
        self.xlwings, self.patch, self.mac = xlwings, patch, mac
        self.dll_folder = "C:\\env\\"
        self.environment = {"XLADJ_PYTHON": "C:\\env\\Scripts\\python.exe"}
        self.libraries, self.command_lines, self.launches, self.calls = [], set(), [], 0
        self.files_to_choose, self.statuses, self.help, self.pictures = [], [], {}, []
        self.caller = NO_CALLER
        self.app = ExcelApplication.open(addin, with_vba=False)
        self.application = self.app.application
        self.addin = self.application._this_workbook = self.app.workbook
        self.addin.is_addin = True
        self.app.interpreter.host.create = lambda _: Outside(self)
        self._complete_the_model()
        self._load(addin)
        with zipfile.ZipFile(addin) as archive:
            ribbon = ElementTree.fromstring(archive.read("customUI/customUI.xml"))
        self.buttons = {button.get("tag"): button for button in ribbon.findall(".//{*}button")}

    def _load(self, addin):
        with ExcelFile(addin) as file:
            for module in file.vba_project().modules:
                source = strip_directives(module.source, constants={"Mac": self.mac})
                source = re.sub(r"(?m)^Private Declare (.*_\r?\n)?.*$", "", source)
                if module.name != "Sheet2":
                    kind = "standard" if module.kind.name == "standard" else "class"
                    self.app.add_module(
                        source, name=module.name, kind="document" if module.name == "ThisWorkbook" else kind
                    )
        self.app.add_module(OUTSIDE, name="Outside")
        for name in contents(addin).functions:
            entry = registry.Function(name, self._worksheet_function(name), (registry.LAZY,), 0, 30)
            self.patch.setitem(registry.FUNCTIONS, name, entry)

    def _worksheet_function(self, name):
        def cells(area):
            sheet = self.book.sheet_named(area.sheet)
            corners = ([area.top, area.left], [area.bottom, area.right])
            return sheet.vba_get("Range", [sheet.vba_get("Cells", corner) for corner in corners])

        def plain(value):
            if isinstance(value, formula.Empty):
                return vba.EMPTY
            if isinstance(value, _engine_book.CellError):
                return vba.VBAErrorValue(_engine_book.ERROR_NUMBERS[value.code])
            return value

        def argument(context, node):
            if isinstance(node, nodes.Missing):
                return vba.MISSING
            value = context.evaluate_array(node)
            if isinstance(value, formula.Reference):
                return self.application.Union(*map(cells, value.areas)) if value.area is None else cells(value.area)
            if not isinstance(value, formula.Array):
                return plain(value)
            items = [plain(item) for column in zip(*value.rows) for item in column]
            rows = [(1, value.height)] if value.height > 1 else []  # Excel hands over one row in one dimension
            return vba.VBAArray([*rows, (1, value.width)], items=items)

        def call(context, *given):
            arguments = [argument(context, node) for node in given]
            here = formula.Area(context.sheet, context.row, context.column, context.row, context.column)
            with mock.patch.object(self, "caller", cells(here)):
                result = to_python(self.app.interpreter.run(name, arguments))
            if not isinstance(result, tuple):
                return _engine_book.scalar(result)
            rows = result if isinstance(result[0], tuple) else [result]
            if any(isinstance(item, str) and len(item) > 255 for row in rows for item in row):
                return _engine_book.CellError("#VALUE!")
            return formula.Array([[_engine_book.scalar(item) for item in row] for row in rows])

        return call

    def _complete_the_model(self):
        def add(owner, name, getter, setter=None, parameters=None):
            assert name.lower() in owner._vba_members or member_exists(owner.__name__, name, "excel"), name
            kind = "property" if parameters is None else "method"
            spec = MemberSpec(name, kind, getter, setter, parameters=tuple((parameters or "").split()))
            self.patch.setitem(owner._vba_members, name.lower(), spec)

        def run(_, macro, *arguments):
            book, _, name = macro.rpartition("!")
            assert book == "'xladj.xlam'"
            return self.app.interpreter.run(name, [each for each in arguments if each is not vba.MISSING])

        def describe(_, macro, description, category, notes):
            assert not self.addin.is_addin, "Cannot edit a macro on a hidden workbook"
            self.help[macro] = (category, description, list(to_python(notes)))

        def choose(_, title, several):
            return to_vba([str(path) for path in self.files_to_choose]) if self.files_to_choose else False

        def add_picture(shapes, path, linked, embedded, left, top, width, height):
            assert embedded and not linked
            self.pictures.append(Path(path).read_bytes())
            return shapes.AddShape(vba.VBAInt(1, "Long"), left, top, width, height)

        def add_workbook(books, template):
            book = _io.load_workbook(self.application, Path(template))
            book.name, book.path = f"{Path(template).stem}{len(books.books)}", ""
            books.books.append(book)
            self.application.activate_book(book)
            return book

        def status(application, text):
            self.statuses.append(text)
            application.status_bar = text

        def rename(sheet, name):
            old, new = (f"{quote_sheet(each)}!" for each in (sheet.name, name))
            sheet._set_name(name)
            for entry in sheet.book.names_.entries:
                entry.name = entry.name.replace(old, new)
            for cell in (cell for other in sheet.book.sheets_ for cell in other.cells_.values()):
                cell.formula = cell.formula.replace(old, new)
            _names.changed(sheet.book)

        def read(book, text, read_bound=_engine_book.EngineBook.read):
            return read_bound(book, "=#NAME?" if re.match(r"='[^!]*xlam'!", text) else text)  # a broken link

        self.patch.setattr(_engine_book.EngineBook, "read", read)
        add(_model.Worksheet, "Name", lambda sheet: sheet.name, rename)
        application = _model.Application
        add(application, "Caller", lambda _: self.caller)
        add(application, "Hwnd", lambda _: vba.VBAInt(1, "Long"))
        add(application, "StatusBar", lambda application: application.status_bar, status)
        add(application, "Run", run, parameters="Macro 1 2 3 4 5 6 7")
        add(application, "MacroOptions", describe, parameters="Macro Description Category ArgumentDescriptions")
        add(application, "GetOpenFilename", choose, parameters="Title MultiSelect")
        add(_model.Workbook, "IsAddin", lambda book: book.is_addin, lambda book, on: setattr(book, "is_addin", on))
        add(_model.Workbooks, "Add", add_workbook, parameters="Template")
        add(_model.Worksheet, "PageSetup", lambda sheet: vars(sheet).setdefault("printing", Properties("PageSetup")))
        add(_shapes.Shapes, "AddPicture", add_picture, parameters="File Link Save Left Top Width Height")

    @property
    def book(self):
        return self.app.workbook

    @property
    def messages(self):
        return [text for _, text, _, _ in self.app.dialogs]

    @property
    def selection(self):
        cell = Dispatch(self.application).ActiveCell
        return f"{cell.Worksheet.Name}!{cell.Address.replace('$', '')}"

    def open(self, path):
        return Dispatch(self.app.open_workbook(path))

    def forget_values(self):
        """Drop what the file cached, so that every formula is worked out."""
        for sheet in self.book.sheets_:
            for (row, column), cell in sheet.cells_.items():
                if cell.formula or _spills.spilled(sheet, row, column):
                    cell.value, cell.stale = vba.EMPTY, bool(cell.formula)

    def sheet(self, name):
        return Dispatch(self.book.sheet_named(name))

    def rows(self, name):
        return self.app.sheet(name).rows()

    def tabs(self):
        return [sheet.name for sheet in self.book.sheets_]

    def press(self, name):
        """Run a ribbon button's callback, as Excel does."""
        button = self.buttons[name]
        self.app.interpreter.run(button.get("onAction"), [Properties("IRibbonControl", Tag=button.get("tag"))])

    def click(self, name):
        self.press(name)
        if self.mac:
            self.run_launched(self.launches.pop())

    def run_launched(self, request):
        """What the AppleScript starts. xlwings' Windows engine stands in for its macOS one."""
        app = self.xlwings.App(impl=self.xlwings._xlwindows.App(xl=Dispatch(self.application)))

        def run_macro(dispatch, macro, timeout, **named):
            return dispatch.Run(macro, *(named[f"arg{number + 1}"] for number in range(len(named))))

        def values_without_errors(dispatch):
            def blanked(value):
                if isinstance(value, tuple):
                    return [blanked(item) for item in value]
                return "" if value is None or type(value) is int else value

            return SimpleNamespace(get=lambda: blanked(dispatch.Value2))

        with contextlib.ExitStack() as stack:
            for name, member in (("run_VB_macro", run_macro), ("value2", property(values_without_errors))):
                stack.enter_context(mock.patch.object(Dispatch, name, member, create=True))
            stack.enter_context(mock.patch.object(self.xlwings, "apps", SimpleNamespace(active=app)))
            importlib.import_module("xladj.excel.mac").main(*request.split())

    def with_host(self, work):
        """Click a button, and give the Host that it gets to `work` in place of the command."""
        outcome = []

        def run(_, host):
            try:
                outcome.append(work(host))
            except Exception as error:
                outcome.append(error)

        with mock.patch("xladj.commands.run", run):
            self.click("adjust")
        assert outcome, self.messages
        if isinstance(outcome[0], Exception):
            raise outcome[0]
        return outcome[0]
