"""Linear discriminant analysis kept as running sums, so that its size and cost never grow."""

import numpy as np

from muloop.core.base import Arrays, Bools, Floats
from muloop.decoders import spd

MEMORY_WINDOWS = 12_000
"""Per class, twenty minutes. Beyond that, older windows fade."""
PRIOR_WINDOWS_PER_FEATURE = 40
"""Shrinkage is one half after this many. Ledoit and Wolf's estimate would take overlapping windows as
independent, and shrink far too little."""
_VARIANCE_FLOOR = 1e-6


class RunningLda:
    """Two classes with equal priors. Index 0 is the negative class."""

    def __init__(self, n_features: int) -> None:
        self._counts: Floats = np.zeros(2)
        self._means: Floats = np.zeros((2, n_features))
        self._scatter: Floats = np.zeros((n_features, n_features))
        self._weights: Floats = np.zeros(n_features)

    @property
    def ready(self) -> bool:
        return bool(self._counts.all())

    def log_odds(self, features: Floats) -> Floats:
        return np.asarray((features - self._means.mean(axis=0)) @ self._weights)

    def learn(self, features: Floats, positive: Bools) -> None:
        for index, members in enumerate((features[~positive], features[positive])):
            if len(members):
                self._add(index, members)
        if not self.ready:
            return
        kept = np.minimum(self._counts, MEMORY_WINDOWS)
        self._scatter *= kept.sum() / self._counts.sum()
        self._counts = kept
        self._weights = self._solve()

    def _add(self, index: int, members: Floats) -> None:
        """Merge by Chan's update, which loses no precision to a mean far from zero."""
        share = len(members) / (self._counts[index] + len(members))
        shift = members.mean(axis=0) - self._means[index]
        deviations = np.vstack([members - members.mean(axis=0), shift * np.sqrt(self._counts[index] * share)])
        self._scatter += deviations.T @ deviations
        self._means[index] += share * shift
        self._counts[index] += len(members)

    def _solve(self) -> Floats:
        difference = self._means[1] - self._means[0]
        within = self._scatter / self._counts.sum()
        prior_windows = PRIOR_WINDOWS_PER_FEATURE * len(difference)
        shrinkage = prior_windows / (prior_windows + self._counts.sum())
        shrunk = spd.shrink(within, shrinkage) + _VARIANCE_FLOOR * np.eye(len(within))
        return np.asarray(np.linalg.solve(shrunk, difference))

    def state(self) -> Arrays:
        return {
            "class_counts": self._counts.copy(),
            "class_means": self._means.copy(),
            "scatter": self._scatter.copy(),
            "weights": self._weights.copy(),
        }

    def restore(self, state: Arrays) -> None:
        self._counts = state["class_counts"].copy()
        self._means = state["class_means"].copy()
        self._scatter = state["scatter"].copy()
        self._weights = state["weights"].copy()
