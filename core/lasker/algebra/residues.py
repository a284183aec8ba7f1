"""Arithmetic and linear algebra on numpy arrays of residues."""

from __future__ import annotations

import math
import random
from typing import Any

import numpy as np

from lasker.algebra.polynomials import Array


def residue_type(modulus: int) -> Any:
    """int64 where a product plus a residue fits in it, and Python integers beyond."""
    return np.int64 if modulus <= 2**31 else object


def random_residues(rng: random.Random, modulus: int, *shape: int) -> Array:
    if residue_type(modulus) is np.int64:
        return np.random.default_rng(rng.getrandbits(64)).integers(modulus, size=shape)
    values = [rng.randrange(modulus) for _ in range(math.prod(shape))]
    return np.array(values, object).reshape(shape)


def inverses(values: Array, prime: int) -> Array:
    """Entrywise inverses, with 0 for 0, at one modular inversion in all (Montgomery's trick)."""
    zero = values == 0
    level = np.where(zero, 1, values).astype(values.dtype)
    tree = []
    while len(level) > 16:
        if len(level) % 2:
            level = np.append(level, 1)
        tree.append(level)
        level = level[::2] * level[1::2] % prime
    result = np.array([pow(int(value), -1, prime) for value in level], values.dtype)
    for level in reversed(tree):
        partners = level.reshape(-1, 2)[:, ::-1]
        result = (result[: len(partners), None] * partners % prime).ravel()
    return np.where(zero, 0, result[: len(values)]).astype(values.dtype)


def pivot(matrix: Array, row: int, column: int, prime: int) -> None:
    """Make `column` the unit vector of `row` by row operations, in place."""
    matrix[row] = matrix[row] * pow(int(matrix[row, column]), -1, prime) % prime
    others = np.flatnonzero(matrix[:, column])
    others = others[others != row]
    matrix[others] = (matrix[others] - matrix[others, column, None] * matrix[row]) % prime


def echelon(matrix: Array, prime: int) -> tuple[Array, list[int]]:
    """The non-zero rows of the reduced echelon form, and their pivot columns."""
    work = matrix.astype(residue_type(prime))
    pivots: list[int] = []
    column = 0
    while (row := len(pivots)) < len(work) and column < work.shape[1]:
        if not work[row:, column].any():
            ahead = np.flatnonzero(work[row:, column:].any(axis=0))
            if not len(ahead):
                break
            column += int(ahead[0])
        below = row + int(np.flatnonzero(work[row:, column])[0])
        work[[row, below]] = work[[below, row]]
        pivot(work, row, column, prime)
        pivots.append(column)
        column += 1
    return work[: len(pivots)], pivots


def kernel(matrix: Array, prime: int) -> Array:
    """Rows that span the kernel: one for each non-pivot column, with a 1 there."""
    reduced, pivots = echelon(matrix, prime)
    free = sorted(set(range(matrix.shape[1])) - set(pivots))
    vectors = np.zeros((len(free), matrix.shape[1]), reduced.dtype)
    vectors[np.arange(len(free)), free] = 1
    vectors[:, pivots] = -reduced[:, free].T % prime
    return vectors


class LinearMap:
    """A matrix modulo a prime below 2^31, multiplied exactly in floating point."""

    def __init__(self, matrix: Array, prime: int) -> None:
        self._matrix = matrix.astype(np.float64)
        self._prime = prime
        # Limbs short enough that no inner product reaches 2^53.
        self._width = 53 - prime.bit_length() - matrix.shape[1].bit_length()
        self._shifts = np.arange(0, prime.bit_length(), self._width)

    def __matmul__(self, other: Array) -> Array:
        limbs = (other[..., None] >> self._shifts) & ((1 << self._width) - 1)
        columns = limbs.reshape(len(other), math.prod(limbs.shape[1:])).astype(np.float64)
        parts = (self._matrix @ columns).astype(np.int64) % self._prime
        parts = parts.reshape(len(self._matrix), *limbs.shape[1:])
        result: Array = (parts << self._shifts).sum(axis=-1) % self._prime
        return result
