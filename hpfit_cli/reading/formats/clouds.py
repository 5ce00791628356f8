"""Point clouds. Their colours, normals and other fields are set aside."""

import io
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hpfit.errors import InputError
from hpfit_cli.reading.content import Content, require_bytes, require_shape
from hpfit_cli.reading.formats.libraries import library_errors, optional, whole
from hpfit_cli.reading.formats.typed import of_columns
from hpfit_cli.reading.sheet import ReadOptions, Sheet
from hpfit_cli.reading.text.delimited import read_delimited

AXES = ("x", "y", "z")
HEADER_BYTES = 1 << 16
_LAS_FIELDS = ("intensity", "classification", "return_number", "red", "green", "blue")


def read_xyz(content: Content, options: ReadOptions) -> Sheet:
    """Text whose first three columns are the coordinates, unless its own names say otherwise."""
    sheet = read_delimited(content, options)
    if sheet.names is None and sheet.width >= len(AXES):
        more = (f"x{at + 1}" for at in range(len(AXES), sheet.width))
        sheet = replace(sheet, names=[*AXES, *more])
    return _as_cloud(sheet)


def read_ply(content: Content, options: ReadOptions) -> Sheet:
    ply = optional("trimesh.exchange.ply", "PLY")
    header = content.head(HEADER_BYTES).partition(b"end_header")[0].decode("latin-1")
    counts = {}
    for name, count, fields in re.findall(
        r"element +(\S+) +(\d{1,18})((?:\s+(?!element).+)*)", header
    ):
        counts[name] = int(count)
        require_shape(counts[name], fields.count("property"))
    if not counts.get("vertex"):
        raise InputError("it has no vertices.")
    with library_errors("PLY"):
        loaded = ply.load_ply(whole(content), fix_texture=False, skip_materials=True)
        vertices = loaded["metadata"]["_ply_raw"]["vertex"]
        fields = {name: np.squeeze(vertices["data"][name]) for name in vertices["properties"]}
        return _of_fields(fields, counts["vertex"])


def read_pcd(content: Content, options: ReadOptions) -> Sheet:
    pypcd4 = optional("pypcd4", "PCD")
    if not (
        end := re.search(rb"^DATA +(\w+).*\n", head := content.head(HEADER_BYTES), re.MULTILINE)
    ):
        raise InputError("its header has no DATA line.")
    with library_errors("PCD"):
        lines = [line.strip() for line in head[: end.end()].decode("latin-1").splitlines()]
        about = pypcd4.MetaData.parse_header(lines)
        require_shape(about.points, sum(about.count))
        stream = whole(content)
        if end[1] == b"binary_compressed":
            require_bytes(int.from_bytes(head[end.end() + 4 : end.end() + 8], "little"))
        elif end[1] == b"ascii":  # The library takes only single spaces between numbers.
            stream = io.BytesIO(b"\n".join(b" ".join(line.split()) for line in stream))
        points = np.atleast_1d(pypcd4.PointCloud.from_fileobj(stream).pc_data)
        names = [
            name for name in points.dtype.names or () if name[0].isalpha()
        ]  # Others are padding.
        return _of_fields({name: points[name] for name in names}, about.points)


def read_las(content: Content, options: ReadOptions) -> Sheet:
    laspy = optional("laspy", "LAS")
    with library_errors("LAS"), laspy.open(whole(content)) as file:
        count, form = file.header.point_count, file.header.point_format
        names = [*AXES, *(name for name in _LAS_FIELDS if name in form.dimension_names)]
        require_shape(count, len(names))
        require_bytes(count * form.size)
        if file.header.are_points_compressed:
            optional("lazrs", "LAZ")
        points = file.read()
        return _of_fields({name: np.asarray(getattr(points, name)) for name in names}, count)


def _of_fields(fields: Mapping[str, Any], promised: int) -> Sheet:
    single = {name: np.atleast_1d(values) for name, values in fields.items() if values.ndim < 2}
    if (found := min(map(len, single.values()), default=0)) != promised:
        raise InputError(f"its header promises {promised:,} points, and it has {found:,}.")
    return _as_cloud(of_columns(list(single), list(single.values())))


def _as_cloud(sheet: Sheet) -> Sheet:
    names = [name.strip().casefold() for name in sheet.names or ()]
    if not set(AXES) <= set(names):
        return sheet
    aside = frozenset(range(sheet.width)) - {names.index(axis) for axis in AXES}
    return replace(sheet, aside=aside, is_cloud=True)
