"""A file's format, told by its first bytes once it is unpacked."""

import bz2
import gzip
import lzma
import re
import zipfile
from dataclasses import replace
from pathlib import Path, PurePosixPath

from hpfit.errors import InputError
from hpfit_cli.reading.content import Content, require_bytes
from hpfit_cli.reading.formats.libraries import chosen, library_errors
from hpfit_cli.reading.sheet import ReadOptions
from hpfit_cli.support.decoding import as_shown

HEAD_BYTES = 1 << 16
_COMPRESSIONS = {rb"\x1f\x8b": gzip, rb"BZh.1AY&SY": bz2, rb"\xfd7zXZ\0": lzma}
_SAS = b"\0" * 12 + b"\xc2\xea\x81\x60"
_SIGNATURES = {
    rb"\x93NUMPY": "npy",
    rb"PAR1\x15": "Parquet",
    rb"RD[XAB][23]\r?\n": "rda",
    rb"X\n\0\0\0|B\n[\x02\x03]\0\0\0|A\r?\n[23]\r?\n\d{6}\r?\n(131840|197888)\r?\n": "rds",
    rb"\xd0\xcf\x11\xe0": "xls",
    rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01[\0\x01]": "Stata",
    rb"\$FL[23]@\(#\)": "SPSS",
    re.escape(_SAS): "SAS",
    rb"HEADER RECORD\*{7}LIB": "SAS transport",
    rb"MATLAB 5\.0 MAT-file": "mat",
    rb"(\xef\xbb\xbf)?ply\s(comment.*\n|\s)*+format\s": "PLY",
    rb"(\xef\xbb\xbf)?(#.*\n|\s)*+(VERSION\s.*\n\s*)?(FIELDS|COLUMNS)\s.*\n(#.*\n|\s)*+"
    rb"(SIZE|TYPE|COUNT|WIDTH|POINTS)\s": "PCD",
    rb"SIMPLE  = +T": "FITS",
    rb"LASF.{20}\x01": "LAS",
}
_IPAC_TYPE = r"[- ]*(c(har)?|d(ate|oub(le)?)?|f(loat)?|i(nt(eger)?)?|l(ong)?|r(eal)?)[- ]*"
_TEXT_SIGNATURES = {
    r"(?is)\s*(?=<).{0,4000}?<(\w+:)?VOTABLE\b": "VOTable",
    # Names between bars, and below them either their types or a row that has no bars.
    rf"(?i)(\\.*\n|\s)*+\|.*\|[ \t]*\n+((\|{_IPAC_TYPE})+\|\s*\n| [^|\n]*\d[^|\n]*\n)": "IPAC",
    r"(?i)(.*\n)*?Byte-by-byte Description of file": "CDS",
    r"(?i)(.*\n){0,200}?[ \t]*~V.*\n(#.*\n|\s)*+\w+ *\.": "well log",
    r"((//|```).*\n|\s)*+(\[\s*(\{\s*\"|\[)|\{\s*\"[^\n]*\"\s*:)": "JSON",
    r"(?i)(\s*%.*\n)*+\s*@relation\s": "ARFF",
    r"(?i)// ?X[ ,;\t]+Y[ ,;\t]+Z\b": "xyz",
}
_NOT_READ = {
    rb"MATLAB 7\.3": "a MATLAB 7.3 file (save -v7 writes one that it does)",
    rb"\x89HDF\r\n": "HDF5 or netCDF-4",
    rb"CDF[\x01\x02\x05]": "netCDF",
    rb"ARROW1\0|FEA1\0": "Feather or Arrow",
    rb"SQLite format 3\0": "an SQLite database",
    rb"\x80[\x02-\x05]": "a Python pickle, which could run code",
    rb"ASTM-E57": "an E57 scan",
    rb"TDSm.\0": "LabVIEW's TDMS",
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*": "a picture",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "a 7z, rar or zstd archive",
    rb"(?s).{257}ustar[\0 ]": "a tar archive",
    rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype html|html|table)": "XML or HTML",
    rb"(?s).{0,200}SPSS PORT FILE": "an SPSS portable file",
}
_CLOUD_SUFFIXES = {".xyz", ".xyzn", ".xyzrgb", ".pts"}
_NO_TABLE = re.compile(r"(?i)^\.|^(read.?me|licen[cs]e|index$)|\.(md|names|pdf|html?|png|jpe?g)$")


