"""The default method: many starts, each reweighted until it settles, and a choice among them."""
