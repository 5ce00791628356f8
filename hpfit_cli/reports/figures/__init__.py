"""The kinds of figure, each with the table of what it draws."""
