"""The table of formats. A reader imports its library only when a file needs it."""

from collections.abc import Callable
from contextlib import nullcontext

from hpfit.errors import InputError
from hpfit_cli.reading.content import Content
from hpfit_cli.reading.formats import (
    arff,
    arrays,
    astronomy,
    clouds,
    frames,
    r,
    records,
    well_log,
    workbook,
)
from hpfit_cli.reading.formats.libraries import library_errors
from hpfit_cli.reading.formats.recognition import recognised
from hpfit_cli.reading.sheet import ReadOptions, Sheet
from hpfit_cli.reading.text.delimited import read_delimited

_LAYOUT = ("decimal", "header", "skip", "unnamed")
_TEXT = (*_LAYOUT, "delimiter", "encoding")
# Each format's reader, and the options that it takes besides `missing` and `keep`.
_READERS: dict[str, tuple[Callable[[Content, ReadOptions], Sheet], tuple[str, ...]]] = {
    "text": (read_delimited, _TEXT),
    "ARFF": (arff.read_arff, ("encoding",)),
    "JSON": (records.read_json, ("sheet",)),
    "Parquet": (frames.read_parquet, ()),
    "npy": (arrays.read_npy, ()),
    "npz": (arrays.read_npz, ("sheet",)),
    "mat": (arrays.read_mat, ("sheet",)),
    "xyz": (clouds.read_xyz, _TEXT),
    "PLY": (clouds.read_ply, ()),
    "PCD": (clouds.read_pcd, ()),
    "LAS": (clouds.read_las, ()),
    "well log": (well_log.read_well_log, ("encoding",)),
    "FITS": (astronomy.read_fits, ("sheet",)),
    "VOTable": (astronomy.read_votable, ("sheet",)),
    **dict.fromkeys(["IPAC", "CDS"], (astronomy.read_fixed_width, ("encoding",))),
    **dict.fromkeys(["xlsx", "xls", "ods"], (workbook.read_workbook, (*_LAYOUT, "sheet"))),
    **dict.fromkeys(frames.STATISTICAL, (frames.read_statistical, ("encoding",))),
    **dict.fromkeys(["rda", "rds"], (r.read_r, ("sheet",))),
}
_WITHOUT_LIBRARY = ("text", "xyz", "ARFF")
_OTHER_FAULTS = {
    **dict.fromkeys(["npy", "npz"], ", or hold pickled objects, which could run code"),
    **dict.fromkeys(["IPAC", "CDS"], ", or a value may not be of its column's type"),
    **dict.fromkeys(frames.STATISTICAL, ", or its text may need another --encoding"),
}


def read_sheet(content: Content, options: ReadOptions, borrowed: bool) -> Sheet:
    """`borrowed` options were given for another file, so those that do not suit are ignored."""
    content, options, notices = recognised(content, options)
    read, takes = _READERS[content.kind]
    for name, value in vars(options).items():
        if value is not None and name not in (*takes, "missing", "keep") and not borrowed:
            raise InputError(f"--{name} does not apply to {content.kind} files.")
    errors = library_errors(content.kind, _OTHER_FAULTS.get(content.kind, ""))
    with nullcontext() if content.kind in _WITHOUT_LIBRARY else errors:
        sheet = read(content, options)
    sheet.notices[:0] = notices
    return sheet
