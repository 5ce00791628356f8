"""How many datasets `exact-lqs` and `exact-lts` prove.

python scripts/exact_search.py [--seconds 60] [bm-small olive rvd cos classic]
"""

import argparse
import statistics
import time
from collections.abc import Sequence
from typing import Any

from threadpoolctl import threadpool_limits

import hpfit
from hpfit.core.threads import thread_count
from hpfit_cli.collections.catalogue import find_real, olive_sets
from hpfit_cli.collections.dataset import Source
from hpfit_cli.collections.generated import generated

CLASSIC = (
    "coleman delivery hbk heart kootenay pension phosphor salinity wood aircraft stackloss "
    "starsCYG telef Animals2 alcohol"
)
PARTS = ["bm-small", "olive", "rvd", "cos", "classic"]


def timed(source: Source, method: str, seconds: float, **options: Any) -> tuple[hpfit.Fit, float]:
    X, y = source.load().arguments()
    hpfit.fit(X, y, method=method, time_limit=1e-3, **options)
    began = time.perf_counter()
    fit = hpfit.fit(X, y, method=method, time_limit=seconds, **options)
    return fit, time.perf_counter() - began


def count_proofs(title: str, sources: Sequence[Source], method: str, seconds: float) -> None:
    times, zeros = [], 0
    for source in sources:
        fit, taken = timed(source, method, seconds, coverage=0.5 if method == "exact-lqs" else None)
        shape = " × ".join(map(str, source.load().points.shape))
        share = (fit.lower_bound or 0) / (fit.objective or 1)
        print(
            f"  {source.name} ({shape}): {fit.status}, bound {share:.2f}, {taken:.3f} s", flush=True
        )
        if fit.status == "optimal" and fit.objective < 1e-9:
            zeros += 1
        elif fit.status == "optimal":
            times.append(taken)
    print(
        f"{title}: {method} proves {len(times)} of {len(sources) - zeros} with an optimum above "
        f"zero, in a median of {statistics.median(times):.3g} s and at most {max(times):.3g} s",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=PARTS, metavar="PART")
    parser.add_argument("--seconds", type=float, default=60.0)
    arguments = parser.parse_args()
    threadpool_limits(1)
    print(f"{thread_count()} thread(s), {arguments.seconds:g} s a dataset")
    for part in arguments.parts:
        if part == "classic":
            sets = [find_real(name) for name in CLASSIC.split()]
            count_proofs(part, sets, "exact-lts", arguments.seconds)
        else:
            sources: Sequence[Source] = olive_sets() if part == "olive" else generated(part, 0)
            count_proofs(part, sources, "exact-lqs", arguments.seconds)


if __name__ == "__main__":
    main()
