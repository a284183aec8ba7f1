"""What was proved about a decomposition, and the checks that prove it."""

from __future__ import annotations

import random
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from lasker import progress
from lasker.algebra.circuit import Circuit
from lasker.algebra.polynomials import Polynomial, distinct
from lasker.decomposition import irreducibility, unmixedness
from lasker.decomposition.general import Primary, intersection
from lasker.decomposition.hints import Hints, greedy_cover
from lasker.decomposition.minimal_primes import is_prime_if_contracted
from lasker.errors import UnluckyError
from lasker.geometry.affine import AffineIdeal
from lasker.geometry.descent import descent
from lasker.geometry.extension import generic_extension
from lasker.geometry.witness import WitnessSet, count

UNLUCKY_CHANCE = 1e-4
UNLUCKY_ASSUMPTION = (
    "at most 1,000 of the 13 million primes that Lasker draws from are unlucky for this input"
)


@dataclass
class Evidence:
    """Facts that the search proved modulo one prime, which the certificate need not prove again."""

    prime: int
    why_unmixed: str
    witness: WitnessSet | None = None
    unmixed: list[tuple[AffineIdeal, str]] = field(default_factory=list)
    irreducible: list[tuple[AffineIdeal, str]] = field(default_factory=list)


@dataclass
class Report:
    """The outcome of checking claims. `primes` is empty if all was done over the ideal's field."""

    failures: list[str] = field(default_factory=list)
    checks: list[str] = field(default_factory=list)
    components: list[dict[str, str]] = field(default_factory=list)
    primes: list[int] = field(default_factory=list)

    def view(self, ideal: AffineIdeal) -> AffineIdeal:
        """The ideal over the field in which the checks were made."""
        return ideal.modulo(self.primes[0]) if self.primes else ideal

    def certificate(self, ideal: AffineIdeal) -> dict[str, Any]:
        return {
            **standing(ideal, self.primes),
            "checks": self.checks,
            "components": self.components,
        }


def standing(ideal: AffineIdeal, primes: Sequence[int]) -> dict[str, Any]:
    """The head of every certificate: what is proved, over which field, and what is probable."""
    name = ideal.ring.field_name
    head: dict[str, Any] = {"field": name, "primes": list(primes)}
    if not primes and not ideal.engines.record.lifted:
        return {**head, "status": "proved", "statement": f"Proved over {name}.", "error_bound": 0.0}
    how = "Bases over Q were lifted from primes and confirmed at a fresh one"
    if primes:
        how = f"Proved over GF({primes[0]})" + "".join(
            f", and confirmed over GF({p})" for p in primes[1:]
        )
    statement = f"{how}. Over Q it is probable: it fails only if the random primes were unlucky."
    return {
        **head,
        "status": "probable",
        "statement": statement,
        "error_bound": UNLUCKY_CHANCE,
        "assumption": UNLUCKY_ASSUMPTION,
    }


def _recall(facts: list[tuple[AffineIdeal, str]], ideal: AffineIdeal) -> str | None:
    return next(
        (why for known, why in facts if known.ring == ideal.ring and known.equals(ideal)), None
    )


def _containments(ideal: AffineIdeal, claims: Sequence[Primary]) -> list[str]:
    failures = []
    for number, claim in enumerate(claims, 1):
        if claim.prime.is_unit:
            failures.append(f"component {number}: its prime is the whole ring")
        elif not claim.ideal.contains(ideal):
            failures.append(f"component {number} does not contain the ideal")
        elif claim.ideal is not claim.prime:
            if not claim.prime.contains(claim.ideal):
                failures.append(f"component {number} is not contained in its prime")
            elif not all(
                map(claim.ideal.has_in_radical, claim.ideal.outsiders(claim.prime.generators))
            ):
                failures.append(f"component {number}: its prime is not its radical")
        for earlier, other in enumerate(claims[: number - 1], 1):
            if other.prime.equals(claim.prime):
                failures.append(f"components {earlier} and {number} have the same prime")
    return failures


def modulo(claims: Sequence[Primary], prime: int) -> list[Primary]:
    return [Primary(claim.ideal.modulo(prime), claim.prime.modulo(prime)) for claim in claims]


_CONTAINED = "each component contains the ideal, and has its prime as its radical"
_DISTINCT = "the primes are distinct, and each is proved prime"


