"""Fits to rows whose errors are stated."""
