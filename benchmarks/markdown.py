"""Tables in the form that the docs use."""

from collections.abc import Iterable, Sequence


def print_table(heads: Sequence[object], rows: Iterable[Sequence[object]], title: str = "") -> None:
    print(f"\n{title}\n" if title else "")
    for row in (heads, ["---"] * len(heads), *rows):
        print("|", " | ".join(map(str, row)), "|", flush=True)
