"""Every number that `auto` rests on. "Tuned" ones were set on the tuning data of its studies."""

import math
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
# Scales. Beyond this no row is admitted, or shows a spread; one Cauchy error in 20 lies there.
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
# What they lose besides for outliers at the edge, if a curve runs through the rows. Tuned.
CURVE_GAP = 10.0
# The odds that skewed errors need against a tight majority, or else that is named as a rival.
SKEWED_CLAIM = 1.0
# Ratios of squared errors: up to the first, two fits are the same (tuned); from the second, they
# are quite different.
SAME_FIT, OTHER_FIT = 1.1, 2.0

# The errors' shape.

# Powers for both sides, each with the degrees of freedom of a Student's t that has such tails.
HEAVY = {0.6: 8.0, 0.3: 4.0, 0.01: 2.0}
# Powers for the long side and the short, from a mild skew to that of a lognormal law.
SKEWED = ((0.7, 1.3), (0.4, 1.6), (0.1, 2.0), (0.1, 1.0), (0.01, 3.0))
# Nats. Student's t costs normal errors so little that it needs only half a claim.
HEAVY_CLAIM = CLAIM / 2
# Where a tail ends, once it is made normal: one natural error in 1,000 lies beyond.
TAIL_CUTOFF = NormalDist().inv_cdf(1 - LEVEL / 4)
# Scales. No tail is longer; one lognormal error in 1,000 gets this far if its σ is 1.5.
LONGEST_TAIL = 100.0
# The standard deviation of the logarithms of gross errors, before any are seen.
GROSS_BREADTH = 0.5

# The errors' spread, and curves.

# The chances of finding a trend in an even spread, and a curve in a hyperplane.
SPREAD_LEVEL, CURVE_LEVEL = 0.01, 0.001
# The tightest majority was picked for being straight, so it need only hint at the curve: by this
# level of the same test, or by so many standard errors of any pattern.
HINT_LEVEL, HINT_MISFIT = 0.05, 2.7
# Standard errors that a trend in the spread may lose among rows whose tails were cut. Tuned.
TRUNCATION = 0.7
# Among few rows, this correlation is support enough for a trend that the rejected ones show. Tuned.
LEAST_TREND = 0.3
# A remote row follows the fit if its error is under this share of the rise that takes it there.
FOLLOWING = 0.25
# Mean sizes of an error. For normal errors it is about the cutoff.
SIZE_CUTOFF = 4.0
MOST_SPREAD_TERMS, KNOTS = 3, 17
# From this leverage on a row carries the fit, by Huber's (1981) rule.
CARRYING = 0.2
# Of the largest to the smallest spread, for errors in proportion. The first is an even spread.
SPREAD_RATIOS = (1, 4, 16, 64, 256, 1024, 4096)
# Beside the logarithm of its size: one row in ten is gross, on either side, within a factor of 60.
GROSS_NATS = math.log(10 * 2 * math.log(60))
# The kept rows' predictors end at this quantile of their distances. If more than a `GROUP` of all
# rows are rejected beyond it, none of those is taken back. Nor is any row at so many times the
# usual distance. Tuned.
EDGE, GROUP, FARTHEST_TAIL = 0.98, 0.1, 11.0
# Scales. The centre of errors that are not normal is Huber's, with this corner.
HUBER = 2.0
# A model that has so many times a believed tight fit's squared error took back its outliers. Tuned.
TAKEN_BACK = 1.5

# The estimator.

# Scales. With a coarser response, a median sticks to one value; and then so does Student's t.
STICKY_MEDIAN, STICKY_PEAK = 0.1, 0.5
# A response is mostly nothing if this share of it is at its least or its greatest value.
FLOOR_SHARE = 0.45
# Standard errors of a mean. If the fitted values' median deviation is larger, a trend in the spread
# that went unseen biases the mode's slopes by under a tenth.
CLEAR_SIGNAL = 17.0
# The law for the slopes under skewed errors: its long side's scale, over that of an even one, and
# its degrees of freedom. Tuned.
SKEW, SKEWED_FREEDOM = 1.5, 2.0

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
