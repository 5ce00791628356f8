"""The files that lie beside a store, and telling them from a user's by what they hold.

So a folder needs no list of them, and may have been copied, committed, or written by a release.
"""

import lzma
import re
from collections.abc import Callable, Collection, Iterable
from pathlib import Path

from hpfit.core.wording import listed
from hpfit.errors import InputError
from hpfit_cli.experiments.config.report_kinds import kind_of
from hpfit_cli.experiments.store import upgrades
from hpfit_cli.experiments.store.records import Plan
from hpfit_cli.support.pictures import SHEET_DOTS

_TABLE_PAGE = (
    r"# .*\n(?:(?:!\[|## |\||In parentheses: |In square brackets: |Bold: ).*\n|\n)*"
    r"- Profile \w+, seed \d+\. Datasets: .*\n(?:- .*\n)*\Z"
)
_INDEX = r"# hpfit results\n\n`hpfit report` also writes "
_EXCERPT = r"# .*\n\nThis is an excerpt of the output of `hpfit run "
# A paper that includes one of our figures may hold its title too, but does not begin so.
_MATPLOTLIB_PDF = b"%PDF-1.4\n%\xac\xdc \xab\xba\n"


def report_files(plan: Plan, folder: Path) -> list[Path]:
    """All that an experiment's report may write."""
    pictures = ["png", "pdf"] * kind_of(plan.report).draws
    ends = ["md", "csv", "tex", "cells.csv", "fits.csv", *pictures]
    return [folder / f"{plan.name}.{end}" for end in ends]


def overview_files(folder: Path, plans: Collection[Plan], fuller: Collection[str]) -> list[Path]:
    """The same for a whole store. A `fuller` run has its files in its profile's subfolder."""
    stem = "report"
    while any(plan.name.casefold() == stem for plan in plans):  # That one has those files.
        stem += "-all"
    return [folder / f"{stem}.{end}" for end in ("html", "md", "png", "fits.csv")] + [
        folder / (plan.profile if plan.name in fuller else "") / f"{plan.name}.profiles.png"
        for plan in plans
        if kind_of(plan.report).profiles
    ]


def check_replaceable(paths: Iterable[Path]) -> None:
    if foreign := [str(path) for path in paths if not _is_replaceable(path)]:
        raise InputError(
            f"This would overwrite {listed(foreign)}, which hpfit did not write. Move "
            f"{'them' if len(foreign) > 1 else 'it'} away, or run with another --out."
        )


def _is_replaceable(path: Path) -> bool:
    if not path.is_file():
        return not path.is_symlink()  # A folder is safe: writing over one fails.
    return not path.stat().st_size or _TESTS[path.suffix[1:]](path)


def _text_like(pattern: str, characters: int = -1) -> Callable[[Path], bool]:
    def matches(path: Path) -> bool:
        with path.open(encoding="utf-8", errors="replace") as file:
            return re.match(pattern, file.read(characters)) is not None

    return matches


def _is_our_png(path: Path) -> bool:
    """Some sheets wide, with a palette, and without the notes that other programs add."""
    from PIL import Image

    try:
        with Image.open(path, formats=["PNG"]) as image:
            return image.mode == "P" and not image.width % SHEET_DOTS and not image.info
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        return False


def _is_our_pdf(path: Path) -> bool:
    content = path.read_bytes()
    title = rb"/Title\s\(.*\\\(\w+ profile\\\)\)"
    # A title beyond ASCII is in UTF-16.
    return content.startswith(_MATPLOTLIB_PDF) and bool(
        re.search(title, content.replace(b"\0", b""))
    )


def _is_archive(path: Path) -> bool:
    try:
        with lzma.open(path) as file:
            start = file.read(16)
    except (lzma.LZMAError, EOFError):
        return False
    return start.startswith(b'{"version":') or upgrades.is_whole_store(start)


_TESTS: dict[str, Callable[[Path], bool]] = {
    "md": _text_like(f"{_TABLE_PAGE}|{_INDEX}|{_EXCERPT}"),
    "csv": _text_like(
        "panel,row,statistic,value,|(experiment,)?data,dataset,task,size_class,"
        "|data,(.*,)?method,figure,value,standard_error,low,high,datasets,failures,published\n",
        10_000,
    ),
    "tex": _text_like(r"(?s)% Needs [^\n]*\n\\def\\hpfitbegin.*\n\\hpfitend\n\Z"),
    "html": _text_like(r"(?s)\s*<!doctype html>.*<title>hpfit results</title>", 400),
    "png": _is_our_png,
    "pdf": _is_our_pdf,
    "xz": _is_archive,
}
