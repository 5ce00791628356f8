"""Made-up files on a loopback server stand in for the download-only datasets."""

import gzip
import hashlib
import socket
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rdata

from hpfit_cli.collections.downloads import DOWNLOADS

ROWS = np.random.default_rng(0).normal(size=(59, 3)).round(3)
ROWS[35:, 0] += 50
CONTENT = gzip.compress(
    ('"y" "a" "b"\n' + "\n".join(" ".join(map(str, row)) for row in ROWS)).encode()
)


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        folder = self.path.split("/")[1]
        if folder == "missing":
            self.send_error(404)
            return
        self.send_response(200)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        self.wfile.write({"cut": CONTENT[:50], "wrong": CONTENT[::-1]}.get(folder, CONTENT))

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def server(monkeypatch, tmp_path):
    """Every download's address is replaced, so that no test can leave this machine."""
    with HTTPServer(("127.0.0.1", 0), Handler) as httpd:
        threading.Thread(target=httpd.serve_forever, args=[0.01], daemon=True).start()
        address = f"http://127.0.0.1:{httpd.server_port}"
        monkeypatch.setenv("HPFIT_CACHE", str(tmp_path / "cache"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        for name, real in list(DOWNLOADS.items()):
            url, checksum = f"{address}/good/{real.path.name}", hashlib.sha256(CONTENT).hexdigest()
            monkeypatch.setitem(DOWNLOADS, name, replace(real, url=url, sha256=checksum))
        yield address
        httpd.shutdown()


def test_a_download_is_checked_cached_and_readable(cli, server):
    assert "--download" in cli("datasets", "slump", code=2).stderr
    assert "needs --download" in cli("datasets").stdout
    cli("datasets", "slump", "--download")
    cli("datasets", "slump", "--from", f"{server}/missing")  # Cached, so it does not ask.
    header, first = cli("datasets", "slump").stdout.splitlines()[:2]
    assert (header, first) == ("a,b,y", ",".join(map(str, np.roll(ROWS[0], -1))))


@pytest.mark.parametrize(
    ("folder", "message"),
    [("wrong", "checksum"), ("cut", "connection was cut"), ("missing", "404")],
)
def test_a_bad_download_leaves_nothing(cli, server, folder, message):
    assert message in cli("datasets", "slump", "--from", f"{server}/{folder}", code=1).stderr
    assert not list(Path("cache").iterdir())


def test_no_network(cli):
    with socket.socket() as ours:  # Bound but not listening, so it refuses connections.
        ours.bind(("127.0.0.1", 0))
        address = f"http://127.0.0.1:{ours.getsockname()[1]}"
        message = cli("datasets", "--from", address, code=1).stderr
    assert message.count("no connection") == len(DOWNLOADS)


def test_a_local_folder_is_checked_too(cli, write):
    write("mine/Slump.txt.gz", CONTENT)
    write("mine/Lemons.txt.gz", b"other")
    message = cli("datasets", "--from", "mine", code=2).stderr
    assert all(part in message for part in ("slump is in", "checksum", "has no Companies.rda"))
    assert [path.name for path in Path("cache").iterdir()] == ["Slump.txt.gz"]


def test_a_damaged_cache_is_fetched_again(cli, write):
    write("cache/Slump.txt.gz", b"damaged")
    cli("datasets", "slump", code=2)
    cli("datasets", "slump", "--download")
    assert Path("cache/Slump.txt.gz").read_bytes() == CONTENT


def test_offline_experiments_are_skipped_until_mended(cli, figures):
    arguments = ("run", "vakili-schmitt/figure09", "table06", "--jobs", 1)
    output = cli(*arguments).stdout
    assert "Table VI." in output
    assert "Skipped vakili-schmitt/figure09" in output
    assert "`hpfit datasets slump --download`" in output

    cli("datasets", "slump", "--download")
    assert "Skipped" not in cli(*arguments).stdout
    cell = figures("results/vakili-schmitt/figure09.csv")["slump", "FastRCS", "known outliers kept"]
    assert (cell["value"], cell["published"]) == ("0", "0")


def test_an_r_file_and_its_table(cli, figures, monkeypatch):
    names = ["Assets", "Sales", "Market.Value", "Profits", "Cash.Flow", "Employees"]
    frame = pd.DataFrame(
        np.random.default_rng(0).normal(100, 5, (30, 7)), columns=["Other", *names]
    )
    rdata.write_rda("Companies.rda", {"Companies": frame})
    checksum = hashlib.sha256(Path("Companies.rda").read_bytes()).hexdigest()
    monkeypatch.setitem(DOWNLOADS, "forbes", replace(DOWNLOADS["forbes"], sha256=checksum))
    cli("datasets", "forbes", "--from", ".")
    cli("run", "zioutas/table02", "--jobs", 1)
    table = figures("results/zioutas/table02.csv")
    assert float(table["forbes", "mean", "Sales"]["value"]) == pytest.approx(frame.Sales.mean())
    assert float(table["forbes", "LTED", "Sales"]["value"]) == pytest.approx(100, abs=5)
