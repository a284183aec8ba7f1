"""Fields, polynomials and their notation: everything that needs no engine."""
