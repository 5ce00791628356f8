"""Reading a YAML document so that an error can point at its line."""

import json
from itertools import chain
from pathlib import Path
from typing import Any

import yaml

from hpfit.errors import InputError
from hpfit_cli.support.decoding import read_text
from hpfit_cli.support.schema import Location, key_path
from hpfit_cli.support.yaml_scalars import Loader

MOST_BYTES, MOST_DEPTH, MOST_VALUES = 1_000_000, 50, 200_000


class _TooLargeError(yaml.MarkedYAMLError):
    pass


class _Loader(Loader):
    """Refuses a huge document, and a repeated key, which parsers otherwise resolve in silence."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._depth = self._values = 0
        # For each finished node, its values and its depth, with aliases written out.
        self._sizes: dict[int, tuple[int, int]] = {}

    def compose_node(self, parent: Any, index: Any) -> Any:
        mark, before = self.peek_event().start_mark, self._values  # type: ignore[no-untyped-call]
        is_alias = self.check_event(yaml.AliasEvent)
        self._depth += 1
        node: Any = super().compose_node(parent, index) if self._depth <= MOST_DEPTH else None
        if node is not None and not is_alias:
            parts = [] if isinstance(node, yaml.ScalarNode) else node.value
            parts = chain.from_iterable(parts) if isinstance(node, yaml.MappingNode) else parts
            depth = 1 + max((self._sizes[id(part)][1] for part in parts), default=0)
            self._sizes[id(node)] = (self._values - before + 1, depth)
        # An alias to a node that is not finished contains itself.
        values, depth = self._sizes.get(id(node), (0, MOST_DEPTH + 1))
        self._depth, self._values = self._depth - 1, before + values
        if self._depth + depth > MOST_DEPTH:
            raise _TooLargeError(problem=f"it nests over {MOST_DEPTH} levels", problem_mark=mark)
        if self._values > MOST_VALUES:
            raise _TooLargeError(problem=f"it has over {MOST_VALUES:,} values", problem_mark=mark)
        return node

    def construct_object(self, node: Any, deep: bool = False) -> Any:
        try:
            return super().construct_object(node, deep)
        except (AttributeError, LookupError, ValueError):  # As for !!bool maybe.
            problem = f"{node.value!r} is no {node.tag.rpartition(':')[2]}"
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=node.start_mark) from None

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


def value_of(text: str) -> Any:
    """A value as a config would read it, or None if it could not."""
    try:
        json.dumps(value := yaml.load(text, _Loader))  # It has to be stored as JSON.
    except (yaml.YAMLError, ValueError, TypeError):
        return None
    return value


class YamlFile:
    def __init__(self, path: Path, decimals_as_text: bool = False, text: str | None = None) -> None:
        """`text` stands in for the file's own."""
        if text is None:
            if path.is_file() and path.stat().st_size > MOST_BYTES:
                raise InputError(f"{path} has over {MOST_BYTES:,} bytes, which is the limit.")
            text = read_text(path).replace("\u00a0", " ")  # Pasting from a web page leaves these.
        self.path, self.text = path, text
        try:
            loader = _DecimalLoader(text) if decimals_as_text else _Loader(text)
            self._root = loader.get_single_node()
            document = loader.construct_document(self._root) if self._root else None
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            if isinstance(error, _TooLargeError):
                raise InputError(f"{path}:{line}: {error.problem}, which is the limit.") from None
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
