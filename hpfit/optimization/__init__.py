"""Linear and mixed-integer programs over the rows of a regression."""
