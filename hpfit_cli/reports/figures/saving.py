"""A picture's files: a PDF with a page for each sheet, and a PNG with the sheets side by side."""

import math
import warnings
from collections.abc import Iterable
from importlib.metadata import version
from itertools import islice
from pathlib import Path
from typing import Any

from hpfit_cli.reports.figures.drawing import MOST_SHEETS, SETTINGS, Sheet, text
from hpfit_cli.support import pictures
from hpfit_cli.support.files import replacing, write_text
from hpfit_cli.support.fingerprint import digest, file_digest
from hpfit_cli.support.pictures import COLUMN_INCHES, SHEET_DOTS


def save_picture(
    title: str, sheets: Iterable[Sheet], png: Path, pdf: Path | None = None, inputs: str = ""
) -> bool:
    """Whether there is any sheet. They are drawn here, so `sheets` should be a generator.

    Nothing is drawn if the files are still those that were made from the same `inputs`.
    """
    record = png.with_name(f".{png.name}.drawn")

    def state() -> str:
        files = [path.is_file() and file_digest(path) for path in (png, pdf) if path]
        return digest(inputs, version("matplotlib"), files)

    if inputs and record.is_file() and record.read_bytes() == state().encode():
        return True
    if (is_drawn := _drawn(title, sheets, png, pdf)) and inputs:
        write_text(record, state())
    return is_drawn


def _drawn(title: str, sheets: Iterable[Sheet], png: Path, pdf: Path | None) -> bool:
    import matplotlib
    from matplotlib.backends.backend_pdf import PdfPages

    with matplotlib.rc_context(SETTINGS | pictures.TRUETYPE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        if not (figures := list(islice(sheets, MOST_SHEETS))):
            return False
        image = pictures.with_few_colours(_side_by_side(title, figures))
        if not pictures.looks_like(image, png):
            with replacing(png) as scratch:
                image.save(scratch)
        if pdf is not None:
            metadata = {"CreationDate": None, "Title": title}
            with replacing(pdf) as scratch, PdfPages(scratch, metadata=metadata) as pages:
                for figure in figures:
                    pages.savefig(figure)
    return True


def _side_by_side(title: str, figures: list[Sheet]) -> Any:
    from matplotlib.figure import Figure
    from PIL import Image

    # A user's figure may take the place of several sheets.
    span = math.ceil(max(figure.get_figwidth() for figure in figures) / COLUMN_INCHES)
    across = max((2 if len(figures) == 4 else min(len(figures), 3)) // span, 1)
    heading, width = text(title, 56 * across * span), span * SHEET_DOTS
    top = Figure(figsize=(COLUMN_INCHES * across * span, 0.14 * (heading.count("\n") + 2)))
    top.text(0.5, 0.5, heading, ha="center", va="center")
    header, placed = _image(top), []
    ends = [header.height] * across
    for image in map(_image, figures):  # Each goes under the shortest column.
        column = ends.index(min(ends))
        placed.append((image, (column * width, ends[column])))
        ends[column] += image.height
    whole = Image.new("RGB", (across * width, max(ends)), "white")
    for image, corner in [(header, (0, 0)), *placed]:
        whole.paste(image, corner)
    return whole


def _image(figure: Sheet) -> Any:
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image

    figure.set_dpi(pictures.DOTS_AN_INCH)
    pixels, size = FigureCanvasAgg(figure).print_to_buffer()  # type: ignore[no-untyped-call]
    figure.set_layout_engine("none")  # Laying out is the slow part, and once is enough.
    return Image.frombytes("RGBA", size, pixels)
