"""Every number that the search for cells rests on.

"Tuned" ones were set on seed 0 of simulated tables, and on those of real-tables-tuning.yaml.
A *spread* is a column's robust standard deviation.
"""

import math

# Where to look.

# With fewer rows than these, a column has no tail to judge a cell by, and the law is a guess.
FEWEST_ROWS, ROWS_A_COLUMN = 20, 3
# A column with fewer values is a dummy or a grade. Five grades and a code are enough. A
# measurement has the second number.
FEWEST_VALUES, MEASUREMENT_VALUES = 6, 15
# Spreads. Beyond these a cell is a suspect: at first, and once the table is known to have wild
# cells. One normal cell in 2,000 is `FAR`, and none is `GROSS`.
SUSPECT, NEAR, FAR, GROSS = 2.5, 2.0, 3.5, 5.0
# Spreads. Squares of larger values could overflow, and they say no more.
FARTHEST = 1e50
# Until the cells are known, a law is that of so many rows, or ten for each column.
SAMPLE_ROWS = 2000
# With so many far cells a sample shows whether they are a tail, unless the whole table has one that
# is so many times further than the sample's column reaches without its last few.
TELLING_CELLS, FAR_BEYOND = 100, 20.0

# A column's tails.

# A tail is this outer share of one side, which starts at about one spread, and between these.
TAIL_SHARE, TAIL_STARTS = 0.3, (0.25, 2.0)
# Each is taken to have so many more cells, at this logarithm of their distance over its start.
PRIOR_CELLS, PRIOR_DEPTH = 2.0, 0.5
# The mean depth of Pareto's tail, which is 1 / its index. This is that of Cauchy's law.
HEAVIEST = 1.0
# From this depth on, which is five times as far as the tail's start, cells point to one column.
REMOTE = math.log(5)
# Nats. An exponential tail must gain this much over Pareto's, which is the safer guess.
LIGHT_COST = 1.0
# The logarithm of the ratio of a band's ends, and the nats that it costs to put wild cells in one.
BAND, BAND_COST = math.log(2) / 2, 1.5
# Any band is expected to hold at least this share of the wild cells. Tuned.
LEAST_IN_BAND = 0.01
# A side is expected to have the wild cells of the average one, until it has shown so many.
PRIOR_WILD = 3.0
# Steps of EM for the mixture, and the wild cells at which it has died out.
MIXTURE_STEPS, NO_CELL = 8, 0.3

# A cell's row.

# Standard deviations. A natural tail leads the rest of its row at least this far, even where the
# relation levels off.
EDGE = 2.0
# Nats. The other predictors say no more than this, since skewed ones are far from normal. Tuned.
MOST_BY_PREDICTORS = 2.0
# The share of responses that are taken to be gross errors, so that no cell need explain them, and
# the standard deviations from which one is: those of `auto`'s test.
GROSS_RESPONSES, OFF = 0.005, 3.1

# The verdict.

# Nats for the table, and for each cell, before any is called wild. Tuned, to 1 real table in 100.
CLAIM, CLAIM_A_CELL = 6.0, 0.1
# The share of that which the first, rough law must show.
FIRST_CLAIM = 0.2
# Nats by which the response must prefer wild cells to good leverage points, and what is added for
# each of the latter that the table has. Tuned.
LEAST_AGAINST, AGAINST_A_CELL = 1.5, 0.5
# Nats. What it says for a column's wild cells that they are all one value, as far off as a code.
TIED_CODE = 4.0
# Turns of judging cells and refitting the law: until the claim is made, and in all.
DOUBTING_TURNS, TURNS = 2, 4
# A second group has at least so many rows. It is large from this share of them on, and a crowd if
# its other columns have under this share of their variance.
FEWEST_IN_GROUP, GROUP, TIGHT = 5, 0.15, 0.05
# Standard deviations of the other cells. Codes and wrong units lie further off than a group does.
CODE = 20.0
# A series of doses grows by less than this factor, as in 1, 3, 10, 30.
LONGEST_STEP = 4.0
# The chance at which a count of wild cells is more than scattering explains.
UNSCATTERED = 1e-3
# If this share of the rows with a wild cell have more wrong with them, the fault is one of rows.
ROWWISE = 0.4

# The fit.

# Under this share of the rows are too few to matter: to lose, to take back, or to sway a spread.
FEW = 0.05
# The level of the F-test by which mending is found to harm the rows that needed none.
HARM_LEVEL = 0.005
# Weights must promise this gain, since with them `auto` seeks no spread and no curve. Tuned.
LEAST_GAIN_OF_WEIGHTS = 0.15
# EM ends once a step changes the noise by under this share, or after so many steps.
TOLERANCE, MOST_STEPS = 0.01, 40
# Squared spreads. Where the kept rows' own cells vary by less, a level may have been lost.
NOT_SEEN = 1e-3
# Steps from weighted least squares towards the likeliest slopes. More gain nothing.
LAST_STEPS = 8
