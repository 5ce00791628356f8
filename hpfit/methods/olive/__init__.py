"""The resistant regressions of Olive (2017)."""
