"""The three example surveys, on two cores."""

from __future__ import annotations

import os
import resource
import tempfile
from collections.abc import Iterator
from functools import partial

import lasker
from measuring import ROOT, Figure, isolated

_MINUTES = {"five-point": 1, "six-point": 10, "one-mass": 20}


def _survey(name: str, jobs: int) -> float:
    """The peak of the largest process, in MB."""
    os.sched_setaffinity(0, range(os.cpu_count() or 1))
    types = lasker.load_problem(ROOT / "examples" / "surveys" / f"{name}.toml")
    with tempfile.TemporaryDirectory() as out:
        assert not lasker.survey(types.ring, types.generators, out, jobs=jobs).failures
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024


def surveys() -> Iterator[Figure]:
    for name, minutes in _MINUTES.items():
        one, two = (isolated(partial(_survey, name, jobs)) for jobs in (1, 2))
        detail = f"{two.seconds:.0f} s, and {one.seconds:.0f} s with one worker"
        yield Figure(f"{name} survey in minutes", name, two.seconds / 60, "at most", minutes)
        yield Figure(
            "two workers over one", name, one.seconds / two.seconds, "at least", 1.7, detail
        )
        yield Figure("peak memory of a worker in MB", name, two.result(), "at most", 4096)
