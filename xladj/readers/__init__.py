"""Cells and files to a Network. Every value remembers where it came from."""
