"""Where the bundled files are: inside the package, or at the top of a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent

TEMPLATE = _ROOT / "examples" / "study"
CONFIGS = _ROOT / "configs"
PUBLISHED = CONFIGS / "published"
STUDIES = CONFIGS / "studies"
SHIPPED_ROWS = _ROOT / "results" / "paper"
DATASETS = _ROOT / "datasets"
