"""The summarise stage: from the table of fits to a figure, with its error, for each cell."""
