"""The height and the tilt of a table, from a scan that also holds the things on it."""

import numpy as np

import hpfit

random = np.random.default_rng(0)
top = np.column_stack([random.uniform(-1, 1, (700, 2)), random.normal(0.75, 0.002, 700)])
things = random.uniform((-0.5, -0.5, 0.8), (0.5, 0.5, 1.1), (300, 3))

fit = hpfit.fit(np.vstack([top, things]))
intervals = fit.intervals()
tilt = np.degrees(np.arccos(fit.coef[2]))
print(f"Height: {-fit.intercept:.3f} m")
print(f"Tilt: {tilt:.3f}°, give or take {intervals.attrs['angle']:.3f}°")
print(f"The tallest thing stands {fit.distances(things).max():.2f} m above it")
