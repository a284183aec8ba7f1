"""Random points that conserve momentum, modulo a prime."""

from __future__ import annotations

import random

import numpy as np

from lasker.plugin import Array, inverses, random_residues
from lasker_spinor.kinematics import Kinematics, from_spinors


def random_points(legs: int, count: int, prime: int, rng: random.Random) -> Array:
    """One row for each of a1, b1, c1, d1, a2, …, and one column for each point."""
    points = random_residues(rng, prime, legs, 4, count)
    (a, b), (e, f) = points[-2, :2], points[-1, :2]
    scale = inverses((a * f - b * e) % prime, prime)
    for column in (2, 3):
        upper, lower = (
            np.sum(points[:-2, row] * points[:-2, column] % prime, axis=0) % prime for row in (0, 1)
        )
        points[-2, column] = (e * lower - f * upper) % prime * scale % prime
        points[-1, column] = (b * upper - a * lower) % prime * scale % prime
    return points.reshape(4 * legs, count)[:, scale != 0]


def kinematics_at(points: Array, prime: int) -> Kinematics:
    return from_spinors(list(points), (prime + 1) // 2, lambda value: value % prime)
