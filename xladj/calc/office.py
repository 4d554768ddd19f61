"""Finding and running the user's LibreOffice."""

from __future__ import annotations

import os
import re
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from xladj.calc.embedded import SYSTEM_PYTHON, embedded
from xladj.errors import InputError

PATIENCE = 180  # seconds for one headless run


@dataclass(frozen=True)
class Office:
    program: Path
    profile: Path  # the folder that holds `user`

    @property
    def standard_library(self) -> Path:
        """My Macros > Standard, the only place outside a document where Calc looks for a Basic function."""
        return self.profile / "user" / "basic" / "Standard"

    def unpacked(self, identifier: str, package: str) -> Path | None:
        """The folder of a user's extension, if it is installed. Those of removed copies stay until the next start."""
        cache = self.profile / "user" / "uno_packages" / "cache"
        register = cache / "uno_packages.pmap"
        listed = register.read_bytes() if register.exists() else b""
        entry = re.search(rb"\xff%s\n([\w.]+)\xff" % re.escape(identifier.encode()), listed)
        return cache / "uno_packages" / f"{entry[1].decode()}_" / package if entry else None

    def require_closed(self) -> None:
        """A crash leaves the lock behind, so the lock alone does not show that LibreOffice is running."""
        lock = self.profile / ".lock"
        if lock.exists() and _may_be_running(self.profile):
            raise InputError(
                "LibreOffice is running. Close all its windows, and its Quickstarter, and try again. "
                f"If it is closed already, delete {lock}."
            )

    def run(self, *arguments: str, environment: Mapping[str, str] | None = None) -> None:
        """Run LibreOffice without a window until it ends."""
        command = [str(self.program), f"-env:UserInstallation={self.profile.as_uri()}", "--headless", "--norestore"]
        try:
            process = subprocess.Popen(
                [*command, *arguments],
                env={**os.environ, **_headless_environment(), **(environment or {})},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                errors="replace",
                start_new_session=True,
            )
        except OSError as error:
            raise InputError(f"{self.program} did not run ({error}). Check that LibreOffice starts.") from error
        try:
            said = process.communicate(timeout=PATIENCE)[1].strip()[-300:]
        except subprocess.TimeoutExpired:
            raise InputError(
                f"LibreOffice did not finish in {PATIENCE} seconds. Check that it starts, and that the macros in "
                "My Macros > Standard compile."
            ) from None
        finally:
            if process.poll() is None:
                _end(process)
        if process.returncode:
            raise InputError(f"{self.program} failed ({said or process.returncode}). Check that LibreOffice starts.")


def _headless_environment() -> dict[str, str]:
    """On Linux, neither an active Python nor a desktop that cannot be reached may stop LibreOffice."""
    variables = {"SAL_USE_VCLPLUGIN": "svp"} if sys.platform == "linux" else {}
    if embedded():
        variables["PATH"] = os.pathsep.join([str(SYSTEM_PYTHON.parent), *os.get_exec_path()])
    return variables


def find() -> Office | None:
    """XLADJ_SOFFICE names the program, and XLADJ_CALC_PROFILE the profile, where they are not the usual ones."""
    program = next((path for path in _programs() if path.is_file()), None)
    return Office(program, _profile().absolute()) if program else None


def _programs() -> Iterator[Path]:
    if chosen := os.environ.get("XLADJ_SOFFICE"):
        yield Path(chosen).absolute()
    elif sys.platform == "win32":
        for variable in ("ProgramW6432", "ProgramFiles", "ProgramFiles(x86)"):
            if folder := os.environ.get(variable):
                yield Path(folder, "LibreOffice", "program", "soffice.com")  # the .exe does not wait
    elif sys.platform == "darwin":
        for root in (Path("/"), Path.home()):
            yield root / "Applications" / "LibreOffice.app" / "Contents" / "MacOS" / "soffice"
    else:
        yield from (Path(found) for name in ("soffice", "libreoffice") if (found := shutil.which(name)))
        yield from sorted(Path("/opt").glob("libreoffice*/program/soffice"), reverse=True)


def _profile() -> Path:
    if chosen := os.environ.get("XLADJ_CALC_PROFILE"):
        return Path(chosen)
    if sys.platform == "win32":
        return Path(os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming", "LibreOffice", "4")
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Application Support" / "LibreOffice" / "4"
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "libreoffice", "4")


def _may_be_running(profile: Path) -> bool:
    """True, too, where the processes cannot be listed."""
    if sys.platform == "linux":
        return any(_uses(process, profile) for process in Path("/proc").glob("[0-9]*"))
    command = ["tasklist"] if sys.platform == "win32" else ["ps", "-A", "-o", "comm"]
    try:
        return b"soffice" in subprocess.run(command, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return True


def _uses(process: Path, profile: Path) -> bool:
    """Whether this is a LibreOffice that may have the profile: each keeps its register of extensions open."""
    try:
        if (process / "comm").read_bytes().strip() != b"soffice.bin":
            return False
        files = [file.resolve() for file in (process / "fd").iterdir()]
    except OSError:
        return False
    registers = [file for file in files if file.suffix == ".pmap"]
    return any(file.is_relative_to(profile.resolve()) for file in registers) if registers else bool(files)


def _end(process: subprocess.Popen[str]) -> None:
    """With its children, since `soffice` only launches the real program."""
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/T", "/F", "/PID", str(process.pid)], capture_output=True, check=False)
    else:
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()
