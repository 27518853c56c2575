"""Runs the frozen program in a clean environment, and watches its processes."""

import json
import os
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from uuid import uuid4

import psutil

PATIENCE_SECONDS = 900
EXIT_SECONDS = 10
_WINDOWS_NEEDS = ("SYSTEMDRIVE", "SYSTEMROOT", "WINDIR")


def expect(condition: object, failure: str) -> None:
    if not condition:
        sys.exit(f"FAILED: {failure}")


class Program:
    def __init__(self, path: Path, home: Path, display: str) -> None:
        self.path, self.folder = path, home / "work"
        self.folder.mkdir()
        self.workers = 0
        """The most worker processes that one process of the last run had at once."""
        self._mark = uuid4().hex
        self._environment = {
            "PATH": str(home / "nothing"),
            "HOME": str(home),
            "XDG_RUNTIME_DIR": str(home),
            "DISPLAY": display,
            "LANG": "C.UTF-8",
            "PYTHONTZPATH": "",  # as on Windows, which has no time zone files
            "CHECK_MARK": self._mark,
        }
        self._windowed = path
        if sys.platform == "win32":
            self._windowed = path.with_name("h2desk-window.exe")
            self._environment |= {name: os.environ[name] for name in _WINDOWS_NEEDS}
            self._environment |= dict.fromkeys(("USERPROFILE", "TEMP", "TMP"), str(home))

    @property
    def errors(self) -> str:
        return (self.folder / "stderr.txt").read_text(errors="replace")

    def processes(self) -> list[psutil.Process]:
        """All that was started here, known by the mark they inherit."""
        found = []
        for process in psutil.process_iter():
            with suppress(OSError, psutil.Error):
                is_program = any(map(Path(process.exe()).samefile, (self.path, self._windowed)))
                if is_program and process.environ().get("CHECK_MARK") == self._mark:
                    found.append(process)
        return found

    @contextmanager
    def started(
        self, *arguments: str, streams: bool = True, **variables: str
    ) -> Iterator[subprocess.Popen[bytes]]:
        """Without `streams` there is no standard input, output or error, as in a windowed build."""
        self.workers = 0
        with (
            (self.folder / "stdout.txt").open("w") as output,
            (self.folder / "stderr.txt").open("w") as errors,
        ):
            how: dict[str, Any] = {"stdin": subprocess.DEVNULL, "stdout": output, "stderr": errors}
            if not streams and sys.platform == "win32":
                how = {"creationflags": subprocess.DETACHED_PROCESS}
            elif not streams:
                how["preexec_fn"] = lambda: os.closerange(0, 3)
            process = subprocess.Popen(
                [self.path if streams else self._windowed, *arguments],
                cwd=self.folder,
                env=self._environment | variables,
                **how,
            )
        try:
            yield process
        finally:
            process.kill()
            process.wait()
            self._expect_none_left()

    def watch(
        self, process: subprocess.Popen[bytes], until: Callable[[], object] = lambda: False
    ) -> None:
        """Count workers until the process ends, or `until` holds."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while process.poll() is None and not until():
            expect(time.monotonic() < deadline, f"{process.args} hangs. {self.errors}")
            parents: Counter[int] = Counter()
            for one in self.processes():
                with suppress(psutil.Error):
                    if "--multiprocessing-fork" in one.cmdline():
                        parents[one.ppid()] += 1
            self.workers = max([self.workers, *parents.values()])
            time.sleep(0.05)

    def shows_window(self, process: subprocess.Popen[bytes]) -> bool:
        """By the word of the X server. Elsewhere by its worker, which starts once it shows."""
        if sys.platform != "linux":
            return bool(self.workers)
        search = ["xdotool", "search", "--onlyvisible", "--pid", str(process.pid)]
        environment = {**os.environ, "DISPLAY": self._environment["DISPLAY"]}
        return subprocess.run(search, env=environment, capture_output=True).returncode == 0

    def run(self, *arguments: str, streams: bool = True) -> None:
        with self.started(*arguments, streams=streams) as process:
            self.watch(process)
        self.expect_clean_exit(process)

    def json(self, *arguments: str) -> Any:
        self.run(*arguments, "--json")
        return json.loads((self.folder / "stdout.txt").read_text())

    def expect_clean_exit(self, process: subprocess.Popen[bytes]) -> None:
        is_clean = process.returncode == 0 and "Traceback" not in self.errors
        expect(is_clean, f"{process.args} ended with {process.returncode}. {self.errors}")

    def _expect_none_left(self) -> None:
        deadline = time.monotonic() + EXIT_SECONDS
        while (left := self.processes()) and time.monotonic() < deadline:
            time.sleep(0.1)
        for process in left:
            with suppress(psutil.Error):
                process.kill()
        expect(not left, f"{len(left)} processes were left behind.")
