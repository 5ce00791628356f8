"""A dask scheduler and its workers, as processes on loopback."""

import json
import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

HERE = Path(__file__).parent
QUIET = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return result


class Cluster:
    """Its workers have a folder of their own, and so none of the client's files."""

    def __init__(self, folder):
        self.folder, self.packages, self.processes = folder, folder / "packages", []
        self._start("dask_scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        self.address = wait_for(self._address)

    def _address(self):
        with suppress(OSError, ValueError):
            return json.loads((self.folder / "scheduler.json").read_text())["address"]

    def _start(self, program, *arguments, path=HERE):
        log = self.folder / f"{len(self.processes)}.log"
        with log.open("w") as file:
            self.processes.append(
                subprocess.Popen(
                    [sys.executable, "-m", f"distributed.cli.{program}", *QUIET, *arguments],
                    cwd=self.folder,
                    env=os.environ | self._places(path),
                    stdout=file,
                    stderr=file,
                )
            )
        return log

    def _places(self, path):
        python = os.pathsep.join(map(str, [path, self.packages / "site-packages"]))
        return {"PYTHONPATH": python, "R_LIBS": str(self.packages / "R")}

    def add_worker(self, *flags, path=HERE):
        """By default under a nanny, as a daemon."""
        log = self._start("dask_worker", self.address, "--nthreads", "1", *flags, path=path)
        wait_for(lambda: "Registered to" in log.read_text())
        return self.processes[-1]

    def end(self, process):
        with suppress(psutil.NoSuchProcess):
            family = [psutil.Process(process.pid), *psutil.Process(process.pid).children(True)]
            for member in family:
                with suppress(psutil.NoSuchProcess):
                    member.kill()
        process.wait()
