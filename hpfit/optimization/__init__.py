"""Linear programs over the rows of a regression."""
