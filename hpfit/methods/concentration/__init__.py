"""FAST-LTS and Fast-S, which improve many random starts by reweighted least squares."""