def recognised(content: Content, options: ReadOptions) -> tuple[Content, ReadOptions, list[str]]:
    """The content with its kind, the options that are left for it, and any notice."""
    content, notices = _decompressed(content), []
    if (kind := _kind(content)) == "zip":
        content, options = _member(content, options)
        notices = [f"Read '{content.path}' from the zip archive."]
        if (kind := _kind(content := _decompressed(content))) == "zip":
            raise InputError("it is a zip archive within another. Unpack it first.")
    return replace(content, kind=kind), options, notices


def _decompressed(content: Content) -> Content:
    for signature, module in _COMPRESSIONS.items():
        if re.match(signature, content.read(10), re.DOTALL):
            with library_errors(module.__name__), content.open() as raw, module.open(raw) as stream:
                return Content.held_from(content.path, stream)
    return content


def _kind(content: Content) -> str:
    head = content.read(HEAD_BYTES)
    if head.startswith(b"PK\x03\x04"):
        return _zipped_kind(content)
    for signature, kind in _SIGNATURES.items():
        if re.match(signature, head, re.DOTALL if kind == "LAS" else 0):
            return kind
    # The signatures are ASCII, which is what any of the encodings leaves once its NULs are gone.
    text = as_shown(head.replace(b"\0", b"").decode("ascii", "ignore")).replace("\r", "\n")
    opened = (kind for opening, kind in _TEXT_SIGNATURES.items() if re.match(opening, text))
    text_kind = next(opened, None)
    for signature, what in _NOT_READ.items():
        if text_kind != "VOTable" and re.match(signature, head):
            raise InputError(f"hpfit does not read its format: it is {what}. Save it as CSV.")
    if text_kind:
        return text_kind
    return "xyz" if _CLOUD_SUFFIXES & set(map(str.lower, content.path.suffixes[-2:])) else "text"


def _zipped_kind(content: Content) -> str:
    with library_errors("zip"), zipfile.ZipFile(content.whole()) as archive:
        require_bytes(sum(member.file_size for member in archive.infolist()))
        names = archive.namelist()
    if "xl/workbook.bin" in names:
        raise InputError("hpfit does not read its format: it is xlsb. Save it as xlsx.")
    if any(name.startswith("xl/") for name in names):
        return "xlsx"
    if "content.xml" in names and "META-INF/manifest.xml" in names:
        return "ods"
    if any(name.startswith(("word/", "ppt/", "Index/Document.iwa")) for name in names):
        raise InputError("it is a Word, PowerPoint or Numbers document. Save its table as CSV.")
    return "npz" if all(name.endswith(".npy") for name in names) else "zip"


def _member(content: Content, options: ReadOptions) -> tuple[Content, ReadOptions]:
    """The only file that may be a table. Among several, --sheet names one."""
    with library_errors("zip"), zipfile.ZipFile(content.whole()) as archive:
        files = [name for name in archive.namelist() if not name.endswith("/")]
        tables = [name for name in files if not _NO_TABLE.search(PurePosixPath(name).name)]
        wanted = options.sheet if len(tables) != 1 or options.sheet in files else None
        name = chosen({member: member for member in (files if wanted else tables)}, wanted, "file")
        if archive.getinfo(name).flag_bits & 1:
            raise InputError("the zip archive has a password. Unpack it first.")
        rest = replace(options, sheet=None) if wanted else options
        return Content(Path(name), archive.read(name)), rest
