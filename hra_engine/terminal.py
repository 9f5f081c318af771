"""Writing to a terminal, a legacy console or a pipe, so that users' text stays text."""

import gc
import io
import math
import os
import re
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any

from hra_engine.errors import InputError
from hra_engine.methods.fault_tree.work import reporting
from hra_engine.reading.text import printable

DIFFERENCE, BAD_INPUT, STOPPED = 1, 2, 130
"""Exit statuses."""

_PATIENCE = 2.0  # seconds
_OBJECTS_BETWEEN_COLLECTIONS = 200_000
_MOST_DRAWN_ROWS = 500  # Rich takes a millisecond for a row
_NAMED_VALUE = re.compile(r'\[=(\d+)\]"([^"]*)"')


def say(text: str = "") -> None:
    progress.clear()
    print(printable(text))


def warn(text: str) -> None:
    progress.clear()
    print(printable(text), file=sys.stderr)


def complain(error: InputError, file: str = "") -> None:
    """List an error's faults on standard error, under the file's name unless they hold it."""
    faults = [str(fault) for fault in error.each()]
    if len(faults) > 1:
        warn(f"{file + ': ' if file else ''}{len(faults)} faults")
    for fault in faults:
        lead = "  " if len(faults) > 1 else f"{file}: " if file and file not in fault else ""
        warn(lead + fault)


def number(value: Any, format: str = "") -> str:
    """A value as people read it: small probabilities stay readable.

    A cell's number `format` counts where it puts words in place of one value.

    >>> number(5, '[=5]">4";0'), number(4, '[=5]">4";0')
    ('>4', '4')
    """
    if format and (named := _NAMED_VALUE.match(format)) and value == int(named[1]):
        return named[2]
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | tuple):
        return ", ".join(map(number, value))
    if isinstance(value, float):
        if value.is_integer() and abs(value) < 1e15:
            return f"{value:.0f}"
        return f"{value:.4E}" if abs(value) < 0.001 else f"{value:.5g}"
    return "" if value is None else str(value)


def table(headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    progress.clear()
    cells = [[printable(number(value)) for value in row] for row in rows]
    if len(cells) > _MOST_DRAWN_ROWS:
        widths = [max(map(len, column)) for column in zip(headers, *cells, strict=True)]
        for row in (headers, *cells):
            print("  ".join(map(str.ljust, row, widths)).rstrip())
        return
    drawn = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for header in headers:
        drawn.add_column(Text(printable(header)), overflow="fold")
    for row in cells:
        drawn.add_row(*map(Text, row))
    Console(width=None if sys.stdout.isatty() else 400, highlight=False).print(drawn)


class Progress:
    """A line on standard error that shows work once it has taken a while.

    A terminal's line is redrawn; a pipe or a log gets a new one now and then.
    """

    def __init__(self) -> None:
        self.last, self.wait, self.width = -math.inf, _PATIENCE, 0

    def __call__(self, what: str, done: int, total: int) -> None:
        gap, self.last = time.monotonic() - self.last, time.monotonic()
        self.wait -= min(gap, 0.25)  # a longer gap was spent on other work
        if self.wait > 0:
            return
        line = printable(f"{what}: {done:,} of {total:,}")[:78]
        if sys.stderr.isatty():
            print(f"\r{line:{self.width}}", end="\r", file=sys.stderr, flush=True)
            self.wait, self.width = 0.2, len(line)
        else:
            print(line, file=sys.stderr, flush=True)
            self.wait = 5 * _PATIENCE

    def clear(self) -> None:
        if self.width:
            print(" " * self.width, end="\r", file=sys.stderr, flush=True)
            self.width = 0


progress = Progress()


def run(app: Callable[[], object]) -> None:
    """Run a command line, turning bad input into a message and exit status 2."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    progress.wait = _PATIENCE
    # A command keeps nearly all that it makes, so frequent searches for cycles only cost time.
    thresholds = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        with reporting(progress):
            app()
    except InputError as error:
        complain(error)
        sys.exit(BAD_INPUT)
    except KeyboardInterrupt:
        warn("Stopped.")
        sys.exit(STOPPED)
    except MemoryError:
        warn("There is not enough memory for this study. Close other programs, or split it.")
        sys.exit(BAD_INPUT)
    except BrokenPipeError:  # the reader has had enough, as `head` does
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    finally:
        gc.set_threshold(*thresholds)
        progress.clear()
