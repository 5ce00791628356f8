"""What every picture needs."""

from pathlib import Path
from typing import TYPE_CHECKING

from hpfit_cli.support.files import replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_UNDATED = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}


def save(figure: "Figure", paths: list[Path]) -> None:
    for path in paths:
        with replacing(path) as scratch:
            figure.savefig(scratch, dpi=130, metadata=_UNDATED.get(path.suffix.lower()))
            if path.suffix.lower() == ".png":
                _to_palette(scratch)
        figure.set_layout_engine("none")  # Laying out is the slow part, and once is enough.


def _to_palette(path: Path) -> None:
    """A plot has few colours, so this makes it about a third of the size."""
    from PIL import Image

    with Image.open(path) as image:
        reduced = image.convert("RGB").quantize(
            128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE
        )
    reduced.save(path)
