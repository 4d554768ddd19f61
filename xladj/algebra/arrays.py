"""Small array tools that NumPy lacks, or has only in a slower form."""

from __future__ import annotations

from typing import Any

import numpy as np

Array = np.ndarray[Any, Any]


def distinct(values: Array) -> Array:
    """The sorted distinct values. `np.unique` hashes integers, which is several times slower."""
    values = np.sort(values, axis=None)
    return values[np.concatenate(([True], values[1:] != values[:-1]))] if len(values) else values


def components(count: int, first: Array, second: Array) -> Array:
    """For each vertex of a graph, the least vertex that it is connected to."""
    label = np.arange(count)
    while True:
        a, b = label[first], label[second]
        apart = a != b
        if not apart.any():
            return label
        first, second, a, b = first[apart], second[apart], a[apart], b[apart]
        np.minimum.at(label, np.maximum(a, b), np.minimum(a, b))
        while not np.array_equal(above := label[label], label):
            label = above


def grouped(labels: Array) -> dict[int, Array]:
    """The positions that hold each label, in order."""
    order = np.argsort(labels, kind="stable")
    starts = np.flatnonzero(np.diff(labels[order])) + 1
    return {int(labels[part[0]]): part for part in np.split(order, starts) if len(part)}


def row_dots(a: Array, b: Array) -> Array:
    return np.einsum("ij,ij->i", a, b)
