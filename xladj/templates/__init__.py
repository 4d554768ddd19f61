"""Workbooks that we write for the user to work in: the templates, an import, and the help."""

from __future__ import annotations

from xladj.templates.methods import methods
from xladj.templates.surveys import cadastral, levelling, monitoring, traverse

TEMPLATES = {make.__name__: make for make in (levelling, traverse, monitoring, cadastral, methods)}


def template_bytes(name: str) -> bytes:
    return TEMPLATES[name]().content()