def check_by_intersection(
    ideal: AffineIdeal, claims: Sequence[Primary], rng: random.Random
) -> Report:
    """Check any decomposition, exactly."""
    report = Report(_containments(ideal, claims))
    for number, claim in enumerate([] if report.failures else claims, 1):
        extension = generic_extension(claim.prime)
        if any(extension.saturations()) or not is_prime_if_contracted(extension, rng):
            report.failures.append(f"component {number}: its prime is not a prime ideal")
        elif claim.ideal is not claim.prime and any(generic_extension(claim.ideal).saturations()):
            report.failures.append(f"component {number} is not primary: it has an embedded part")
    if report.failures:
        return report
    whole = [ideal.like([ideal.ring.constant(1)]), *(claim.ideal for claim in claims)]
    if not _adds_up(ideal, claims) and intersection(whole).series != ideal.series:
        report.failures.append(
            "the components intersect in a larger ideal: one is missing or too large"
        )
    for number, claim in enumerate([] if report.failures else claims, 1):
        others = whole[:number] + whole[number + 1 :]
        if is_embedded(claim, claims) and claim.ideal.contains(intersection(others)):
            report.failures.append(f"component {number} is redundant")
    return exact_report(claims) if not report.failures else report


def _adds_up(ideal: AffineIdeal, claims: Sequence[Primary]) -> bool:
    return ideal.dimension == 0 and ideal.degree == sum(claim.ideal.degree for claim in claims)


def exact_report(claims: Sequence[Primary]) -> Report:
    """What `check_by_intersection` checks, which is also what `exact_components` establishes."""
    checks = [
        _CONTAINED,
        _DISTINCT,
        "the intersection of the components has the ideal's Hilbert series, and none is redundant",
    ]
    reasons = {
        "unmixed": "equal to its contraction",
        "irreducible": "its extension is a maximal ideal",
    }
    return Report([], checks, [dict(reasons) for _ in claims])


def is_embedded(claim: Primary, claims: Sequence[Primary]) -> bool:
    prime = claim.prime
    return any(o.prime.dimension > prime.dimension and prime.contains(o.prime) for o in claims)


