"""Each link between a cell and the solver, checked, with the cure for one that is broken."""

from __future__ import annotations

import importlib
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from xladj.errors import InputError
from xladj.excel import addin, applescript
from xladj.excel.install import is_ours, read
from xladj.excel.system import ISOLATION, Interpreter, addin_path, dll_path, interpreter, script_path, system
from xladj.excel.vba.borrowed import REINSTALL, dll_names

_INSTALL = "Close Excel and run xladj install."
_PATIENCE = 120  # seconds, as long as xlwings' DLL waits

_SECURITY = r"Microsoft\Office\16.0\Excel\Security"
_TRUST_CENTER = "Change that under File > Options > Trust Center, or ask whoever manages this computer."
_BARRIERS = (
    (_SECURITY, "DisableAllAddins", "Excel is set to disable all add-ins."),
    (_SECURITY, "RequireAddinSig", "Excel is set to load only signed add-ins, and this one is built here, unsigned."),
    (rf"{_SECURITY}\Trusted Locations", "AllLocationsDisabled", "Excel is set to trust no folder, even its own."),
    (r"Microsoft\Office\16.0\Common", "VBAOff", "VBA is switched off in Office."),
)


def checks() -> list[tuple[bool, str]]:
    """Whether each link holds, and what was found or what to do."""
    if system() == "other":
        note = "Excel does not run on this system. The command line and LibreOffice Calc do not need it."
        return [(True, note), _outcome(_buildable)]
    windows = [_windows_excel, _trust, _buildable, _dlls, _installed, _bridge, _python]
    mac = [_mac_excel, _buildable, _installed, _script, _bridge, _python]
    return [_outcome(check) for check in (windows if system() == "windows" else mac)]


def _outcome(check: Callable[[], str]) -> tuple[bool, str]:
    try:
        return True, check()
    except InputError as error:
        return False, str(error)


def _windows_excel() -> str:
    if not _registry("HKEY_CLASSES_ROOT", r"Excel.Application\CLSID", ""):
        raise InputError("Excel is not installed. Install desktop Excel 2016 or later: Excel on the web runs no VBA.")
    return "Excel is installed."


def _mac_excel() -> str:
    if not any((root / "Applications/Microsoft Excel.app").is_dir() for root in (Path("/"), Path.home())):
        raise InputError("Excel is not in Applications. Install Excel 2016 or later.")
    return "Excel is installed."


def _trust() -> str:
    for key, name, cause in _BARRIERS:
        for root in ("HKEY_CURRENT_USER", "HKEY_LOCAL_MACHINE"):
            if any(_registry(root, rf"{branch}\{key}", name) == 1 for branch in (r"Software\Policies", "Software")):
                raise InputError(f"{cause} {_TRUST_CENTER}")
    return "No known security setting keeps the add-in from loading."


def _registry(root: str, key: str, name: str) -> object:
    winreg = importlib.import_module("winreg")
    try:
        with winreg.OpenKey(getattr(winreg, root), key) as opened:
            return winreg.QueryValueEx(opened, name)[0]
    except OSError:
        return None


def _buildable() -> str:
    addin.build(Interpreter())
    return "The Excel add-in can be built from the installed xlwings."


def _dlls() -> str:
    for name in dll_names():
        if dll_path(name) is None:
            raise InputError(f"{name}, through which Excel starts Python, is missing. {REINSTALL}")
    return "xlwings' DLLs are in place."


def _installed() -> str:
    path = addin_path()
    _require_ours(path, "The add-in")
    found, wanted = addin.stamp_of(read(path)), addin.stamp_for(interpreter(dll_names()[0]))
    if found and found.python != wanted.python:
        raise InputError(f"The add-in runs {found.python or 'no fixed Python'}, and not {sys.executable}. {_INSTALL}")
    if found != wanted:
        raise InputError(f"The add-in was built for another version of xladj or xlwings. {_INSTALL}")
    return f"The add-in is up to date: {path}"


def _script() -> str:
    path = script_path()
    _require_ours(path, "The script that starts Python")
    if read(path) != applescript.script(sys.executable).encode("ascii"):
        raise InputError(f"{path} was written for another Python, or another version of xladj. {_INSTALL}")
    return f"The script that starts Python is up to date: {path}"


def _require_ours(path: Path, what: str) -> None:
    if not path.exists():
        raise InputError(f"{what} is not at {path}. {_INSTALL}")
    if not is_ours(path):
        raise InputError(f"{path} is damaged, or was not made by xladj. Move it away, and run xladj install.")


def _bridge() -> str:
    package, modules = (
        ("pywin32", "pythoncom, win32com.client") if system() == "windows" else ("appscript", "appscript")
    )
    _probe(f"import {modules}", f"{package} does not load", f"Run: python -m pip install --force-reinstall {package}")
    return f"{package} loads."


def _python() -> str:
    _probe(
        f"import xladj.excel.{system()}, xladj.functions as f; assert abs(f.GINV([[4.0]])[0][0] - 0.25) < 1e-12",
        "Python does not run xladj when it is started as Excel starts it",
        "Install xladj into this Python with pip: the add-in ignores PYTHONPATH and the current folder.",
    )
    return f"{sys.executable} starts as Excel starts it, and calculates."


def _probe(code: str, cause: str, cure: str) -> None:
    command = [sys.executable, *ISOLATION, "-c", code]
    try:
        done = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=_PATIENCE)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise InputError(f"{cause} ({error}). {cure}") from None
    if done.returncode:
        last_words = done.stderr.strip().rpartition("\n")[2] or f"exit status {done.returncode}"
        raise InputError(f"{cause} ({last_words}). {cure}")
