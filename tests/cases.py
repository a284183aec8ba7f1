"""Known answers that several test files share."""

import tomllib
from pathlib import Path

import lasker

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
PUBLISHED = tomllib.loads((ROOT / "examples" / "published.toml").read_text("utf-8"))
SMALL = tomllib.loads((DATA / "small_ideals.toml").read_text("utf-8"))
PRIMES = [
    (name, prime) for name in ("R5", "R6") for prime in lasker.Catalogue.load(lasker.ring(name))
]

MAIN = ("--ring", "R5", "<12>", "tr5(1,2,3,4)")
TWO_LOOP = "⟨3|2|5+6|4|3]-⟨2|1|5+6|4|2]"


def ideal_of(case):
    return lasker.ring(case["ring"]).ideal(case["generators"])


def known(ring, label):
    """The published ideal with a label such as `P̄1(34512)` or `P3^2 + ⟨1|2⟩`."""
    ring = lasker.ring(ring) if isinstance(ring, str) else ring
    name, _, extra = label.partition("^2 + ")
    prime = lasker.Catalogue.load(ring)[name]
    return prime**2 + extra if extra else prime


def same_ideals(found, expected):
    """Whether two lists hold the same ideals, by containment both ways."""
    left = list(expected)
    for ideal in found:
        match = next(
            (each for each in left if each.degree() == ideal.degree() and each == ideal), None
        )
        if match is None:
            return False
        left = [each for each in left if each is not match]
    return not left


def shape(decomposition):
    return sorted([c.dimension, c.prime_degree, c.embedded, c.is_prime] for c in decomposition)
