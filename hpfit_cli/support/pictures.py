"""What every picture needs."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from hpfit_cli.support.files import replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# A report's pictures are made of sheets, each as wide as one column of a paper.
COLUMN_INCHES, DOTS_AN_INCH = 3.4, 150
SHEET_DOTS = round(COLUMN_INCHES * DOTS_AN_INCH)
# Of 255. Rounding in the data shades the edge of a line by less, and no eye sees it.
_UNSEEN_SHADE = 16
_UNDATED = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}
# Many publishers refuse the Type 3 fonts that Matplotlib would embed.
TRUETYPE: dict[Any, Any] = {"pdf.fonttype": 42}


def save(figure: "Figure", path: Path) -> None:
    import matplotlib
    from PIL import Image

    with replacing(path) as scratch, matplotlib.rc_context(TRUETYPE):
        figure.savefig(scratch, dpi=130, metadata=_UNDATED.get(path.suffix.lower()))
        if path.suffix.lower() == ".png":
            with Image.open(scratch) as image:
                reduced = with_few_colours(image)
            reduced.save(scratch)


def with_few_colours(image: Any) -> Any:
    """A plot has few colours, so this makes it about a third of the size."""
    from PIL import Image

    # So loose a threshold gives one round of k-means, which keeps the tint of a pale band.
    return image.convert("RGB").quantize(
        256, Image.Quantize.MAXCOVERAGE, kmeans=image.width * image.height, dither=Image.Dither.NONE
    )


def looks_like(image: Any, png: Path) -> bool:
    """Then the file can stay. Its bytes would change with the last digits, and with zlib."""
    import numpy as np
    from PIL import Image, ImageChops

    try:
        with Image.open(png, formats=["PNG"]) as old:
            if old.size != image.size:
                return False
            change = ImageChops.difference(old.convert("RGB"), image.convert("RGB"))
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):  # Missing or damaged.
        return False
    return int(np.asarray(change).max()) <= _UNSEEN_SHADE
