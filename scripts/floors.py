"""Print pip constraints that hold every dependency at the lowest version that hpfit allows."""

import tomllib
from pathlib import Path


def main() -> None:
    text = (Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8")
    project = tomllib.loads(text)["project"]
    for group in (project["dependencies"], *project["optional-dependencies"].values()):
        for requirement in group:
            if ">=" in requirement:
                print(requirement.replace(">=", "=="))


if __name__ == "__main__":
    main()
