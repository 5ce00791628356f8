"""The comparison report: which method is better, where, and how sure that is."""
