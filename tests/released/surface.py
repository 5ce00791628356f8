"""The public surface of whichever hpfit is on the path, as plain data.

Run in a release's checkout, `python -m surface FOLDER` records that release: its surface, and
pickles of what it returns. A record is never made again.
"""

import dataclasses
import inspect
import json
import pickle
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from click.testing import CliRunner

import hpfit
import hpfit.sklearn
from hpfit.methods import ALIASES, LOCATORS, METHODS
from hpfit_cli.experiments.config import top_level as config
from hpfit_cli.experiments.store import records
from hpfit_cli.main import main


def data():
    """Twelve rows near a line and one far off, with no random numbers."""
    x = np.arange(13.0)
    y = 1 + 2 * x + np.sin(7 * x) + 40 * (x == 12)
    return pd.DataFrame({"x": x + 30 * (x == 12), "y": y})


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in parameters
    ]


def signatures():
    found = {}
    for module in (hpfit, hpfit.sklearn):
        for name in module.__all__:
            value = getattr(module, name)
            if inspect.isclass(value) and issubclass(value, Exception):
                continue
            found[name] = signature(value)
            for member in ("fit", "predict", "score", "score_samples", "decision_function"):
                if module is hpfit.sklearn and hasattr(value, member):
                    found[f"{name}.{member}"] = signature(getattr(value, member))
    return found


def keys_in(value, prefix=""):
    if isinstance(value, list):
        return {key for item in value for key in keys_in(item, prefix)}
    if not isinstance(value, dict):
        return set()
    return {
        path
        for key, item in value.items()
        for path in (prefix + key, *keys_in(item, f"{prefix}{key}."))
    }


def results():
    """The keys of each method's details and JSON, in each task."""
    frame, found = data(), {}
    text = frame.assign(twice=2 * frame.x).set_axis([f"row {at}" for at in range(13)]).to_csv()
    for name, method in (METHODS | LOCATORS).items():
        options = {"coverage": 12} if method.proves else {}
        options |= {"solver": "scip"} if method.uses_solver else {}
        options |= {"n_starts": 4} if name.startswith("alg") else {}
        flags = [f"--{key.replace('_', '-')}={value}" for key, value in options.items()]
        tasks = {
            "regression": (hpfit.fit, [frame[["x"]], frame.y], ["fit", "--response=y"]),
            "general": (hpfit.fit, [frame], ["fit", "--general", "--predictors=x,y"]),
        }
        tasks = {"centre": (hpfit.locate, [frame], ["locate"])} if method.locates else tasks
        for task, (call, arguments, command) in tasks.items():
            details = call(*arguments, method=name, **options).details
            found[f"details of {name}, {task}"] = keys_in(dict(details))
            found[f"JSON of {name}, {task}"] = printed(text, *command, f"--method={name}", *flags)
    found["JSON of a sweep"] = printed(text, "fit", "--response=y", "--method=fast-lts", "--sweep")
    # Two lines that share the rows at their crossing, under the recorded column names.
    random = np.random.default_rng(0)
    x = random.uniform(-10, 10, 200) / np.where(np.arange(200) < 40, 50, 1)
    y = np.where(np.arange(200) % 2, x, -x) + 0.2 * random.standard_normal(200)
    lines = "log.Te,log.light\n" + "".join(f"{a},{b}\n" for a, b in zip(x, y, strict=True))
    found["JSON with a rival"] = printed(lines, "fit", "--bootstrap=20")
    return found


def printed(text, *command):
    run = CliRunner().invoke(main, [*command, "-", "--json"], input=text, catch_exceptions=False)
    # Old versions of Click mix the notices in.
    return keys_in(
        json.loads(run.stdout[run.stdout.index("[\n" if "--sweep" in command else "{\n") :])
    )


def flags(command):
    found = set()
    for parameter in command.params:
        takes = "switch" if getattr(parameter, "is_flag", False) else parameter.type.name
        for name in (*parameter.opts, *parameter.secondary_opts):
            found.add(f"{name}: {takes}")
            found |= {f"{name} {choice}" for choice in getattr(parameter.type, "choices", ())}
    return found


def names():
    """Sets, to which a release may only add."""
    found = {
        "hpfit": {*hpfit.__all__, *hpfit.sklearn.__all__},
        "InputError": {base.__name__ for base in hpfit.InputError.__mro__},
        "NoFitError": {base.__name__ for base in hpfit.NoFitError.__mro__},
        "methods": {*METHODS, *ALIASES, *LOCATORS},
        "collections": set(config.COLLECTIONS),
        "reports": set(records.ReportKind.__args__),
        "uses_truth": set(records.TruthUse.__args__),
    }
    for name, method in (METHODS | LOCATORS).items():
        for regression in (True, False):
            found[f"options of {name}, {regression=}"] = set(method.own_options(regression))
    for model in (
        config.Config,
        config.DataEntry,
        config.MethodEntry,
        config.Budget,
        records.Published,
    ):
        found[f"keys of {model.__name__}"] = set(model.model_fields)
    found |= {f"flags of {name}": flags(command) for name, command in main.commands.items()}
    return found | results()


def fields():
    return {
        kind.__name__: [field.name for field in dataclasses.fields(kind)]
        for kind in (hpfit.Fit, hpfit.Location)
    }


def record(folder):
    folder.mkdir()
    surface = {"signatures": signatures(), "fields": fields()}
    surface["names"] = {key: sorted(own) for key, own in names().items()}
    lines = [
        f'"{part}": {{\n' + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in own.items())
        for part, own in surface.items()
    ]
    (folder / "surface.json").write_text("{" + "\n},\n".join(lines) + "\n}}\n")
    frame = data()
    objects = {
        "fit": hpfit.fit(frame[["x"]], frame.y),
        "location": hpfit.locate(frame),
        "regressor": hpfit.sklearn.HyperplaneRegressor().fit(frame[["x"]], frame.y),
        "detector": hpfit.sklearn.HyperplaneOutlierDetector().fit(frame),
    }
    (folder / "objects.pickle").write_bytes(pickle.dumps(objects, protocol=4))


if __name__ == "__main__":
    record(Path(sys.argv[1]))
