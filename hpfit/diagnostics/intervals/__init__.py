"""Standard errors and intervals: by theory for a regression or a general fit, or by resampling."""
