"""Where the bundled files are: inside the package, or at the top of a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
IS_CHECKOUT = not (_PACKAGE / "bundled").is_dir()
_ROOT = _PACKAGE.parent if IS_CHECKOUT else _PACKAGE / "bundled"

TEMPLATE = _ROOT / "examples" / "study"
CONFIGS = _ROOT / "configs"
STUDIES = CONFIGS / "studies"
SHIPPED_ROWS = _ROOT / "results" / "paper"
DATASETS = _ROOT / "datasets"
