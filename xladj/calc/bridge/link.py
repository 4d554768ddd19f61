"""A worker process in the Python that holds xladj, started when it is needed."""

from __future__ import annotations

import contextlib
import json
import os
import subprocess
import tempfile
import threading
from collections.abc import Callable
from typing import IO, Any


class WorkerLost(Exception):
    """The worker did not start, or ended without answering. The text is the last that it said."""


class Refusal(Exception):
    """Calc cannot do what was asked. The text is for the user."""


class Link:
    def __init__(self, command: list[str]) -> None:
        self._command = command
        self._process: Any = None
        self._log: IO[bytes] | None = None
        self._lock = threading.Lock()

    def ask(self, request: dict[str, Any], serve: Callable[[dict[str, Any]], dict[str, Any]] | None = None) -> Any:
        """Send a request and give its answer. Until then, `serve` replies to the worker's own requests."""
        with self._lock:
            try:
                if self._process is None or self._process.poll() is not None:
                    self._start()
                message = self._exchange(request)
                while serve and "method" in message:
                    message = self._exchange(serve(message))
                return message["answer"]
            except (OSError, ValueError) as error:
                raise WorkerLost(self.close() or str(error)) from error
            except BaseException:
                self.close()  # half a conversation would give the next request the wrong answer
                raise

    def close(self) -> str:
        """End the worker, and give the last line of its standard error."""
        process, log = self._process, self._log
        self._process = self._log = None
        if process:
            process.kill()
            process.wait()
            process.stdout.close()
            with contextlib.suppress(OSError):
                process.stdin.close()
        if not log:
            return ""
        with log:
            log.seek(0)
            return log.read().decode(errors="replace").strip().rpartition("\n")[2][:300]

    def _start(self) -> None:
        self.close()
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (it lives as long as the process)
        self._process = subprocess.Popen(
            self._command,
            cwd=os.path.dirname(self._command[0]),  # never a document's folder, where Windows would look for DLLs
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )

    def _exchange(self, message: dict[str, Any]) -> dict[str, Any]:
        self._process.stdin.write(json.dumps(message).encode() + b"\n")
        self._process.stdin.flush()
        line = self._process.stdout.readline()
        if not line:
            raise OSError("it ended without an answer")
        return json.loads(line)
