"""The Basic modules that give each worksheet function its name in Calc.

They are Basic and not a UNO add-in because Calc 7.4 does not bind a bare `GINV(` in an .xlsx to an add-in.
"""

from __future__ import annotations

from importlib import resources

from xladj.calc.embedded import embedded
from xladj.functions import declaration

FUNCTIONS_MODULE = "xladj_functions"
RUNTIME_MODULE = "xladj_runtime"

_NOTICE = """' Written by "xladj install --calc", which replaces this module. "xladj uninstall" removes it.\n"""
_OPTIONS = """\
' With VBASupport, Calc passes a reference as a Range, which knows its address and formats, and not as bare values.
Option VBASupport 1
"""


def basic_source(name: str) -> str:
    return resources.files("xladj.calc").joinpath(name).read_text(encoding="utf-8")


def modules() -> dict[str, str]:
    """The source of each module, by name."""
    python = embedded()
    return {
        FUNCTIONS_MODULE: "\n".join([_NOTICE + _OPTIONS, *map(_wrapper, declaration.FUNCTIONS.values())]),
        RUNTIME_MODULE: _NOTICE
        + basic_source("runtime.bas").replace("@SYSTEM_PYTHON@", python.version if python else ""),
    }


def _wrapper(function: declaration.Function) -> str:
    """Each parameter is Optional, since Basic stops with a dialog for a missing one; Python names it in the cell.

    One more than is declared catches a surplus argument, which Basic would drop. The prefix avoids reserved words.
    """
    names = [f"the_{parameter.name}" for parameter in function.parameters] + ["surplus"]
    return (
        f"' {function.help}\n"
        f"Function {function.name}({', '.join(f'Optional {name}' for name in names)})\n"
        f'    {function.name} = XladjCall("{function.name}", Array({", ".join(names)}))\n'
        "End Function\n"
    )
