"""Reading a YAML document so that an error can point at its line."""

from pathlib import Path
from typing import Any

import yaml

from hpfit.errors import InputError
from hpfit_cli.support.decoding import read_text
from hpfit_cli.support.schema import Location, key_path


class _Loader(yaml.SafeLoader):
    """Refuses a repeated key, which YAML parsers otherwise resolve in silence."""

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        node = super().compose_mapping_node(anchor)
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    raise yaml.MarkedYAMLError(
                        problem=f"the key '{key.value}' appears twice", problem_mark=key.start_mark
                    )
                seen.add(key.value)
        return node


class _DecimalLoader(_Loader):
    """Leaves decimals as text, so that 1.10 keeps its last digit."""


_DecimalLoader.add_constructor("tag:yaml.org,2002:float", lambda _, node: node.value)


class YamlFile:
    def __init__(self, path: Path, decimals_as_text: bool = False) -> None:
        self.path = path
        text = read_text(path).replace("\u00a0", " ")  # Pasting from a web page leaves these.
        try:
            loader = _DecimalLoader(text) if decimals_as_text else _Loader(text)
            self._root = loader.get_single_node()
            document = loader.construct_document(self._root) if self._root else None
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            tabs = " Indent with spaces, not tabs." if "'\\t'" in str(error.problem) else ""
            raise InputError(f"{path}:{line}: not valid YAML: {error.problem}.{tabs}") from None
        except (yaml.YAMLError, ValueError) as error:
            raise InputError(f"{path}: not valid YAML: {error}") from None
        if not isinstance(document, dict):
            raise InputError(f"{path} must hold YAML keys and values, such as `data: [bm-like]`.")
        self.document: dict[Any, Any] = document

    def place(self, location: Location) -> str:
        """As "file:line: key.path", at the deepest part of the location that the file has."""
        node: Any = self._root
        line = 0
        for part in location:
            if isinstance(node, yaml.MappingNode):
                found = [(key, value) for key, value in node.value if key.value == part]
            elif isinstance(node, yaml.SequenceNode) and isinstance(part, int):
                found = [(item, item) for item in node.value[part : part + 1]]
            else:
                found = []
            if not found:
                break
            marked, node = found[0]
            line = marked.start_mark.line
        return f"{self.path}:{line + 1}: {key_path(location)}".removesuffix(": ")
