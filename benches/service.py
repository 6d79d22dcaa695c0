"""A throwaway `forebay serve` on loopback, for benchmarks and tests."""

import os
import re
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BINARY = Path(os.environ.get("FOREBAY_BIN", ROOT / "target/release/forebay")).resolve()


@dataclass(frozen=True)
class Service:
    url: str
    pid: int

    def peak_memory_mb(self) -> float | None:
        """The most that has been resident so far. None without Linux's /proc."""
        status = Path(f"/proc/{self.pid}/status")
        found = re.search(r"VmHWM:\s*(\d+) kB", status.read_text()) if status.exists() else None
        return int(found[1]) * 1024 / 1e6 if found else None


@contextmanager
def serving(**settings: object) -> Iterator[Service]:
    """On a free port and a new SQLite file. `workers=1` sets FOREBAY_WORKERS, and so on."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("FOREBAY_")}
    environment |= {f"FOREBAY_{name.upper()}": str(value) for name, value in settings.items()}
    # Beside the binary, because the system's temporary folder may be in memory, where storing a job costs too little.
    with tempfile.TemporaryDirectory(dir=BINARY.parent) as folder, Path(folder, "log").open("w+") as log:
        environment.setdefault("FOREBAY_DATABASE", f"sqlite://{folder}/forebay.db")
        command = [str(BINARY), "serve", "--listen", "127.0.0.1:0"]
        with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, stderr=log, text=True) as process:
            try:
                address = re.search(r"http://\S+", process.stdout.readline() if process.stdout else "")
                if address is None:
                    raise RuntimeError(f"forebay serve did not start: {Path(log.name).read_text()}")
                yield Service(address[0], process.pid)
            finally:
                process.kill()
