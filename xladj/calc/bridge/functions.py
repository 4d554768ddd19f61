"""One call of a worksheet function, from Basic's arguments to what its cells show."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Sequence
from typing import Any

from . import cells, layout
from .callers import EMPTY, UNKNOWN, Caller, Finder
from .link import Link, Refusal, WorkerLost
from .settings import ERROR_MARK, WORKER

_CHARACTER = 185  # hundredths of a millimetre: a little more than the mean letter of 10 point Calibri

_link = Link(WORKER)
_finder = Finder()
_measuring: list[None] = []


@contextlib.contextmanager
def true_sizes() -> Iterator[None]:
    """Meanwhile each answer keeps its own size, whatever the array that it goes into."""
    _measuring.append(None)
    try:
        yield
    finally:
        _measuring.pop()


def evaluate(context: Any, name: str, arguments: Sequence[Any]) -> Any:
    first_range = next(filter(cells.is_range, arguments), None)
    documents = _spreadsheets(context) if first_range is None else [cells.document_of(first_range)]
    callers = _finder.matching(documents, name, arguments)
    try:
        given = _without_empty(name, arguments, callers)
        answer = _ask({"function": name, "arguments": list(map(cells.encode_argument, given))})
    except Refusal as refusal:
        answer = f"{ERROR_MARK}{refusal}"
    except WorkerLost as error:
        answer = f"{ERROR_MARK}xladj's Python stopped ({error}). Press Ctrl+Shift+F9, or run xladj doctor."
    _finder.keep_alive()
    if callers and not _measuring:
        answer = _fitted(answer, callers)
    if isinstance(answer, list):
        return tuple(tuple(map(_for_basic, row)) for row in answer)
    return _for_basic(answer)


def _spreadsheets(context: Any) -> list[Any]:
    """All that are open. A call without a reference does not show which it is in."""
    documents = context.getValueByName("/singletons/com.sun.star.frame.theGlobalEventBroadcaster")
    return [document for document in documents if hasattr(document, "Sheets")]


def _ask(request: dict[str, Any]) -> Any:
    try:
        return _link.ask(request)
    except WorkerLost:  # it may have been dying as the request went
        return _link.ask(request)


def _for_basic(value: Any) -> str | float:
    return value if isinstance(value, str) else float(value)


def _without_empty(name: str, arguments: Sequence[Any], callers: list[Caller]) -> list[Any]:
    """Calc passes an empty argument as 0. Only the formula's text tells the two apart."""
    given = list(arguments)
    last = sum(argument is not None for argument in given) - 1
    for index, argument in enumerate(arguments):
        if not (isinstance(argument, (int, float)) and argument == 0):
            continue
        written = {caller.arguments[index] for caller in callers}
        if EMPTY in written and (("value", 0) in written or (index == last and UNKNOWN in written)):
            raise Refusal(
                f"Argument {index + 1} is empty in one {name} formula and 0 in another like it, and Calc cannot tell "
                'them apart. Write "" for the empty one.'
            )
        if EMPTY in written or (not callers and 0 < index < last):
            given[index] = None
    return given


def _fitted(answer: Any, callers: list[Caller]) -> Any:
    """The answer as the calling array should show it. It must be safe for each formula that may be the caller."""
    arrays = [(caller.size, caller) for caller in callers if caller.size]
    if not arrays:
        return answer
    largest = max(size[0] for size, _ in arrays), max(size[1] for size, _ in arrays)
    rows = answer if isinstance(answer, list) else [[answer]]
    short = [(size, caller) for size, caller in arrays if layout.hides_values(rows, *size)]
    if len(short) < len(callers):
        short = [(size, caller) for size, caller in short if caller.is_certain]
    if short:
        (height, width), caller = short[0]
        needs = f"needs {len(rows)} rows × {len(rows[0])} columns: choose xladj > Relink formulas."
        if len(callers) == 1:
            notice = layout.flowed(f"{ERROR_MARK}Cut short. It {needs}", _widths(caller), 1)
            return [row[:width] for row in layout.padded(rows, height, width)[: height - 1]] + notice
        answer = f"{ERROR_MARK}{caller.cells.AbsoluteName.replace('$', '')} {needs}"
    if isinstance(answer, str) and answer.startswith(ERROR_MARK):
        if len(arrays) < len(callers) or largest == (1, 1):
            return answer
        (height, _), caller = max(arrays, key=lambda array: array[0])
        below = layout.flowed(answer[len(ERROR_MARK) :], _widths(caller), height - 1) if height > 1 else [[]]
        return layout.padded([*layout.padded([[answer]], 1, largest[1]), *below], *largest)
    if largest != (1, 1) and all(caller.size or caller.is_picked_from for caller in callers):
        return layout.padded(rows, *largest)
    return answer


def _widths(caller: Caller) -> list[int]:
    return [max(column.Width // _CHARACTER - 1, 1) for column in caller.cells.Columns]
