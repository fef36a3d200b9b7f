from collections.abc import Iterable


class MuloopError(Exception):
    """A problem that the user can mend. Its text is one sentence: what, why, and what to do."""


class NotFoundError(MuloopError):
    """The subject, run or file that was asked for does not exist."""


class BusyError(MuloopError):
    """What was asked for conflicts with something that is running."""


def listing(names: Iterable[object], most: int = 12) -> str:
    """Names for an error message, cut short when there are many."""
    texts = [str(name) for name in names]
    if len(texts) > most:
        return f"{', '.join(texts[:most])} and {len(texts) - most} more"
    return ", ".join(texts) or "none"
