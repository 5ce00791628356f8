"""Proofs of optimality without a solver: branch and bound under the rotation rule."""
