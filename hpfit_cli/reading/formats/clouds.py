"""Point clouds. Their colours, normals and other fields are set aside."""

import io
import re
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from hpfit.core.wording import counted
from hpfit.errors import InputError
from hpfit_cli.reading.content import Content, require_bytes, require_shape
from hpfit_cli.reading.formats.libraries import in_child_process, optional
from hpfit_cli.reading.formats.ply import vertices
from hpfit_cli.reading.formats.typed import of_columns
from hpfit_cli.reading.sheet import ReadOptions, Sheet
from hpfit_cli.reading.text.delimited import read_delimited

AXES = ("x", "y", "z")
HEADER_BYTES = 1 << 16
_LAS_RECORD_COUNT, _LAS_RECORD_BYTES = slice(100, 104), 54
_LAS_FIELDS = ("intensity", "classification", "return_number", "red", "green", "blue")


def read_xyz(content: Content, options: ReadOptions) -> Sheet:
    """Text whose first three columns are the coordinates, unless its own names say otherwise."""
    sheet = read_delimited(content, options)
    if sheet.names is None and sheet.width >= len(AXES):
        more = (f"x{at + 1}" for at in range(len(AXES), sheet.width))
        sheet = replace(sheet, names=[*AXES, *more])
    return _as_cloud(sheet)


def read_ply(content: Content, options: ReadOptions) -> Sheet:
    return _of_fields(*vertices(content))


def read_pcd(content: Content, options: ReadOptions) -> Sheet:
    pypcd4 = optional("pypcd4", "PCD")
    head = content.read(HEADER_BYTES)
    if not (end := re.search(rb"^[ \t]*DATA[ \t]+(\w+).*\n", head, re.MULTILINE)):
        raise InputError("its header has no DATA line.")
    lines = _as_version_7(head[: end.end()].decode("latin-1"))
    about = pypcd4.MetaData.parse_header(lines)
    require_shape(about.points, sum(about.count))
    body = content.read()[end.end() :]
    if end[1] == b"binary_compressed":
        require_bytes(size := int.from_bytes(body[4:8], "little"))
        if size != about.points * about.build_dtype().itemsize:
            raise InputError(f"its header promises {about.points:,} points, unlike its data.")
    elif end[1] == b"ascii":  # The library takes only single spaces between numbers.
        body = b"\n".join(b" ".join(line.split()) for line in body.splitlines())
    stream = io.BytesIO("\n".join([*lines, ""]).encode() + body)
    points = np.atleast_1d(pypcd4.PointCloud.from_fileobj(stream).pc_data)
    # Other fields are padding.
    names = [name for name in points.dtype.names or () if name[0].isalpha()]
    return _of_fields({name: points[name] for name in names}, about.points)


def _as_version_7(header: str) -> list[str]:
    """The only version that the library takes. Earlier ones differ in what they may leave out."""
    lines = {words[0]: words[1:] for line in header.splitlines() if (words := line.split())}
    fields = lines.get("FIELDS") or lines["COLUMNS"]
    usual = {"SIZE": "4", "TYPE": "F", "COUNT": "1"}
    points = lines.get("POINTS") or [str(int(lines["WIDTH"][0]) * int(lines["HEIGHT"][0]))]
    entries = {
        "VERSION": ["0.7"],
        "FIELDS": fields,
        **{key: lines.get(key, [value] * len(fields)) for key, value in usual.items()},
        "WIDTH": points,
        "POINTS": points,
        "DATA": lines["DATA"],
    }
    return [" ".join([key, *words]) for key, words in entries.items()]


def read_las(content: Content, options: ReadOptions) -> Sheet:
    laspy = optional("laspy", "LAS")
    data = content.read()
    # The library reads as many records as the header claims, even far beyond the file's end.
    claimed = int.from_bytes(data[_LAS_RECORD_COUNT], "little")
    if claimed * _LAS_RECORD_BYTES > len(data):
        raise InputError(f"its header promises {claimed:,} records, more than the file can hold.")
    with laspy.open(data, read_evlrs=False) as file:
        count, form = file.header.point_count, file.header.point_format
        names = [*AXES, *(name for name in _LAS_FIELDS if name in form.dimension_names)]
        require_shape(count, len(names))
        require_bytes(count * form.size)
        read = partial(_las_fields, data, names)
        if packed := file.header.are_points_compressed:
            optional("lazrs", "LAZ")
        fields, left_out = in_child_process(read) if packed else read()
    sheet = _of_fields(fields, count)
    if left_out:
        sheet.notices.append(f"Read {counted(left_out, 'point')} marked as withheld as missing.")
    return sheet


def _las_fields(data: bytes, names: list[str]) -> tuple[dict[str, Any], int]:
    """And the number of withheld points. Those are gaps, so that the others keep their numbers."""
    with optional("laspy", "LAS").open(data, read_evlrs=False) as file:
        points = file.read_points(file.header.point_count)
    withheld = np.asarray(points.withheld, dtype=bool)
    fields = {name: np.where(withheld, np.nan, getattr(points, name)) for name in names}
    return fields, int(withheld.sum())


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
