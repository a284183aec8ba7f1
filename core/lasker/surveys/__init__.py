"""Surveys of all pairs of denominators, and their reports."""
