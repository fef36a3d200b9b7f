"""The geometry of symmetric positive definite matrices, under the affine-invariant metric.

Every function takes one (n, n) matrix or a stack of them, (..., n, n).
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from muloop.core.base import Floats, Ints

_RESOLUTION = 1e-14
"""An eigenvalue below this share of the largest is rounding error, and may even come out negative."""


def _apply(function: Callable[[Floats], Floats], matrices: Floats) -> Floats:
    values, vectors = np.linalg.eigh(matrices)
    scaled = vectors * function(np.maximum(values, _RESOLUTION * values[..., -1:]))[..., None, :]
    return np.asarray(scaled @ vectors.swapaxes(-1, -2))


def power(matrices: Floats, exponent: float) -> Floats:
    return _apply(lambda values: values**exponent, matrices)


def shrink(matrices: Floats, amount: float) -> Floats:
    """(1 - amount) C + amount tr(C) / n I, which gives full rank to any covariance but zero."""
    size = matrices.shape[-1]
    level = np.trace(matrices, axis1=-2, axis2=-1)[..., None, None] / size
    return np.asarray((1 - amount) * matrices + amount * level * np.eye(size))


def geodesic(start: Floats, end: Floats, fraction: float) -> Floats:
    """A^½ (A^-½ B A^-½)^t A^½: the point a fraction t of the way from A to B."""
    # Any factor of A gives the same point, and Cholesky's is the cheapest.
    factor = np.linalg.cholesky(start)
    inverse = np.linalg.inv(factor)
    step = power(inverse @ end @ inverse.swapaxes(-1, -2), fraction)
    return np.asarray(factor @ step @ factor.swapaxes(-1, -2))


@cache
def upper_triangle(size: int) -> tuple[Ints, Ints]:
    rows, columns = np.triu_indices(size)
    return rows, columns


def tangent_vectors(matrices: Floats, whitener: Floats) -> Floats:
    """The upper triangle of log(R^-½ C R^-½), as (..., n (n + 1) / 2), given the whitener R^-½.

    Terms off the diagonal are weighted by √2, so that a vector's length is the distance from R to C.
    """
    logarithms = _apply(np.log, whitener @ matrices @ whitener)
    rows, columns = upper_triangle(matrices.shape[-1])
    return np.asarray(logarithms[..., rows, columns] * np.where(rows == columns, 1, np.sqrt(2)))
