"""Damage sample files at random, and list each way in which reading one fails unclearly.

    python scripts/fuzz_readers.py --cases 50000 [FILE...]

A damaged file must be refused by an InputError, or give finite values and be written back with
one row for each of its own. Where a library fails in a way that does not point to the file, the
user is shown its error; those are counted. The first file that fails in each other way is kept
in --out. It needs Linux or macOS.
"""

import argparse
import contextlib
import csv
import gzip
import io
import random
import resource
import signal
import sys
import tempfile
import traceback
import warnings
from collections import Counter
from pathlib import Path

import numpy as np

from hpfit.errors import InputError
from hpfit_cli.analysis.write_back import delimiter_of, print_rows
from hpfit_cli.experiments.config.loading import load_configs
from hpfit_cli.reading.formats.libraries import LibraryError
from hpfit_cli.reading.sheet import ReadOptions
from hpfit_cli.reading.table import read_table
from hpfit_cli.reading.variables import Roles, sample_of

ROOT = Path(__file__).parents[1]
SAMPLES = ("tests/toolkit/reading/files/*", "tests/toolkit/reading/r/*.rds", "examples/**/*.yaml")
LONGEST_SECONDS, MOST_BYTES = 5, 2 * 10**9
CLEAN = {"read", "refused", "left to a library"}
PIECES = [
    *(bytes([byte]) for byte in b"\0\r\n\t ,;|\"'\\#%~@{}[]:.-+e09?&*!\x1a\x85\xff"),
    *b"NA null nan inf 1e999 1e-999 -1 99999999999999999999 true Total \\ud800 [] {}".split(),
    *(b"!!%b " % tag for tag in b"set bool int float timestamp binary omap".split()),
    *(text.encode() for text in ("\r\n", "\n\n", "\ufeff", "\u2028", "²", "٣", "\u00a0", "−")),
    b"\xff\xff\xff\x7f",
]
OPTIONS = [
    *[ReadOptions()] * 8,
    *(ReadOptions(header=header) for header in (True, False)),
    *(ReadOptions(skip=lines) for lines in (0, 2)),
    *(ReadOptions(delimiter=delimiter) for delimiter in (",", "space")),
    ReadOptions(decimal=","),
    ReadOptions(unnamed="last"),
    ReadOptions(missing=["1", "x"]),
]


class TooSlow(KeyboardInterrupt):
    """Readers would take any other exception for a sign of damage."""


def interrupt(*_: object) -> None:
    raise TooSlow


def damaged(data: bytes, rng: random.Random) -> bytes:
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        at, piece = rng.randrange(len(data) + 1), rng.choice(PIECES)
        lines = data.split(b"\n")
        match rng.randrange(8):
            case 0:
                data = data[:at] + piece + data[at:]
            case 1:
                data = data[:at] + piece + data[at + len(piece) :]
            case 2:
                data = data[:at] + rng.randbytes(1) + data[at + 1 :]
            case 3:
                data = data[:at] + data[at + rng.choice([1, 4, 30, len(data)]) :]
            case 4:
                data = data.replace(data[at : at + 1], piece)
            case 5:
                data = data.replace(rng.choice(data.split() or [b""]), piece, 1)
            case 6:
                lines.insert(rng.randrange(len(lines)), rng.choice(lines))
                data = b"\n".join(lines)
            case _:
                first = rng.randrange(len(lines))
                data = b"\n".join(lines[:first] + lines[first + rng.choice([1, 2, 10]) :])
    return data


def check(path: Path, options: ReadOptions) -> None:
    if path.suffix == ".yaml":
        load_configs([str(path)])
        return
    table = read_table(path, options, borrowed=True)
    print_rows(written := io.StringIO(), table, {}, delimiter_of(table))
    text = written.getvalue().encode().decode()
    rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter_of(table)))
    assert [len(row) for row in rows] == [len(table.columns)] * (table.rows + 1)
    sample = sample_of(table, Roles(not table.sheet.is_cloud), lambda _: None)
    assert np.isfinite(sample.points).all()


def outcome(path: Path, options: ReadOptions) -> str:
    """One of the CLEAN ones, or a fault with its place."""
    signal.setitimer(signal.ITIMER_PROF, LONGEST_SECONDS)
    try:
        with warnings.catch_warnings(action="error"), contextlib.redirect_stderr(io.StringIO()):
            check(path, options)
    except InputError:
        return "refused"
    except LibraryError:
        return "left to a library"
    except (Exception, TooSlow) as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        return f"{type(error).__name__} at {Path(place.filename).name}:{place.lineno}"
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return "read"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="By default, the tests' samples.")
    parser.add_argument("--cases", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", type=Path, help="By default, a new temporary folder.")
    given = parser.parse_args()
    files = given.files or sorted(path for pattern in SAMPLES for path in ROOT.glob(pattern))
    (out := given.out or Path(tempfile.mkdtemp())).mkdir(parents=True, exist_ok=True)
    print(f"If a library ends the process, the file that did it is {out / 'current.*'}.")
    signal.signal(signal.SIGPROF, interrupt)
    resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, MOST_BYTES))
    counts: Counter[str] = Counter()
    for case in range(given.cases):
        rng = random.Random(f"{given.seed} {case}")
        source, options = rng.choice(files), rng.choice(OPTIONS)
        data = source.read_bytes()
        data = gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
        (path := out / f"current{source.suffix}").write_bytes(damaged(data, rng))
        counts[result := outcome(path, options)] += 1
        if result not in CLEAN and counts[result] == 1:
            stated = {key: value for key, value in vars(options).items() if value is not None}
            print(result, path.replace(out / f"{case}{source.suffix}"), stated, flush=True)
        path.unlink(missing_ok=True)
    print(*(f"{count:>8,}  {result}" for result, count in counts.most_common()), sep="\n")
    sys.exit(bool(counts.keys() - CLEAN))


if __name__ == "__main__":
    main()
