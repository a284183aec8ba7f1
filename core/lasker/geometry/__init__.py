"""Ideals as varieties: bases, witness sets, dimensions and points."""
