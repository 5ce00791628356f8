"""The kinds of table, and their formats."""
