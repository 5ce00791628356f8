"""Fail if modules import each other in a circle, even for typing alone or inside a function."""

import sys
from graphlib import CycleError, TopologicalSorter

import grimp


def main() -> None:
    graph = grimp.build_graph("hpfit", "hpfit_cli", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as error:
        sys.exit(f"These import each other: {' -> '.join(reversed(error.args[1]))}")
    print(f"No circle among {len(imports)} modules.")


if __name__ == "__main__":
    main()
