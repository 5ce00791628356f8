"""What differs between a stored run and today: in its config, its code and its environment."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from hpfit.core.wording import listed
from hpfit_cli.experiments.config.loading import ConfigFile
from hpfit_cli.experiments.planning.expansion import Experiment
from hpfit_cli.experiments.planning.versions import Versions, differences
from hpfit_cli.experiments.running.verifying.pairing import Pair
from hpfit_cli.experiments.running.verifying.refits import Verdict
from hpfit_cli.experiments.store.records import Plan, Reads
from hpfit_cli.experiments.store.sharing import without_folders
from hpfit_cli.support import reads
from hpfit_cli.support.fingerprint import digest
from hpfit_cli.support.read_names import without_place
from hpfit_cli.support.yaml_file import YamlFile

# The package whose version is R's own.
_R = f"{reads.R_PACKAGE}:base"


def in_config_text(file: ConfigFile, plan: Plan) -> list[str]:
    """Its parts that can move a value. A fit's own record tells nothing of a metric's options."""
    first = file.merged.files[0]
    stored = YamlFile(first.path, text=next(iter(plan.configs.values()))) if plan.configs else first
    then, now = without_folders(stored.document), without_folders(first.document)
    parts = ("data", "methods", "metrics")
    return [f"its {part}" for part in parts if then.get(part) != now.get(part)]


def in_config(pairs: Iterable[Pair]) -> list[str]:
    found: dict[str, None] = {}
    for _, fit, dataset, _, task, _ in pairs:
        now = task.fitting
        same = {
            "method": without_folders(fit.method) == without_folders(now.method.name),
            "options": digest(without_folders(fit.options), sorted(fit.uses_truth))
            == digest(without_folders(now.options), sorted(now.uses_truth)),
            "seed": fit.seed == task.seed,
            "data's parameters": all(
                digest(without_folders(dataset.parameters.get(name, value)))
                == digest(without_folders(value))
                for name, value in task.dataset.parameters.items()
            ),
        }
        found |= {f"the {name} of {task.labels[0]}": None for name in same if not same[name]}
    return [*found]


def in_reads(
    experiment: Experiment, stored: Mapping[str, Reads], versions: Versions
) -> tuple[list[str], list[str]]:
    """The study's files that have changed, and the packages. `versions` has today's reads."""
    files, packages = list[str](), list[str]()
    for plug_in in experiment.plug_ins():
        # A file outside the study is stored without its place, which today's reads tell.
        places = {without_place(name): name for name in versions.reads.get(plug_in, {})}
        then = {
            places.get(name, name): was
            for name, was in stored.get(plug_in.identity, {}).items()
            if name in places or ".../" not in name
        }
        for name in differences(plug_in, then):
            if (kind := reads.kind_of(name)) in reads.INSTALLED:
                shown = "R" if name == _R else "R's " * (kind != reads.PACKAGE) + reads.shown(name)
                packages.append(_change(shown, then[name], plug_in.digest_of(name)))
            else:
                (packages if kind == reads.OWN_CODE else files).append(reads.shown(name))
    return sorted({*files}), sorted({*packages})


def in_own_code(verdicts: Iterable[Verdict]) -> list[str]:
    """An archive before version 5 has no digest of a built-in method's code."""
    methods = {
        each.fit.method
        for each in verdicts
        if each.differs
        and each.pair.fit.code not in ("", each.fit.code)
        and not each.pair.task.fitting.plug_ins
    }
    return [f"hpfit's code behind {listed(sorted(methods))}"] if methods else []


def in_data_files(experiment: Experiment, plan: Plan) -> list[str]:
    now = experiment.input_digests()
    return [name for name, then in plan.inputs.items() if now.get(name) != then]


def in_data(verdicts: Sequence[Verdict]) -> list[str]:
    names = {each.pair.dataset.name: None for each in verdicts if each.data}
    measures = {name: None for each in verdicts for name in each.data}
    return [f"the {listed([*measures], 4)} of {listed([*names], 3)}"] if names else []


def in_environment(verdicts: Iterable[Verdict]) -> list[str]:
    return sorted({found for each in verdicts for found in _in_environment(each)})


def _in_environment(verdict: Verdict) -> Iterator[str]:
    then, now = (_flat(fit.environment) for fit in (verdict.pair.fit, verdict.fit))
    for name in (name for name in now if then.get(name) not in (None, now[name])):
        yield _change(name, then[name], now[name])


def _flat(environment: Mapping[str, Any]) -> dict[str, Any]:
    machine = {f"the {name}": environment.get(name) for name in ("system", "processor")}
    return {"Python": environment.get("python"), **environment.get("packages", {}), **machine}


def _change(name: str, then: str, now: str) -> str:
    return f"{name} was {then} and is {now}"
