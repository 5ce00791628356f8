"""`make bench`: hpfit beside its peers, on the same data in one run."""
