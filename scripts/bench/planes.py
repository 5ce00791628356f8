"""`dominant` beside Open3D, which is given the right threshold; and on ten million points."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from hpfit.core.problem import Problem
from hpfit_cli.collections.dataset import Dataset
from hpfit_cli.collections.generators.scenes import Parts, SceneGenerator, in_clutter, room, street
from scripts.bench.measuring import Run, measure, milliseconds, print_table

ROWS, MANY_ROWS = 200_000, 10_000_000
# Each with three times its usual noise.
SCENES: dict[str, tuple[Callable[..., Parts], float]] = {
    "Room, 35%": (room, 0.03),
    "Street, 35%": (street, 0.07),
    "Clutter, 10%": (partial(in_clutter, share=0.1), 0.03),
    "Clutter, 60%": (partial(in_clutter, share=0.6), 0.03),
}


def _score(run: Run, data: Dataset) -> float:
    """The plane's own points' rms distance, over the least possible."""
    on_plane = Problem(data.points[data.inliers], regression=False)
    errors = on_plane.points @ run.beta[1:] + run.beta[0]
    return float(np.linalg.norm(errors) / np.linalg.norm(on_plane.errors(on_plane.least_squares())))


def _rows() -> Iterator[list[str]]:
    for name, (build, threshold) in SCENES.items():
        data = SceneGenerator(ROWS, 3, build).draw(np.random.RandomState(0))
        for threads in (1, 2):
            ours = measure("dominant", data.points, threads, general=True)
            peer = measure("Open3D", data.points, threads, threshold=threshold)
            if isinstance(ours, str) or isinstance(peer, str):
                yield [name, str(threads), *(run for run in (ours, peer) if isinstance(run, str))]
                continue
            times = [milliseconds(run.seconds) for run in (ours, peer)]
            scores = ", ".join(f"{_score(run, data):.3f}" for run in (ours, peer))
            yield [name, str(threads), *times, f"{peer.seconds / ours.seconds:.1f}×", scores]


def run_planes() -> None:
    header = ["Scene", "Threads", "dominant", "Open3D", "Over ours", "Scores"]
    print_table(f"dominant on {ROWS:,} points", header, _rows())
    data = SceneGenerator(MANY_ROWS, 3, room).draw(np.random.RandomState(0))
    run = measure("dominant", data.points, general=True)
    if not isinstance(run, str):
        memory = f"{run.memory / 1e6:.0f} MB beside the points' {data.points.nbytes / 1e6:.0f}"
        run = f"{run.seconds:.2f} s, {memory}, score {_score(run, data):.3f}"
    print(f"\nA room of {MANY_ROWS:,} points: {run}")
