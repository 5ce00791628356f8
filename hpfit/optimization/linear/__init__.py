"""The fits that are linear programs, by our own simplex and interior-point methods."""
