"""The objects that users hold: rings, ideals and results."""
