"""Results go to stdout; progress and remarks go to stderr."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout

NO_ACCURACY = "unusable"
"""Stands in a table for the result of a run with too little usable signal."""


def print_json(value: object) -> None:
    """Print a value as JSON on stdout."""
    print(json.dumps(value, indent=2))


def remark(sentences: Iterable[str]) -> None:
    """Print sentences on stderr."""
    for sentence in sentences:
        print(sentence, file=sys.stderr)


def percent(share: float | None) -> str:
    """Format a share as a percentage, or None as a dash."""
    return "-" if share is None else f"{share:.1%}"


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print plain columns that are never cut short, so that a path can be copied from them."""
    from rich.cells import cell_len

    lines = [list(header), *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        padded = (cell + " " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True))
        print("  ".join(padded).rstrip())


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """Yield a progress callback that draws a bar. It is shown on a terminal only.

    What is printed meanwhile, as by a plug-in, is no result, and goes to stderr.
    """
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as progress:
        task = progress.add_task(label, total=1)
        with redirect_stdout(sys.stderr):
            yield lambda share: progress.update(task, completed=share)
