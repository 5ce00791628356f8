"""What every method builds on: the problem, least squares, order statistics, time and threads."""
