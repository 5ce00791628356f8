"""A program that was written against a release keeps working. `surface.py` made the records."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest
import surface

import hpfit

RECORDS = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.json"))
every_release = pytest.mark.parametrize("folder", RECORDS, ids=lambda path: path.name)


def recorded(folder, part):
    return json.loads((folder / "surface.json").read_text())[part]


@pytest.fixture(scope="module")
def names():
    return surface.names()


@every_release
def test_no_name_flag_or_key_is_gone(folder, names):
    then = recorded(folder, "names")
    gone = {key: set(own) - names.get(key, set()) for key, own in then.items()}
    assert len(then) > 100
    assert not {key: own for key, own in gone.items() if own}


@every_release
def test_every_call_still_binds_the_same_way(folder):
    now = surface.signatures()
    for name, then in recorded(folder, "signatures").items():
        positional = [each for each in then if each[1] == "POSITIONAL_OR_KEYWORD"]
        assert now[name][: len(positional)] == positional, name
        assert all(each in now[name] for each in then), name
        added = [each for each in now[name] if each not in then]
        assert all(default or kind.startswith("VAR") for _, kind, default in added), name


@every_release
def test_results_keep_their_positional_fields(folder):
    assert surface.fields() == recorded(folder, "fields")


@every_release
def test_pickles_load_and_work(folder):
    objects, frame = pickle.loads((folder / "objects.pickle").read_bytes()), surface.data()
    fit, line = objects["fit"], np.polyfit(frame.x[:12], frame.y[:12], 1)
    assert (*fit.coef, fit.intercept) == pytest.approx(line)
    assert np.flatnonzero(fit.outliers).tolist() == [12]
    assert objects["regressor"].predict(frame[["x"]]) == pytest.approx(np.polyval(line, frame.x))
    assert objects["detector"].predict(frame).tolist() == [1] * 12 + [-1]
    assert objects["location"].center.shape == (2,)


def test_a_fit_of_the_first_release_says_what_it_cannot_answer():
    fit = pickle.loads((RECORDS[0] / "objects.pickle").read_bytes())["fit"]
    with pytest.raises(hpfit.InputError, match=r"cannot answer `summary`.*earlier hpfit"):
        fit.summary()
