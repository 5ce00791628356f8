"""What `hpfit fit` and `hpfit locate` make of one file: results, summaries, rows and plots."""
