"""What every picture needs."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from hpfit_cli.support.files import replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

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

    return image.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
