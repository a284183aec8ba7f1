"""Solutions from Krylov sequences, over a large prime field.

After Bostan, Salvy and Schost, AAECC 14 (2003). In every matrix here, row m holds the coordinates
of the product with the m-th standard monomial, and monomial 0 is 1.
"""

from __future__ import annotations

import random
from collections.abc import Sequence

import flint
import numpy as np

from lasker.algebra.parametrisation import Parametrisation
from lasker.algebra.polynomials import Array
from lasker.algebra.residues import LinearMap, random_residues
from lasker.algebra.univariate import Univariate, inverse_modulo


def points_if_cyclic(
    element: Array, variables: Array, prime: int, rng: random.Random
) -> list[Parametrisation] | None:
    """The solutions if `element` generates the algebra, which is then K[T] modulo a polynomial."""
    minimal, numerators = _generating_series(element, variables, prime, rng)
    return _points(minimal, numerators) if minimal.degree() == len(element) else None


def points_by_sequences(
    matrices: Sequence[Array], prime: int, rng: random.Random
) -> list[Parametrisation] | None:
    """The solutions of any system, through a random linear form; None if it was unlucky."""
    element = np.zeros_like(matrices[0])
    for each in matrices:
        element = (element + rng.randrange(prime) * each) % prime
    variables = np.array([each[0] for each in matrices])
    minimal, numerators = _generating_series(element, variables, prime, rng)
    if minimal.degree() == len(element):
        return _points(minimal, numerators)
    solutions = _points(flint.nmod_mat(element.tolist(), prime).charpoly(), numerators)
    # Had the form merged two points, their coordinates would no longer add up to the traces.
    for index, each in enumerate(matrices):
        total = sum(
            s.multiplicity * trace(s.coordinates[index], s.modulus) for s in solutions or ()
        )
        if not solutions or (total - int(each.trace())) % prime:
            return None
    return solutions


def trace(value: Univariate, modulus: Univariate) -> int:
    """The sum of `value` over the roots of a monic, squarefree `modulus`."""
    return int((value * modulus.derivative() % modulus)[modulus.degree() - 1])


def _generating_series(
    element: Array, variables: Array, prime: int, rng: random.Random
) -> tuple[Univariate, list[Univariate]]:
    """For a random functional u: the denominator of Σ u(x T^k) / t^(k+1), and its numerators
    for x = 1 and each variable."""
    size = len(element)
    shifts = (np.count_nonzero(element, axis=1) == 1) & (element.max(axis=1) == 1)
    dense = np.flatnonzero(~shifts)
    sources, step = element.argmax(axis=1), LinearMap(element[dense], prime)
    read = np.flatnonzero(variables.any(axis=0))
    functional = random_residues(rng, prime, size)
    sequence, samples = [], []
    for _ in range(2 * size):
        sequence.append(int(functional[0]))
        samples.append(functional[read])
        functional, previous = functional[sources], functional
        functional[dense] = step @ previous
    recurrence = flint.fmpz_mod_poly_ctx(prime).minpoly(sequence)
    minimal = flint.nmod_poly([int(c) for c in recurrence.coeffs()], prime)
    order = minimal.degree()
    others = LinearMap(variables[:, read], prime) @ np.array(samples[:size]).T
    series = [sequence, *others.tolist()]
    heads = [flint.nmod_poly(each[:order][::-1], prime) for each in series]
    return minimal, [(minimal * head).right_shift(order) for head in heads]


def _points(
    characteristic: Univariate, numerators: list[Univariate]
) -> list[Parametrisation] | None:
    solutions = []
    for modulus, multiplicity in characteristic.factor_squarefree()[1]:
        if (inverse := inverse_modulo(numerators[0] % modulus, modulus)) is None:
            return None
        coordinates = tuple(each * inverse % modulus for each in numerators[1:])
        solutions.append(Parametrisation(modulus, coordinates, int(multiplicity)))
    return solutions
