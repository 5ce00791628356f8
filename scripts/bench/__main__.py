"""python -m scripts.bench [PART ...] [--plot FILE]. Its memory figures need Linux."""

import argparse
from pathlib import Path

from hpfit_cli.experiments.store.environment import environment
from scripts.bench import commands, growth, planes, stated, wide
from scripts.bench.contests import CONTESTS
from scripts.bench.standings import run_contests

PARTS = {
    "dominant": planes.run_planes,
    "errors": stated.run_errors,
    "wide": wide.run_wide,
    "small": growth.run_small,
    "threads": growth.run_threads,
    "scaling": growth.run_scaling,
    "start": commands.run_start,
    "runner": commands.run_runner,
}


def main() -> None:
    methods = list(dict.fromkeys(contest.ours for contest in CONTESTS))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts",
        nargs="*",
        help=f"of {', '.join([*methods, *PARTS])}; or peers, for the first {len(methods)}",
    )
    parser.add_argument("--plot", type=Path, help="where to draw time against size")
    arguments = parser.parse_args()
    asked = arguments.parts or ["peers", *PARTS]
    chosen = [name for part in asked for name in (methods if part == "peers" else [part])]
    if unknown := set(chosen) - {*methods, *PARTS}:
        parser.error(f"unknown part: {', '.join(sorted(unknown))}")
    machine = environment()
    print(f"{machine['processor']}; Python {machine['python']}; {machine['packages']}")
    if contests := [name for name in chosen if name in methods]:
        run_contests(contests, arguments.plot)
    for name in (name for name in chosen if name in PARTS):
        PARTS[name]()


main()
