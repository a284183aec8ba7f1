"""The public API for plugin authors: backends, and rings with their notation."""

from lasker.algebra.notation import Expression, Notation
from lasker.algebra.packed import Packed
from lasker.algebra.parametrisation import Parametrisation
from lasker.algebra.polynomials import FreeRing, Polynomial
from lasker.algebra.scanner import Scanner
from lasker.algebra.parser import parse
from lasker.engines.deadline import remaining
from lasker.engines.elimination import SaturationByElimination
from lasker.engines.forked import interruptibly
from lasker.engines.interfaces import *
from lasker.engines.modular import lift_to_rationals
from lasker.engines.process import PROCESS_OPTIONS, EngineProcess, ProcessPool
from lasker.engines.registry import API_VERSION, hookimpl
from lasker.engines.solving import SolverByBasis
from lasker.errors import *
from lasker.algebra.circuit import Circuit
from lasker.algebra.polynomials import Array
from lasker.algebra.residues import inverses, random_residues
