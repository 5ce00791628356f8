"""A picture's files: a PDF with a page for each sheet, and a PNG with the sheets side by side."""

import warnings
from collections.abc import Iterable
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from hpfit_cli.reports.figures.drawing import COLUMN_INCHES, MOST_SHEETS, SETTINGS, Sheet, text
from hpfit_cli.support.files import replacing
from hpfit_cli.support.pictures import TRUETYPE, with_few_colours

DOTS_AN_INCH = 150
# Of 255. Rounding in the data shades the edge of a line by less, and no eye sees it.
_UNSEEN_SHADE = 16


def save_picture(title: str, sheets: Iterable[Sheet], png: Path, pdf: Path | None = None) -> bool:
    """Whether there is any sheet. They are drawn here, so `sheets` should be a generator."""
    import matplotlib
    from matplotlib.backends.backend_pdf import PdfPages

    with matplotlib.rc_context(SETTINGS | TRUETYPE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figures = list(islice(sheets, MOST_SHEETS))
        if not figures:
            return False
        image = with_few_colours(_side_by_side(title, figures))
        if not _looks_like(image, png):
            with replacing(png) as scratch:
                image.save(scratch)
        if pdf is not None:
            metadata = {"CreationDate": None, "Title": title}
            with replacing(pdf) as scratch, PdfPages(scratch, metadata=metadata) as pages:
                for figure in figures:
                    pages.savefig(figure)
    return True


def _looks_like(image: Any, png: Path) -> bool:
    """Then the file can stay. Its bytes would change with the last digits, and with zlib."""
    from PIL import Image, ImageChops

    try:
        with Image.open(png, formats=["PNG"]) as old:
            if old.size != image.size:
                return False
            change = ImageChops.difference(old.convert("RGB"), image.convert("RGB"))
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):  # Missing or damaged.
        return False
    return int(np.asarray(change).max()) <= _UNSEEN_SHADE


def _side_by_side(title: str, figures: list[Sheet]) -> Any:
    from matplotlib.figure import Figure
    from PIL import Image

    across = 2 if len(figures) == 4 else min(len(figures), 3)
    heading = text(title, 56 * across)
    top = Figure(figsize=(COLUMN_INCHES * across, 0.14 * (heading.count("\n") + 2)))
    top.text(0.5, 0.5, heading, ha="center", va="center")
    header, placed = _image(top), []
    ends = [header.height] * across
    for image in map(_image, figures):  # Each goes under the shortest column.
        column = ends.index(min(ends))
        placed.append((image, (column * image.width, ends[column])))
        ends[column] += image.height
    whole = Image.new("RGB", (across * image.width, max(ends)), "white")
    for image, corner in [(header, (0, 0)), *placed]:
        whole.paste(image, corner)
    return whole


def _image(figure: Sheet) -> Any:
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image

    figure.set_dpi(DOTS_AN_INCH)
    pixels, size = FigureCanvasAgg(figure).print_to_buffer()  # type: ignore[no-untyped-call]
    figure.set_layout_engine("none")  # Laying out is the slow part, and once is enough.
    return Image.frombytes("RGBA", size, pixels)