class DegreeCheck:
    """Checks a decomposition of an unmixed ideal, with no intersection.

    If every Q contains I and is primary to a different prime of I's dimension, and their degrees
    add up to that of I, then their intersection has I's degree, and so is I.
    """

    def __init__(
        self,
        ideal: AffineIdeal,
        claims: Sequence[Primary],
        evidence: Evidence,
        hints: Hints,
        rng: random.Random,
        exact: bool,
    ) -> None:
        self._claims, self._evidence, self._hints, self._rng, self._exact = (
            claims,
            evidence,
            hints,
            rng,
            exact,
        )
        self._prime = evidence.prime
        # An ideal whose series is known over Q needs no more than a slice to be proved prime.
        self._exact |= ideal.has_series and all(
            claim.ideal is claim.prime is ideal for claim in claims
        )
        modular = not self._exact and not ideal.ring.characteristic
        self.report = Report(primes=[self._prime] * modular)
        self._original, self._ideal = ideal, self.report.view(ideal)
        self._views = modulo(claims, self._prime) if modular else claims

    def run(self) -> Report:
        ideal, report = self._ideal, self.report
        report.failures += _containments(ideal, self._views)
        for number, view in enumerate([] if report.failures else self._views, 1):
            if view.ideal.dimension != ideal.dimension:
                dimensions = f"{view.ideal.dimension}, and the unmixed ideal has {ideal.dimension}"
                report.failures.append(f"component {number} has dimension {dimensions}")
        degrees = [view.ideal.degree for view in self._views]
        if not report.failures and sum(degrees) != ideal.degree:
            report.failures.append(
                f"the degrees add up to {sum(degrees)}, and the ideal has {ideal.degree}"
            )
        if report.failures:
            return report
        sliced = self._from_witness()
        for index in range(len(self._views)):
            progress.report("certificate", index, len(self._views))
            report.components.append(self._component(index, sliced.get(index)))
        report.checks += [
            f"the ideal is unmixed ({self._evidence.why_unmixed}), of dimension {ideal.dimension}",
            _CONTAINED,
            _DISTINCT,
            "each component is unmixed, and so primary",
            f"the degrees add up: {' + '.join(map(str, degrees))} = {ideal.degree}",
        ]
        return report

    def confirm(self, prime: int) -> None:
        """Check the lift to Q at a prime that had no part in it."""
        self.report.primes.append(prime)
        ideal, images = self._original.modulo(prime), modulo(self._claims, prime)
        pairs = [(self._original if self._original.has_series else ideal, self._ideal)]
        for image, view in zip(images, self._views, strict=True):
            pairs += [(image.ideal, view.ideal), (image.prime, view.prime)]
        if any(a.series != b.series for a, b in pairs) or _containments(ideal, images):
            self.report.failures.append(f"the components do not hold modulo {prime}")
        self.report.checks.append(f"containments and Hilbert series are the same modulo {prime}")

    def _from_witness(self) -> dict[int, str]:
        """Irreducibility of the reduced components, all from one slice of the ideal."""
        proofs: dict[int, str] = {}
        if self._evidence.irreducible and not self._evidence.witness:
            return proofs
        try:
            witness = self._evidence.witness or WitnessSet(
                self._ideal.modulo(self._prime), self._rng
            )
            free = [orbit for orbit in witness.orbits if orbit.points.multiplicity == 1]
            for index, view in sorted(
                enumerate(self._views), key=lambda pair: pair[1].ideal.degree
            ):
                prime = view.prime
                if view.ideal.degree != prime.degree or (
                    self._exact and not irreducibility.is_lucky(prime, self._prime)
                ):
                    continue
                equations = Circuit(prime.generators)
                own = [orbit for orbit in free if all(orbit.vanishing(equations))]
                free = [orbit for orbit in free if orbit not in own]
                if count(own) == prime.degree and len(witness.parts(own)) == 1:
                    proofs[index] = irreducibility.slice_proof(prime.degree, [self._prime])
        except UnluckyError:
            pass
        return proofs

    def _component(self, index: int, irreducible: str | None) -> dict[str, str]:
        view, known, rng = self._views[index], self._evidence, self._rng
        name, failures = f"component {index + 1}", self.report.failures
        reasons = {}
        why = self._unmixed_cheaply(view.ideal)
        why = why or self._unmixed_by_separators(index)
        if why is None:
            failures.append(f"{name} is not primary: it has an embedded or lower-dimensional part")
            return {}
        reasons["unmixed"] = why
        irreducible = irreducible or _recall(known.irreducible, view.prime)
        irreducible = irreducible or self._irreducible_alone(self._claims[index].prime)
        if irreducible is None:
            failures.append(f"{name}: its prime is not a prime ideal")
            return {}
        reasons["irreducible"] = irreducible
        if view.prime is not view.ideal:
            why = self._unmixed_cheaply(view.prime)
            why = (
                why or unmixedness.of_irreducible(view.prime, self._prime, self._hints, rng).method
            )
            if why is None:
                failures.append(f"{name}: its prime has an embedded or lower-dimensional part")
            reasons["prime_unmixed"] = why or ""
        return reasons

    def _unmixed_cheaply(self, ideal: AffineIdeal) -> str | None:
        return _recall(self._evidence.unmixed, ideal) or unmixedness.by_depth(
            ideal, self._prime, self._rng
        )

    def _unmixed_by_separators(self, index: int) -> str | None:
        """Take an element of each other prime that is not in this one. As the degrees add up, the
        component agrees with the ideal wherever none of them vanishes."""
        view = self._views[index]
        below = descent(view.ideal, self._hints.relations)
        others = {i: other.prime for i, other in enumerate(self._views) if i != index}
        own = distinct(f for prime in others.values() for f in prime.generators)
        # Elements without the spare variables are far cheaper to test, so they go first.
        pools = chain([own], self._hints.probes()) if below else ()
        quick = ([f for f in below.rewritten(pool) if f is not None] for pool in pools if below)
        chosen: list[Polynomial] = []
        for pool in chain(quick, [own]):
            outside = view.prime.outsiders(pool)
            inside = {i: prime.members(outside) for i, prime in others.items()}
            options = [(f, {i for i in others if inside[i][k]}) for k, f in enumerate(outside)]
            more, left = greedy_cover(options, dict.fromkeys(others, 1))
            chosen += more
            if not (others := {i: others[i] for i in left}):
                return unmixedness.by_regular_elements(view.ideal, chosen, below).method
        return (
            None  # only a claimed prime that is not prime can swallow all of another's generators
        )

    def _irreducible_alone(self, prime: AffineIdeal) -> str | None:
        if proof := irreducibility.by_slices(prime, self._rng, exact=self._exact):
            return proof
        if has_zero_divisor_among_probes(prime, self._prime, self._hints, self._rng):
            return None
        extension = generic_extension(prime)
        if any(extension.saturations()) or not is_prime_if_contracted(extension, self._rng):
            return None
        return "its extension is a maximal ideal"


def has_zero_divisor_among_probes(
    ideal: AffineIdeal, prime: int, hints: Hints, rng: random.Random
) -> bool:
    probe = unmixedness.vanishing_in_part(ideal, prime, hints, rng)
    return probe is not None and not ideal.modulo(prime).is_regular(
        ideal.modulo(prime).ring.image(probe)
    )
