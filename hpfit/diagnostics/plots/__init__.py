"""The pictures of a fit, of a centre and of several planes."""
