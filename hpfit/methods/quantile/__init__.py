"""Heuristics for the least quantile error: CBq, and Algorithms 1 to 3."""
