"""Finding the columns in a formula, and swapping them for stand-ins.

formulaic evaluates a formula as Python. It sees only the stand-ins, so that no column's name is
ever code, or hides a function such as `C` or `log`.
"""

import keyword
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

from hpfit.errors import InputError
from hpfit.inputs.frames import no_column

_TOKEN = re.compile(
    r"""`(?P<quoted>(?:[^`]|``)*)`
      | \bQ\(\s*(?P<mark>["'])(?P<called>.*?)(?P=mark)\s*\)
      | "(?:\\.|[^"\\])*" | '(?:\\.|[^'\\])*'
      | (?<![\w.])(?P<name>[^\W\d][\w.]*)(?P<after>\s*(?:\(|=(?!=)))?
      | (?<![\w.)\]`"'])(?P<dot>\.)(?![\w.])""",
    re.VERBOSE,
)
_STAND_IN = re.compile(r"_column\d+_")
_AS_CATEGORIES = re.compile(r"(?<![\w.])C\(\s*_column\d+_\s*[,)]")
_OPERATOR_WORDS = ("and", "or", "not", "in", "is", "if", "else", "for")
_MODULES = ("np", "contr")


def has_response(formula: str) -> bool:
    if not isinstance(formula, str) or "~" not in formula:
        raise InputError(
            f"A formula is text such as 'y ~ a + b', or '~ a + b' for a general fit, and "
            f"{formula!r:.60} is not."
        )
    return not formula.lstrip().startswith("~")


def quoted(name: str) -> str:
    """A column's name as a formula takes it."""
    is_plain = re.fullmatch(r"[^\W\d]\w*", name) and not keyword.iskeyword(name)
    return name if is_plain else f"`{name.replace('`', '``')}`"


@dataclass
class FormulaText:
    """A formula, read against the names of some data.

    Attributes:
        code: The formula with stand-ins.
        stand_ins: For every column of the data.
        named: The columns that the formula names. With `has_dot` it takes the others too.
        values: Its other names, apart from those that it calls, which are `functions`.
    """

    code: str
    regression: bool
    stand_ins: dict[str, str]
    named: list[str] = field(default_factory=list)
    values: list[str] = field(default_factory=list)
    functions: list[str] = field(default_factory=list)
    has_dot: bool = False

    @classmethod
    def of(cls, formula: str, columns: Sequence[str]) -> Self:
        text = cls(
            "", has_response(formula), {name: f"_column{at}_" for at, name in enumerate(columns)}
        )
        text.code = _TOKEN.sub(text._swapped, formula)
        return text

    @property
    def categorical(self) -> list[str]:
        """The columns that C() takes as they are."""
        return self.columns_in(" ".join(_AS_CATEGORIES.findall(self.code)))

    @property
    def labels(self) -> list[str]:
        """Those of them that have no other use, so that they need not be numbers."""
        others = self.columns_in(_AS_CATEGORIES.sub("", self.code))
        return [name for name in self.categorical if name not in others]

    def columns_in(self, code: str) -> list[str]:
        found = sorted(set(_STAND_IN.findall(code)), key=lambda each: (len(each), each))
        return [self._names[each] for each in found if each in self._names]

    def restored(self, code: str) -> str:
        return _STAND_IN.sub(lambda match: self._names.get(match[0], match[0]), code)

    def as_written(self, code: str) -> str:
        """So that it can be pasted into a formula."""
        return _STAND_IN.sub(lambda match: quoted(self.restored(match[0])), code)

    @cached_property
    def _names(self) -> dict[str, str]:
        return {stand_in: name for name, stand_in in self.stand_ins.items()}

    def _swapped(self, token: re.Match[str]) -> str:
        self.has_dot |= token["dot"] is not None
        if token["quoted"] is not None:
            return self._stand_in(token["quoted"].replace("``", "`"))
        if token["called"] is not None:
            return self._stand_in(token["called"])
        name, after = token["name"], token["after"] or ""
        if name is None or name in _OPERATOR_WORDS or after.endswith("="):
            return token[0]
        if name in self.stand_ins and not after:
            return self._stand_in(name)
        owner, dot, attribute = name.partition(".")
        if dot and owner in self.stand_ins and owner not in _MODULES:
            return f"{self._stand_in(owner)}.{attribute}{after}"
        if not keyword.iskeyword(name):
            (self.functions if after else self.values).append(name)
        return token[0]

    def _stand_in(self, name: str) -> str:
        if name not in self.stand_ins:
            raise no_column(name, self.stand_ins)
        if name not in self.named:
            self.named.append(name)
        return self.stand_ins[name]
