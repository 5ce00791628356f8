"""The studies of `auto` and `mm` that docs/auto.md reports. R's lmrob is the peer."""
