"""FLINT, as a factoriser."""

from __future__ import annotations

from collections.abc import Sequence

import flint

from lasker.plugin import (
    Backend,
    Factoriser,
    FreeRing,
    Polynomial,
    Polynomials,
    hookimpl,
    interruptibly,
)

LASKER_API_VERSION = 1


class Flint(Backend, Factoriser):
    name = "flint"

    def version(self) -> str:
        return f"python-flint {flint.__version__}"

    def priority(self, interface: str, ring: FreeRing, polynomials: Polynomials) -> int:
        return 30

    def factor(self, ring: FreeRing, polynomial: Polynomial) -> Sequence[tuple[Polynomial, int]]:
        if polynomial.is_constant():
            return []
        degree = int(polynomial.total_degree())
        if ring.size == 1 and ring.characteristic:
            quick = degree * ring.characteristic.bit_length() < 32_000
        else:
            quick = degree < 60 and len(polynomial) < 3000
        if quick:
            return _factors(ring, polynomial)
        # A call into FLINT cannot be interrupted, so a long one runs in a process that can.
        factors = interruptibly(lambda: [(str(f), int(e)) for f, e in _factors(ring, polynomial)])
        return [(ring.from_engine_text(text), exponent) for text, exponent in factors]


def _factors(ring: FreeRing, polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
    if ring.characteristic < 2**31:
        return polynomial.factor()[1]
    from lasker_flint import large_primes

    return large_primes.factor(ring, polynomial)


@hookimpl
def lasker_backends() -> list[type[Backend]]:
    return [Flint]
