"""What is said about a finished fit: residuals, intervals, a summary and plots."""
