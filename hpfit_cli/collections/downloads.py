"""Real datasets that hpfit may not ship. They are fetched on request, checked and cached."""

import gzip
import importlib.util
import os
import shutil
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import platformdirs

from hpfit.core.arrays import Floats
from hpfit.errors import InputError
from hpfit_cli.collections.dataset import Dataset, Loadable
from hpfit_cli.support.files import replacing
from hpfit_cli.support.fingerprint import digest, file_digest
from hpfit_cli.support.tracing import code_digest

_GITHUB = "https://raw.githubusercontent.com"
_FORBES_COLUMNS = ["Assets", "Sales", "Market.Value", "Profits", "Cash.Flow", "Employees"]


class UnavailableError(InputError):
    """A dataset is not here yet. The message gives the command that mends that."""


def cache_folder() -> Path:
    return Path(os.environ.get("HPFIT_CACHE") or platformdirs.user_cache_dir("hpfit"))


def _response_first(path: Path) -> tuple[list[str], Floats]:
    header, *lines = gzip.decompress(path.read_bytes()).decode().splitlines()
    response, *predictors = header.replace('"', "").split()
    return [*predictors, response], np.roll(np.loadtxt(lines), -1, axis=1)


def _forbes(path: Path) -> tuple[list[str], Floats]:
    import rdata

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It remarks on text that we do not use.
        [frame] = rdata.read_rda(path).values()
    return _FORBES_COLUMNS, np.ascontiguousarray(frame[_FORBES_COLUMNS].to_numpy(dtype=float))


@dataclass(frozen=True)
class Download(Loadable):
    """`needs` names a package that its reader imports. `outliers` holds known rows, from 1."""

    name: str
    url: str
    sha256: str
    credit: str
    reader: Callable[[Path], tuple[list[str], Floats]]
    outliers: tuple[int, ...] = ()
    location: bool = False
    needs: str | None = None

    @property
    def regression(self) -> bool:
        return not self.location

    @property
    def path(self) -> Path:
        return cache_folder() / self.url.rpartition("/")[2]

    @property
    def paths(self) -> list[Path]:
        self.require()
        return [self.path]

    def is_cached(self) -> bool:
        return self.path.is_file() and file_digest(self.path) == self.sha256

    def fetch(self, source: str | None = None) -> None:
        """From its own address, or from a folder or a mirror that has a file of the same name."""
        with replacing(self.path) as scratch:
            if source is None or "://" in source:
                origin = self.url if source is None else f"{source.rstrip('/')}/{self.path.name}"
                _download(origin, scratch)
            else:
                origin = str(Path(source, self.path.name))
                if not Path(origin).is_file():
                    raise InputError(f"{source} has no {self.path.name}.")
                shutil.copyfile(origin, scratch)
            if (found := file_digest(scratch)) != self.sha256:
                raise OSError(
                    f"{origin} has the SHA-256 checksum {found}, where {self.sha256} is expected. "
                    "It is damaged or another file, and was not kept."
                )

    def require(self) -> None:
        if not self.is_cached():
            raise UnavailableError(
                f"{self.name} is not downloaded. Run `hpfit datasets {self.name} --download`, or "
                f"give a folder that has {self.path.name} with `--from FOLDER`."
            )
        if self.needs and importlib.util.find_spec(self.needs) is None:
            raise UnavailableError(f"Reading {self.name} needs `pip install {self.needs}`.")

    def read(self) -> tuple[list[str], Floats]:
        self.require()
        return self.reader(self.path)

    def identity(self) -> str:
        return digest(self.name, code_digest(__name__))

    def load(self) -> Dataset:
        names, points = self.read()
        inliers = ~np.isin(np.arange(1, len(points) + 1), self.outliers)
        means = {
            f"mean of {name}": mean
            for name, mean in zip(names, points.mean(axis=0).tolist(), strict=True)
        }
        return Dataset(
            points,
            inliers,
            self.regression,
            facts=means if self.location else {},
            location=self.location,
        )


def _download(url: str, target: Path) -> None:
    import pooch
    import requests

    try:
        pooch.HTTPDownloader(timeout=30)(url, str(target), None)
    except requests.RequestException as error:
        if error.response is not None:
            error.response.close()
        cut = isinstance(error, requests.exceptions.ChunkedEncodingError)
        answer = (
            None if error.response is None else f"the server answered {error.response.status_code}"
        )
        cause = "the connection was cut" if cut else answer or "there is no connection"
        raise OSError(
            f"Could not download {url}: {cause}. Try again, or fetch it elsewhere and give its "
            "folder with --from."
        ) from None


DOWNLOADS = {
    download.name: download
    for download in (
        Download(
            "slump",
            f"{_GITHUB}/cran/FastRCS/6d94ee07734c92ecc3d09e8eb8812785af612140/data/Slump.txt.gz",
            "1260bce5193602b699fae1a466a751fddb0f13a25a1b53c9a16bcec3fd91602d",
            "Yeh (2007)",
            _response_first,
            outliers=tuple(range(36, 60)),
        ),
        Download(
            "lemons",
            f"{_GITHUB}/cran/FastRCS/5866bdddfbdb621efc365eef175156f419b6d906/data/Lemons.txt.gz",
            "a0acb224db522132695963c43f4c5096dfcfdf1e59dc4dad004115fab980f56f",
            "Kaggle (2012), Don't Get Kicked!",
            _response_first,
        ),
        Download(
            "forbes",
            f"{_GITHUB}/DurandalK/qrLOFT/decf1cf2462e5d268d2198d96a5a1271286ded9a/data/Companies.rda",
            "6711076d9d403a322a95a86fd2e52b5af56e956d9b138bdf3e1946260ae457dd",
            "Forbes 500 of 1986, by way of DASL",
            _forbes,
            location=True,
            needs="rdata",
        ),
    )
}
