"""From what a caller passes to the numbers of a fit."""
