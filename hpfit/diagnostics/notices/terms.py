"""Advice to add a term, spelt so that it can be pasted."""

import json
import re
from typing import Any, NamedTuple

from hpfit.core.curvature import LOG, PRODUCT, SQUARE, Term
from hpfit.inputs.encoding import Dummies
from hpfit.inputs.formula_text import quoted
from hpfit.inputs.sample import Sample

_WORDS = {
    SQUARE: "the square of {}",
    LOG: "the logarithm of {}",
    PRODUCT: "the product of {} and {}",
}


class _Source(NamedTuple):
    """The factors of a coefficient's term. If `is_product`, its column is just their product."""

    factors: list[str]
    is_product: bool


def advice_to_add(term: Term, sample: Sample) -> str:
    """Where no formula could take the term, it is given in words."""
    encoding = sample.encoding
    sources = _of_columns(encoding) if isinstance(encoding, Dummies) else _of_formula(encoding)
    text = _spelt(term, [sources[at] for at in term.columns])
    if text is None or not _suits_a_formula(term, sample):
        words = _WORDS[term.formula].format(*(f"'{sample.names[at]}'" for at in term.columns))
        return f"It needs a further term, {words}."
    if not isinstance(encoding, Dummies):
        return f"Try adding the term {text} to the formula."
    terms = [*dict.fromkeys(source.factors[0] for source in sources), text]
    formula = f"{quoted(str(sample.response))} ~ {' + '.join(terms)}"
    formula += " - 1" * (not sample.intercept)
    return f"Try adding the term {text} in the formula {_as_string(formula)}."


def _suits_a_formula(term: Term, sample: Sample) -> bool:
    names, columns = [*sample.names, sample.response], list(term.columns)
    return (
        sample.encoding.named
        and len(set(names)) == len(names)
        # The term was chosen on some of the rows.
        and (term.formula != LOG or sample.X[:, columns].min() > 0)
        # Two terms of one column cannot have errors.
        and (sample.errors is None or not sample.errors.deviations[:, columns].any())
    )


def _spelt(term: Term, sources: list[_Source]) -> str | None:
    factors = [factor for source in sources for factor in source.factors]
    # A formula takes a:a for a.
    if term.formula == PRODUCT and len(set(factors)) == len(factors):
        return ":".join(factors)
    if not all(source.is_product for source in sources):
        return None
    product = "*".join(factors)
    if term.formula == PRODUCT:
        return f"I({product})"
    return term.formula.format(
        f"({product})" if factors[1:] and term.formula == SQUARE else product
    )


def _of_columns(encoding: Dummies) -> list[_Source]:
    return [
        _Source([quoted(name) if level is None else f"C({quoted(name)})"], level is None)
        for name, level in encoding.terms
    ]


def _of_formula(encoding: Any) -> list[_Source]:
    spec, sources = encoding.spec, []
    for term, columns in spec.term_indices.items():
        codes = [factor.expr for factor in term.factors]
        factors = [encoding.text.as_written(_as_factor(code)) for code in codes]
        sources += [_Source(factors, spec.column_names[at] == ":".join(codes)) for at in columns]
    return sources[-len(encoding.names) :]  # Without the intercept.


def _as_factor(code: str) -> str:
    """Anything but a name or one call was written in braces, which formulaic has dropped."""
    outside = code
    while outside != (outside := re.sub(r"\([^()]*\)", "", outside)):
        pass
    return code if re.fullmatch(r"\w+(\.\w+)*", outside) else f"I({code})"


def _as_string(text: str) -> str:
    """One string both to a POSIX shell and to Python, since each joins adjacent quoted parts."""
    return "'" + re.sub(r"['\\\n\r]", lambda mark: f"'{json.dumps(mark[0])}'", text) + "'"
