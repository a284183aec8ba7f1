"""Primary decomposition, primality and their certificates."""
