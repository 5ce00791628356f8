"""Read one small file of each format, check its values, and exit with 1 if any is wrong.

It needs only hpfit[formats,astronomy,wells], so it can try a wheel on the newest libraries.
Given a folder, it leaves its files there, where scripts/fuzz_readers.py can take them from.
"""

import bz2
import gzip
import lzma
import shutil
import sys
import tempfile
import warnings
from pathlib import Path

import laspy
import numpy as np
import pandas as pd
import pypcd4
import pyreadstat
import rdata
import scipy.io
from astropy.table import Table

from hpfit_cli.reading.table import read_table

SAMPLES = Path(__file__).parents[1] / "tests/toolkit/reading/files"
# Formats that these libraries do not write. Each sample has the same points.
COPIED = [
    *(f"table.{ending}" for ending in ("xlsx", "xls", "ods", "arff", "sas7bdat")),
    *("cloud.ply", "count_line.pts", "one_csv.zip"),
]
POINTS = np.loadtxt(SAMPLES / "hash_as_header.txt")
# Enough rows for a text file to be parsed in batches.
COPIES = 2000
LOG_HEADER = "~V\nVERS. 2.0 :\nWRAP. NO :\n~W\nNULL. -999.25 :\n~C\nx.M :\ny.M :\nz.M :\n~A"


def write_text(folder: Path, frame: pd.DataFrame) -> None:
    text = frame.to_csv(index=False)
    (folder / "table.csv").write_text(text, "utf-8")
    (folder / "utf16.csv").write_text(text, "utf-16")
    for ending, module in {"gz": gzip, "bz2": bz2, "xz": lzma}.items():
        (folder / f"table.csv.{ending}").write_bytes(module.compress(text.encode()))
    pd.concat([frame] * COPIES).to_csv(folder / "long.csv", index=False)
    frame.to_json(folder / "table.json", orient="records")
    np.savetxt(folder / "cloud.xyz", POINTS)
    np.savetxt(folder / "well_log.las", POINTS, header=LOG_HEADER, comments="")


def write_tables(folder: Path, frame: pd.DataFrame) -> None:
    frame.to_parquet(folder / "table.parquet")
    pyreadstat.write_dta(frame, str(folder / "table.dta"))
    pyreadstat.write_sav(frame, str(folder / "table.sav"))
    pyreadstat.write_sav(frame, str(folder / "table.zsav"), compress=True)
    pyreadstat.write_xport(frame, str(folder / "table.xpt"))
    rdata.write_rds(folder / "table.rds", frame)
    rdata.write_rda(folder / "table.rda", {"table": frame})
    np.save(folder / "table.npy", POINTS)
    np.savez(folder / "table.npz", **frame)
    scipy.io.savemat(folder / "table.mat", {"points": POINTS})
    for form in ("fits", "votable", "ascii.ipac", "ascii.mrt"):
        Table(POINTS, names=list(frame)).write(folder / f"table.{form}", format=form)


def write_clouds(folder: Path) -> None:
    pypcd4.PointCloud.from_points(POINTS, list("xyz"), [np.float64] * 3).save(folder / "cloud.pcd")
    cloud = laspy.create()
    cloud.x, cloud.y, cloud.z = POINTS.T
    for ending in ("las", "laz"):
        cloud.write(str(folder / f"cloud.{ending}"))


def fault_in(path: Path) -> str | None:
    try:
        table = read_table(path)
        found = table.numbers(table.usual_names)
    except Exception as error:
        return str(error)
    right = np.tile(POINTS, (COPIES, 1)) if path.stem == "long" else POINTS
    agrees = found.shape == right.shape and np.allclose(found, right, rtol=1e-12, atol=0)
    return None if agrees else f"Its values are wrong:\n{found}"


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        (folder := Path(sys.argv[1] if sys.argv[1:] else scratch)).mkdir(exist_ok=True)
        frame = pd.DataFrame(POINTS, columns=list("xyz"))
        with warnings.catch_warnings(action="ignore"):  # The writers are not on trial.
            write_text(folder, frame)
            write_tables(folder, frame)
            write_clouds(folder)
        for name in COPIED:
            shutil.copy(SAMPLES / name, folder)
        faults = {path.name: fault_in(path) for path in sorted(folder.iterdir())}
    for name, fault in faults.items():
        print(f"{name}: {fault or 'read'}")
    sys.exit(any(faults.values()))


if __name__ == "__main__":
    main()
