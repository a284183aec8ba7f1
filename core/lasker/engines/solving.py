"""The solver interface, for any engine that has Gröbner bases."""

from __future__ import annotations

import random
from collections.abc import Sequence

import numpy as np

from lasker.algebra.eigenvalues import points_by_matrices
from lasker.algebra.hilbert import standard_monomials
from lasker.algebra.krylov import points_by_sequences, points_if_cyclic
from lasker.algebra.packed import Packed, leading_exponents
from lasker.algebra.parametrisation import Parametrisation
from lasker.algebra.polynomials import Array, FreeRing, Monomial, terms, times
from lasker.engines.interfaces import DEGREVLEX, Groebner, Polynomials, Solver
from lasker.errors import DeclinedError, PositiveDimensionError

_MOST_SOLUTIONS = 12_000


class SolverByBasis(Groebner, Solver):
    """Reads the solutions from the multiplication matrices of a degrevlex basis."""

    def solve(self, ring: FreeRing, equations: Polynomials, seed: int) -> Sequence[Parametrisation]:
        basis = self.basis(ring, equations, DEGREVLEX)
        leads = leading_exponents(ring, basis)
        if not leads.any(axis=1).all():
            return []
        pure_powers = leads[(leads > 0).sum(axis=1) == 1]
        if not pure_powers.any(axis=0).all():
            raise PositiveDimensionError("the system has infinitely many solutions")
        if (staircase := standard_monomials(leads, _MOST_SOLUTIONS)) is None:
            raise DeclinedError(f"the system has more than {_MOST_SOLUTIONS:,} solutions")
        algebra = _QuotientAlgebra(self, ring, basis, leads, staircase)
        rng, p = random.Random(seed), ring.characteristic
        sparse = algebra.packed and p > 2**20
        if sparse:
            variables = algebra.vectors([times(staircase[0], i) for i in range(ring.size)])
            last = algebra.multiplication(ring.size - 1)
            if found := points_if_cyclic(last, variables, p, rng):
                return found
        matrices = [algebra.multiplication(i) for i in range(ring.size)]
        if sparse and len(staircase) > 16 and (found := points_by_sequences(matrices, p, rng)):
            return found
        return points_by_matrices(matrices, p, rng)


class _QuotientAlgebra:
    """Coordinates on the standard monomials, the first of which is 1."""

    def __init__(
        self,
        engine: Groebner,
        ring: FreeRing,
        basis: Polynomials,
        leads: Array,
        staircase: list[Monomial],
    ) -> None:
        self.packed = 0 < ring.characteristic < 2**31
        self._engine, self._ring = engine, ring
        self._basis = Packed.of(ring, basis) if self.packed else basis
        self._columns = {monomial: index for index, monomial in enumerate(staircase)}
        self._leads = {tuple(lead): index for index, lead in enumerate(leads.tolist())}

    def multiplication(self, variable: int) -> Array:
        """Row m holds the coordinates of variable * m."""
        return self.vectors([times(monomial, variable) for monomial in self._columns])

    def vectors(self, monomials: list[Monomial]) -> Array:
        rows = np.zeros((len(monomials), len(self._columns)), np.int64 if self.packed else object)
        pending = {}
        for row, monomial in zip(rows, monomials, strict=True):
            if monomial in self._columns:
                row[self._columns[monomial]] = 1
            elif monomial in self._leads:
                self._fill(row, self._basis, self._leads[monomial], tail=True)
            else:
                pending[monomial] = row
        if pending:
            unreduced = [self._ring.from_terms({monomial: 1}) for monomial in pending]
            forms = self._engine.normal_forms(self._ring, self._basis, unreduced)
            forms = Packed.of(self._ring, forms) if self.packed else forms
            for index, row in enumerate(pending.values()):
                self._fill(row, forms, index, tail=False)
        return rows

    def _fill(self, row: Array, source: Polynomials, index: int, *, tail: bool) -> None:
        """Write a polynomial into `row`; with `tail`, minus its terms after the first."""
        sign = -1 if tail else 1
        if isinstance(source, Packed):
            span = slice(source.starts[index] + tail, source.starts[index + 1])
            columns = [self._columns[m] for m in map(tuple, source.exponents[span].tolist())]
            row[columns] = sign * source.coefficients[span] % self._ring.characteristic
        else:
            for monomial, coefficient in terms(source[index])[tail:]:
                value = sign * coefficient
                row[self._columns[monomial]] = int(value) if self._ring.characteristic else value
