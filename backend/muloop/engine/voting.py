import numpy as np

from muloop.core.base import Floats
from muloop.core.cues import Command, Contrast


class Ballot:
    """Smooths one decoder's evidence and turns the windows' votes into commands."""

    def __init__(self, contrast: Contrast, smoothing_windows: int, share: float) -> None:
        self._contrast = contrast
        self._share = share
        self._recent: Floats = np.full(max(1, smoothing_windows) - 1, np.nan)
        self._votes: list[Floats] = []

    def add(self, log_odds: Floats) -> float | None:
        """Take the next windows' evidence, NaN where one abstains, and return the latest smoothed value."""
        n_windows = len(log_odds)
        joined = np.concatenate([self._recent, log_odds])
        self._recent = joined[n_windows:]
        sums = np.zeros((2, len(joined) + 1))
        np.cumsum([np.nan_to_num(joined), ~np.isnan(joined)], axis=1, out=sums[:, 1:])
        total, count = sums[:, -n_windows:] - sums[:, :n_windows]
        smoothed = np.where(np.isnan(log_odds), np.nan, total / np.maximum(count, 1))
        self._votes.append(smoothed)
        return None if np.isnan(smoothed[-1]) else float(smoothed[-1])

    def forget(self) -> None:
        """Let nothing that came before count any more."""
        self._recent = np.full_like(self._recent, np.nan)
        self._votes = [np.full_like(votes, np.nan) for votes in self._votes]

    def close(self) -> Command:
        votes, self._votes = np.concatenate(self._votes), []
        for command, chose in ((self._contrast.positive, votes > 0), (self._contrast.negative, votes < 0)):
            share = chose.mean()
            if share > 0.5 and share >= self._share:
                return command
        return "none"
