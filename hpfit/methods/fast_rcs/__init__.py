"""The residual congruent subset of Vakili and Schmitt."""
