"""Robust centres of a cloud of points."""
