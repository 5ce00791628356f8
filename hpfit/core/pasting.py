"""Names and values spelt so that a user can paste them from a message."""

import json
import keyword
import re


def in_formula(name: str) -> str:
    """A column's name as a formula takes it."""
    if re.fullmatch(r"[^\W\d]\w*", name) and not keyword.iskeyword(name):
        return name
    if name and "`" not in name:
        return f"`{name}`"
    return f"Q('{name}')" if '"' in name else f'Q("{name}")'


def quoted(text: str) -> str:
    """One string both to a POSIX shell and to Python, since each joins adjacent quoted parts."""
    return "'" + re.sub(r"['\\\n\r]", lambda mark: f"'{json.dumps(mark[0])}'", text) + "'"
