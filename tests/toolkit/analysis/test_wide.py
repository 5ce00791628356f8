"""A table with more columns than rows, from the command line."""

import json
from pathlib import Path

import numpy as np
import pandas as pd


def write_wide(columns):
    random = np.random.default_rng(0)
    frame = pd.DataFrame(random.normal(size=(40, columns)).round(3)).add_prefix("g")
    frame["y"] = 3 * frame.g7 + 0.2 * random.normal(size=40) + 30 * (frame.index < 3)
    frame.to_csv("wide.csv", index=False)
    return frame


def test_a_file_of_thousands_of_columns_is_fitted(cli):
    write_wide(5200)
    found = json.loads(cli("fit", "wide.csv", "--json").stdout)
    assert (found["method"], found["outliers"]) == ("sparse-lts", [1, 2, 3])
    assert (found["penalised"]["chosen"], found["inference"]["terms"]) == (["g7"], [])
    assert len(found["coefficients"]) == 5200


def test_every_output_is_written(cli):
    write_wide(60)
    files = "--output", "rows.csv", "--plot", "path.png"
    done = cli("fit", "wide.csv", "--predict", "wide.csv", *files)
    assert "turns to 'sparse-lts'" in done.stderr
    assert done.stdout.partition("\n")[0].endswith("fitted,low,high")
    assert pd.read_csv("rows.csv").outlier.sum() == 3
    assert Path("path.png").stat().st_size


def test_groups_and_a_given_ridge_stay_short(cli):
    write_wide(60).assign(half=np.arange(40) % 2).to_csv("wide.csv", index=False)
    options = "--method", "sparse-lts", "--penalty", "0.5", "--l1-ratio", "0"
    text = cli("fit", "wide.csv", "--by", "half", *options).stdout
    assert text.count("Chosen: 60 of 60 predictors, by a ridge with a penalty of 0.5") == 2
    assert len(text.splitlines()) < 60
