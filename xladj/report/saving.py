"""Writing a file whole or not at all, and never over the user's own work."""

from __future__ import annotations

import os
from collections.abc import Iterable
from itertools import count
from pathlib import Path

from xladj.errors import InputError, Place, Source

REPORT_MARK = b"xladj report"  # the zip's comment, which is lost when anyone edits and saves the workbook


def unused_name(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem}-{number}") if number > 1 else path for number in count(1))
    return next(name for name in names if not name.exists())


def check_writable(path: Path, inputs: Iterable[Path] = (), *, force: bool = False) -> None:
    """Only an untouched report of ours is replaced without `force`, and an input never is."""
    place = Place(Source(str(path), "file"))
    try:
        if not path.parent.is_dir() or path.is_dir():
            raise InputError("This is not a file name in a folder that exists. Choose another.", place)
        if not path.exists():
            return
        if any(other.exists() and path.samefile(other) for other in inputs):
            raise InputError("This is an input file, which is never rewritten. Choose another name.", place)
        if any(path.with_name(lock).exists() for lock in (f"~${path.name}", f".~lock.{path.name}#")):
            raise InputError("The file is open in Excel or Calc. Close it, or choose another name.", place)
        with path.open("rb") as file:
            file.seek(max(path.stat().st_size - len(REPORT_MARK), 0))
            if not force and file.read() not in (REPORT_MARK, b""):
                raise InputError("The file exists, and may hold your work. Choose another name, or add --force.", place)
    except OSError as error:
        raise _cannot_write(path, error) from None


def save(path: Path, content: bytes) -> None:
    partial = path.with_name(f".xladj-{os.getpid()}.part")
    try:
        try:
            partial.write_bytes(content)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise _cannot_write(path, error) from None


def _cannot_write(path: Path, error: OSError) -> InputError:
    cure = "If it is open in Excel, close it; or choose" if isinstance(error, PermissionError) else "Choose"
    return InputError(
        f"The file cannot be written: {error.strerror}. {cure} another name or folder.",
        Place(Source(str(path), "file")),
    )
