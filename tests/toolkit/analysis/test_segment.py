import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hpfit
from hpfit_cli.collections.generators.scenes import SceneGenerator, room, several_lines


@pytest.fixture
def cloud(cli):
    points = SceneGenerator(600, 3, room).draw(np.random.RandomState(0)).points
    frame = pd.DataFrame(points, columns=list("xyz"))
    frame.loc[3, "y"] = np.nan
    frame.to_csv("room.csv", index=False)
    return frame


def test_every_row_gets_the_label_that_python_gives(cli, cloud):
    flags = ("--planes", 3, "--output", "labels.csv", "--plot", "room.png", "--table", "t.md")
    assert "3 planes in 599 rows" in cli("segment", "room.csv", *flags).stdout
    planes = hpfit.segment(cloud.dropna(), planes=3)
    labels = pd.read_csv("labels.csv").plane
    assert (labels.dropna() == np.select([~fit.outliers for fit in planes], [1, 2, 3])).all()
    result = json.loads(cli("segment", "room.csv", "--planes", 3, "--json").stdout)
    assert result["labels"] == [None if np.isnan(each) else each for each in labels]
    assert result["planes"][0]["coefficients"]["z"] == pytest.approx(planes[0].coef[2])
    assert Path("room.png").stat().st_size > 10_000


def test_lines_are_drawn_and_four_columns_are_not(cli, cloud):
    lines = SceneGenerator(500, 2, several_lines).draw(np.random.RandomState(0)).points
    np.savetxt("lines.txt", lines)
    assert "3 planes" in cli("segment", "lines.txt", "--plot", "lines.svg").stdout
    np.savetxt("wide.txt", np.hstack([lines, lines**2]))
    assert "two or three" in cli("segment", "wide.txt", "--plot", "wide.png", code=2).stderr


def test_the_flags_ask_for_a_wall(cli, cloud):
    flags = ("--general", "--method", "dominant", "--normal", "1,0,0", "--threshold", 0.03)
    result = json.loads(cli("fit", "room.csv", *flags, "--json").stdout)
    assert (result["found"], result["threshold"]) == (True, 0.03)
    assert result["share"] == pytest.approx(0.25, abs=0.02)
    assert "such as 0,0,1" in cli("segment", "room.csv", "--normal", "up", code=2).stderr
