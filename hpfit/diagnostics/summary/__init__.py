"""A result as plain data, and that in words and tables."""
