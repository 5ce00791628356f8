"""Every number that `auto` rests on. "Tuned" ones were set on the tuning data of its studies."""

from statistics import NormalDist

# What is an outlier.

# The chance of rejecting a good row, which costs normal errors about 2%, and its cutoff in scales.
LEVEL = 0.002
CUTOFF = NormalDist().inv_cdf(1 - LEVEL / 2)
# With few rows to a parameter, rejected good rows may add at most this share to the squared error.
TOLERATED_LOSS = 0.0005
# The chance of a false flag anywhere in a small sample on a line. The least that still finds one
# error of 10σ among six points four times in five.
SAMPLE_LEVEL = 0.06
# Spreads. Normal values never get this far, whatever is doubtful about their spread.
GROSS = 9.0
# Scales. Beyond this a row is neither admitted nor part of a tail; one Cauchy error in 20 is.
REACH = 20.0
# The fewest rows that make a crowd, since any two can agree by chance. A crowd counts as so many.
CROWD = 3

# The choice, in nats.

# Any claim, such as "there are outliers" or "the errors are skewed", needs odds of 20 to 1.
CLAIM = 3.0
# For rejecting a row among the others: in the search, and in the cautious fit. Tuned.
ROW, CAUTION = 1.5, 4.0
# A tight majority's log odds at the outset; what they lose if its outliers lie at its very edge;
# and what they lose if it leads them by one row. Tuned.
PRIOR, NO_GAP, NO_LEAD = 1.0, 8.0, 11.0
# Ratios of squared errors: up to the first, two fits are the same (tuned); from the second, they
# are quite different.
SAME_FIT, OTHER_FIT = 1.1, 2.0

# Laws of errors.

import os as _os
def _e(n, d): return eval(_os.environ.get(n, repr(d)))
HEAVY = _e("HEAVY", {0.6: 8.0, 0.3: 4.0, 0.01: 2.0})
SKEWED = _e("SKEWED", ((0.7, 1.3), (0.4, 1.6), (0.1, 2), (0.1, 1), (0.01, 3)))
LONGEST_TAIL = _e("LONGEST_TAIL", 100.0)
GROSS_BREADTH = _e("GROSS_BREADTH", 0.5)
GROSS_CLAIM = _e("GROSS_CLAIM", 3.0)
HEAVY_CLAIM = _e("HEAVY_CLAIM", 1.5)
SKEW_CLAIM = _e("SKEW_CLAIM", 3.0)
TAIL_CUTOFF = _e("TAIL_CUTOFF", 3.3)
KNOTS = 17
SPREAD_LEVEL = _e("SPREAD_LEVEL", 0.01)
MOST_SPREAD_TERMS = 3
SIZE_CLIP = _e("SIZE_CLIP", 4.0)
OWN_EVIDENCE = _e("OWN_EVIDENCE", 0.7)
TURNS = _e("TURNS", 3)
HUBER = 2.0
CURVE_LEVEL = _e("CURVE_LEVEL", 0.001)
STICKY = _e("STICKY", 0.1)
TIED = _e("TIED", 0.45)
AFTER_TIGHT = _e("AFTER_TIGHT", 1.5)
GROUP = _e("GROUP", 0.1)
EDGE = _e("EDGE", 0.98)
CURVE_LAD = _e("CURVE_LAD", 1)
CURVE_GROUP = _e("CURVE_GROUP", 1)
FARX = _e("FARX", 11)
MODEL_DOUBT = _e("MODEL_DOUBT", 2)
MISFIT = _e("MISFIT", 3.2)
GAP = _e("GAP", 2)
MANY = _e("MANY", 0.08)
WEIGH = _e("WEIGH", 1)

# The search.

# Random starts aim for a clean one at this share of outliers, which is near the most there can be.
OUTLIER_SHARE = 0.45
# Rows times parameters over all random starts: about 20 ms.
START_BUDGET = 2_000_000
# Larger data are searched on a sample, which fixes a scale to 2%, and is never under ten rows a
# parameter.
SAMPLE_ROWS, SAMPLE_ROWS_A_PARAMETER = 1500, 10
# Rows are compared in pairs among at most this many, which shows a crowd of about 1%.
PAIRED_ROWS = 256
# For an iteration that only gives a start.
FEW = 4
# An iteration ends once it moves the fit by this share of a scale, or else after so many steps.
TOLERANCE, MOST_STEPS = 1e-3, 40

# Double precision.

# A scale below this share of the terms that cancel in a residual is an exact fit.
LEAST_SCALE = 1e-11
# Spreads. Values are clipped here, so that their squares do not overflow.
FARTHEST = 1e100
# The leverage of a row that only the ridge of a Gram matrix holds.
UNDETERMINED = 1e8
