"""The best-supported hyperplane, even of a minority.

Moving out from a hyperplane, the hazard is the share of the rows not yet passed that lies in the
next step. In a log-concave cloud, such as a uniform or normal one, it never falls. Just beyond a
real plane it drops. A slab's evidence is the log-likelihood ratio for that drop, against the
nearest rows on its fuller side. So distant strays have no effect, and mere flatness is no evidence.
"""
