"""Run from the checkout's root, this writes the shipped workbooks and the reference page again."""

from pathlib import Path

from xladj.templates import TEMPLATES, template_bytes
from xladj.templates.manual import reference_markdown

if __name__ == "__main__":
    for name in TEMPLATES:
        Path("workbooks", f"{name}.xlsx").write_bytes(template_bytes(name))
    Path("docs", "reference.md").write_text(reference_markdown(), "utf-8", newline="\n")
