"""Every number that `auto` rests on. "Tuned" ones were set on the tuning half of its study."""

# What is an outlier.

# The chance of rejecting a good row: a cutoff of 3.1 scales, which costs normal errors about 2%.
LEVEL = 0.002
# With few rows to a parameter, rejected good rows may add at most this share to the squared error.
TOLERATED_LOSS = 0.0005
# The chance of a false flag anywhere in a small sample on a line. The least that still finds one
# error of 10σ among six points four times in five.
SAMPLE_LEVEL = 0.06
# Scales. Normal errors never get this far, whatever is doubtful about the scale.
GROSS = 9.0
# Scales. Beyond this a row is neither admitted nor part of a tail; one Cauchy error in 20 is.
REACH = 20.0

# What rejecting rows costs, in nats.

# Any claim, such as "there are outliers" or "this group is wrong", needs odds of 20 to 1.
CLAIM = 3.0
# For each rejected row, on top of its code, since the kept rows' scale flatters them. Tuned.
ROW = 0.8
# A row with this many times the greatest kept leverage is outside the data. Tuned.
FAR = 40.0
# Scales. Rejected rows whose errors agree this well are one group, and not a tail. Tuned.
TIGHT = 1.5
# A general fit's rows that were picked by position alone must have a scale e times smaller.
POSITIONAL = 1.0
# A rival's cost is within this of the winner's, plus sampling error: 10% in the scale.
NEARLY_AS_GOOD = 0.1

# Crowds.

# The fewest rows that make a crowd, since any two can agree by chance. A crowd counts as so many.
CROWD = 3
# Rows stand or fall together if one's prediction error explains this share of the other's.
TOGETHER = 0.5
# Rows are compared in pairs among at most this many, which shows a crowd of about 1%.
PAIRED_ROWS = 256

# Laws of errors.

# Degrees of freedom for Student's t. Each halves the last, down to Cauchy's law.
TAILS = (8.0, 4.0, 2.0, 1.0)
# A skewed law's scale on its long side, over that of an even one. Tuned.
SKEW = 1.5

# The search.

# Errors alone can single out any half of a small sample, so a set picked by them needs so many.
ROWS_A_PARAMETER = 3
# Random starts aim for a clean one at this share of outliers, which is near the most there can be.
OUTLIER_SHARE = 0.45
# Rows times parameters over all random starts: about 20 ms.
START_BUDGET = 2_000_000
# The share of those starts that checks a plain result, at about the cost of finding it.
QUICK_EFFORT = 0.1
# Scales. Peeling leaves a normal cloud all but one row in 2,000.
PEEL = 3.5
# Larger data are searched on a sample, which fixes a scale to 2%, and is never under ten rows a
# parameter.
SAMPLE_ROWS, SAMPLE_ROWS_A_PARAMETER = 1500, 10
# For an iteration that only gives a start, and the number of such starts that are followed up.
FEW = 4
# An iteration ends once it moves the fit by this share of a scale, or else after so many steps.
TOLERANCE, MOST_STEPS = 1e-3, 40

# Double precision.

# A scale below this share of the terms that cancel in a residual is an exact fit.
LEAST_SCALE = 1e-11
# Spreads. Positions are clipped here, so that their squares keep six digits for other rows.
REMOTE = 1e5
# Spreads. Values are clipped here, so that their squares do not overflow.
FARTHEST = 1e100
# The leverage of a row that only the ridge of a Gram matrix holds.
UNDETERMINED = 1e8
