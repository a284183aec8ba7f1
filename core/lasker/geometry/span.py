"""What the generators chosen so far generate, while generators are chosen degree by degree."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from lasker.algebra.polynomials import Array, Polynomial
from lasker.algebra.residues import echelon
from lasker.geometry.affine import AffineIdeal


class Span:
    """An ideal, plus the linear span of the newest generators, which then need no basis yet."""

    def __init__(self, ideal: AffineIdeal) -> None:
        self._ideal = ideal
        self._newest: list[Polynomial] = []

    def add(self, polynomials: Iterable[Polynomial]) -> None:
        self._newest += map(self._ideal.ring.image, polynomials)

    def close(self) -> None:
        """Take the newest generators into the ideal, before going on to a higher degree."""
        if self._newest:
            self._ideal, self._newest = self._ideal.plus(self._newest), []

    def independent(self, polynomials: Sequence[Polynomial]) -> list[bool]:
        """Whether each is outside the span of this and of those before it."""
        images = [self._ideal.ring.image(f) * 1 for f in polynomials]
        kept = {id(f) for f in self._ideal.independent([*self._newest, *images])}
        return [id(f) in kept for f in images]

    def conditions(self, polynomials: Sequence[Polynomial]) -> Array:
        """A matrix whose kernel is the combinations of `polynomials` that lie in the span."""
        field, skipped = self._ideal.ring, len(self._newest)
        remainders = self._ideal.remainders([*self._newest, *map(field.image, polynomials)])
        reduced, pivots = echelon(remainders, field.characteristic)
        return reduced[np.array(pivots, int) >= skipped, skipped:]
