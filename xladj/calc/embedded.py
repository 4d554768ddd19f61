"""Keeping LibreOffice's own Python working while a virtual environment is active.

A Linux distribution's LibreOffice embeds the system's Python, which takes its library folders from the first `python3`
on PATH. In an active environment it then cannot import `uno`, and LibreOffice crashes. So xladj's environment gets a
.pth file that leads LibreOffice, and nothing else, to `uno`. Under any other environment, the Basic runtime refuses to
start it.
"""

from __future__ import annotations

import contextlib
import subprocess
import sys
from functools import cache
from pathlib import Path
from typing import NamedTuple

SYSTEM_PYTHON = Path("/usr/bin/python3")
_QUESTION = "import sys, os, uno; print('python%d.%d' % sys.version_info[:2], os.path.dirname(uno.__file__), sep='\\n')"


class Embedded(NamedTuple):
    version: str  # as in python3.11
    uno_folder: str

    @property
    def pointer(self) -> Path:
        return Path(sys.prefix, "lib", self.version, "site-packages", "xladj-libreoffice.pth")


@cache
def embedded() -> Embedded | None:
    """None where LibreOffice brings a Python of its own."""
    if sys.platform != "linux" or not SYSTEM_PYTHON.exists():
        return None
    answer = subprocess.run([SYSTEM_PYTHON, "-I", "-c", _QUESTION], capture_output=True, text=True, check=False)
    return None if answer.returncode else Embedded(*answer.stdout.splitlines()[:2])


def add_pointer(program: Path) -> None:
    if (python := embedded()) and sys.prefix != "/usr":
        line = f"import sys; {str(program.resolve().parent)!a} in sys.path and sys.path.append({python.uno_folder!a})\n"
        with contextlib.suppress(OSError):  # the Basic runtime looks for the file, and explains if it is missing
            python.pointer.parent.mkdir(parents=True, exist_ok=True)
            python.pointer.write_text(line, "ascii")


def remove_pointer() -> None:
    if python := embedded():
        with contextlib.suppress(OSError):
            python.pointer.unlink()
