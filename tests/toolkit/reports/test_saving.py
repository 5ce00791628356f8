"""A picture's file changes only when the picture does."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from hpfit_cli.reports.figures import saving
from hpfit_cli.reports.figures.saving import save_picture
from hpfit_cli.support.pictures import with_few_colours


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


def test_an_unchanged_picture_is_not_drawn_again(cli, write, drawn, monkeypatch):
    def drawings(*command):
        calls.clear()
        cli(*command)
        return len(calls)

    calls, config = [], "data: [{bundled: [wood, hbk]}]\nmethods: [ols]\nmetrics: [R]\n"
    real = saving._drawn
    monkeypatch.setattr(saving, "_drawn", lambda *given: calls.append(given) or real(*given))
    assert [drawings("run", write("my.yaml", config)) for _ in range(2)] == [1, 0]
    assert drawings("run", write("my.yaml", config + "math: {R: $R$}")) == 1
    Path("results/my.pdf").unlink()
    assert drawings("run", "my.yaml") == 1
    assert drawings("run", write("my.yaml", config.replace("hbk", "heart"))) == 1


def test_a_pale_band_keeps_its_tint_among_many_colours():
    pixels = np.random.default_rng(0).integers(0, 256, (200, 200, 3), np.uint8)
    pixels[4:100], pixels[100:] = (240, 215, 229), (255, 255, 255)
    reduced = np.asarray(with_few_colours(Image.fromarray(pixels)).convert("RGB"))
    np.testing.assert_allclose(reduced[4:], pixels[4:].astype(float), atol=1)
