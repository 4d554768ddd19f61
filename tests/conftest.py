import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests run side by side already

import json

import openpyxl
import pytest
from hypothesis import HealthCheck, settings

from xladj.cli import main

settings.register_profile(
    "seeded", derandomize=True, max_examples=40, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """The command line, in a scratch folder. Gives the status, and JSON or else all that was printed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XLADJ_DEBUG", "1")

    def command(*arguments):
        status = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return status, json.loads(out) if "--json" in arguments and out else out + err

    return command


@pytest.fixture
def book(tmp_path):
    """Writes a workbook with a sheet for each list of rows."""

    def write(name="job.xlsx", names=(), **sheets):
        workbook = openpyxl.Workbook()
        workbook.remove(workbook.active)
        for title, rows in sheets.items():
            sheet = workbook.create_sheet(title)
            for row in rows:
                sheet.append(row)
        for range_name, reference in dict(names).items():
            workbook.defined_names[range_name] = openpyxl.workbook.defined_name.DefinedName(
                range_name, attr_text=reference
            )
        workbook.save(tmp_path / name)
        return tmp_path / name

    return write
