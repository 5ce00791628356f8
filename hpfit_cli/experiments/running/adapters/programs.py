"""What the adapters of other programs share: their answer, and how they say that they failed."""

import json
import math
from typing import Any

from hpfit.errors import ShapeError
from hpfit_cli.experiments.running.adapters.base import TIMED, ProgramError


def answer_of(name: str, text: str, seconds: float) -> dict[str, Any]:
    """A JSON object: all of the text, or else its last line. It may state its own `seconds`."""
    for candidate in (text, text.strip().rpartition("\n")[2]):
        try:
            answer = json.loads(candidate)
        except ValueError:
            continue
        if isinstance(answer, dict):
            break
    else:
        said = f"It printed: {text.strip()[:200]}" if text.strip() else "It printed nothing."
        raise ProgramError(
            f"'{name}' must print a JSON object with coef and intercept. {said}", text
        )
    if "unsupported" in answer:
        raise ShapeError(str(answer["unsupported"]))
    stated = answer.get("seconds")
    TIMED.append(stated if type(stated) in (int, float) and 0 <= stated < math.inf else seconds)  # type: ignore[operator, arg-type]
    return answer


def ending_of(code: int) -> str:
    return f"exited with code {code}" if code >= 0 else f"died of signal {-code}"
