"""A picture's file changes only when the picture does."""

from matplotlib.figure import Figure
from PIL import Image

from hpfit_cli.reports.figures.saving import save_picture


def test_a_picture_that_looks_the_same_keeps_its_bytes(tmp_path):
    png = tmp_path / "line.png"

    def saved(height):
        figure = Figure(figsize=(2, 1))
        figure.add_axes((0, 0, 1, 1), ylim=(0, 1), xticks=[], yticks=[]).plot([0, height])
        save_picture("A line", [figure], png)
        return png.read_bytes()

    png.write_bytes(b"no picture")
    first = saved(0.5)
    with Image.open(png) as image:
        image.copy().save(png, compress_level=1)
    otherwise = png.read_bytes()
    assert saved(0.5 + 1e-5) == otherwise != first
    assert saved(0.51) not in (first, otherwise)
