"""NumPy's and MATLAB's arrays."""

import io
import math
import struct
import zlib
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from hpfit.errors import InputError
from hpfit_cli.reading.content import BLOCK_BYTES, Content, require_bytes, require_shape
from hpfit_cli.reading.formats.libraries import chosen, in_child_process
from hpfit_cli.reading.formats.typed import of_array, of_columns
from hpfit_cli.reading.sheet import ReadOptions, Sheet

_MAT_HEADER, _MAT_COMPRESSED, _MAT_OBJECT = 128, 15, 17
_TABLES = "Only MATLAB can read its own tables: use writetable, or table2array before saving."


def read_npy(content: Content, options: ReadOptions) -> Sheet:
    file = content.whole()
    if np.lib.format.read_magic(file) == (1, 0):
        _require_array(np.lib.format.read_array_header_1_0(file)[0])
    file.seek(0)
    return of_array(np.load(file, allow_pickle=False))


def read_npz(content: Content, options: ReadOptions) -> Sheet:
    with np.load(content.whole(), allow_pickle=False) as archive:
        return _of_arrays(archive, options.sheet)


def read_mat(content: Content, options: ReadOptions) -> Sheet:
    """A structure's fields count as arrays of their own."""
    from scipy.io import loadmat, whosmat

    data, has_objects = _without_objects(memoryview(content.read()))
    for _, shape, kind in whosmat(io.BytesIO(data)):
        if kind not in ("char", "sparse"):
            _require_array(shape if len(shape) != 2 or shape[0] != 1 else shape[::-1])
    arrays = {}
    loaded = in_child_process(partial(loadmat, io.BytesIO(data), simplify_cells=True))
    for name, value in loaded.items():
        for field, member in (value if isinstance(value, dict) else {name: value}).items():
            if type(member) is np.ndarray and member.size > 1 and member.dtype.kind in "fiubUO":
                arrays[f"{name}.{field}" if field in arrays else field] = member
    arrays.pop("__function_workspace__", None)
    if not arrays:
        raise InputError(f"it holds no matrix or vectors. {_TABLES}")
    sheet = _of_arrays(arrays, options.sheet)
    sheet.notices[:0] = [f"Left out the file's tables or other objects. {_TABLES}"] * has_objects
    return sheet


def _require_array(shape: tuple[int, ...]) -> None:
    require_shape(shape[0] if shape else 1, math.prod(shape[1:]))


def _without_objects(data: memoryview) -> tuple[bytes, bool]:
    """SciPy fails on them. Sizes are checked too, since a packed part records its own within it."""
    order, place, total = "<" if bytes(data[126:128]) == b"IM" else ">", _MAT_HEADER, 0
    kept, has_objects = [data[:place]], False
    while place + 8 <= len(data):
        kind, length = struct.unpack_from(f"{order}II", data, place)
        part, place = data[place : place + 8 + length], place + 8 + length
        head = bytes(part[:20])
        if kind == _MAT_COMPRESSED:
            head = zlib.decompressobj().decompress(part[8:BLOCK_BYTES], 20)
        _, length, _, _, flags = struct.unpack(f"{order}5I", head.ljust(20, b"\0"))
        require_bytes(total := total + length)
        if flags & 0xFF == _MAT_OBJECT:
            has_objects = True
        else:
            kept.append(part)
    return b"".join(kept), has_objects


def _of_arrays(arrays: Mapping[str, Any], name: str | None) -> Sheet:
    """One array; or X with y; or vectors of one length, as columns."""
    if name is not None or len(arrays) == 1:
        return of_array(arrays[chosen({key: key for key in arrays}, name, "array")])
    arrays = dict(arrays)
    matrices = {key: array for key, array in arrays.items() if array.ndim == 2}
    pair = {key.casefold(): array for key, array in arrays.items()}
    X, y = pair.get("x"), pair.get("y")
    if X is not None and y is not None and X.ndim == 2 and y.size == len(X):
        names = [*(f"x{number + 1}" for number in range(X.shape[1])), "y"]
        return of_columns(names, [*X.T, y.ravel()])
    shapes = {array.shape for array in arrays.values()}
    if len(shapes) == 1 and len(shapes.pop()) == 1:
        return of_columns(list(arrays), list(arrays.values()))
    sheet = of_array(chosen(matrices or arrays, None, "array"))
    sheet.notices.append(f"Read '{next(iter(matrices))}', the only matrix. --sheet picks another.")
    return sheet
