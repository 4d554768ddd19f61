"""xlwings, without what it does when Python exits.

On Windows it would kill each Excel that shows no workbook, and on macOS run any open macro that is called CleanUp.
"""

import atexit
import importlib
from typing import Any

xlwings: Any = importlib.import_module("xlwings")  # what it holds depends on the system

for _engine in ("_xlwindows", "_xlmac"):
    if hasattr(xlwings, _engine):
        atexit.unregister(getattr(xlwings, _engine).cleanup)
