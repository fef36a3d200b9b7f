"""Whether accuracies change: a straight line through them, and a paired t-test."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import stdtr, stdtrit

from muloop.core.base import Frozen

_NO_SPREAD = 1e-12


class Estimate(Frozen):
    """The interval and the p-value are null where there are too few values, or no spread among them."""

    value: float
    low: float | None = None
    high: float | None = None
    """With `low`, the interval of 95% confidence."""
    p_value: float | None = None
    """Two-sided, against zero."""


class Line(Frozen):
    intercept: float
    slope: float


def fit_line(x: Sequence[float], y: Sequence[float]) -> Line | None:
    """By least squares."""
    if len(x) < 2 or max(x) - min(x) < _NO_SPREAD:
        return None
    centred = np.asarray(x) - np.mean(x)
    slope = float(centred @ np.asarray(y) / (centred @ centred))
    return Line(intercept=float(np.mean(y) - slope * np.mean(x)), slope=slope)


def slope_of(x: Sequence[float], y: Sequence[float]) -> Estimate | None:
    """The interval holds only if the points are independent."""
    line = fit_line(x, y)
    if line is None:
        return None
    if len(x) == 2:
        return Estimate(value=line.slope)
    residuals = np.asarray(y) - line.intercept - line.slope * np.asarray(x)
    variance = residuals @ residuals / (len(x) - 2) / (len(x) * np.var(x))
    return _estimate(line.slope, math.sqrt(variance), len(x) - 2)


def mean_of(values: Sequence[float]) -> Estimate:
    """Given the differences within pairs, this is the paired t-test."""
    if len(values) == 1:
        return Estimate(value=values[0])
    error = float(np.std(values, ddof=1)) / math.sqrt(len(values))
    return _estimate(float(np.mean(values)), error, len(values) - 1)


def holm(p_values: Sequence[float | None]) -> list[float | None]:
    """Corrected for their number (Holm 1979)."""
    ranked = sorted((p_value, place) for place, p_value in enumerate(p_values) if p_value is not None)
    corrected, highest = list(p_values), 0.0
    for rank, (p_value, place) in enumerate(ranked):
        corrected[place] = highest = max(highest, min(1.0, (len(ranked) - rank) * p_value))
    return corrected


def _estimate(value: float, standard_error: float, freedom: int) -> Estimate:
    if standard_error < _NO_SPREAD:
        return Estimate(value=value)
    reach = float(stdtrit(freedom, 0.975)) * standard_error
    p_value = 2 * float(stdtr(freedom, -abs(value) / standard_error))
    return Estimate(value=value, low=value - reach, high=value + reach, p_value=p_value)
