"""Starts a server that the user built, in an empty folder and on a Unix socket."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

Command = list[object]


def encode(commands: Iterable[Command]) -> bytes:
    parts = []
    for command in commands:
        words = [word if isinstance(word, bytes) else str(word).encode() for word in command]
        parts += [b"*%d\r\n" % len(words), *(b"$%d\r\n%s\r\n" % (len(w), w) for w in words)]
    return b"".join(parts)


@dataclass
class Server:
    folder: Path
    process: "subprocess.Popen[bytes]"

    def connect(self) -> socket.socket:
        connection = socket.socket(socket.AF_UNIX)
        deadline = time.monotonic() + 60
        while connection.connect_ex(str(self.folder / "socket")) != 0:
            if self.process.poll() is not None or time.monotonic() > deadline:
                sys.exit(f"{self.process.args!r} does not answer:\n{self.log()[-3000:]}")
            time.sleep(0.02)
        return connection

    def log(self) -> str:
        return (self.folder / "log").read_text(errors="replace")


@contextmanager
def launch(binary: Path, *options: object) -> Iterator[Server]:
    with tempfile.TemporaryDirectory() as name, (Path(name) / "log").open("w") as log:
        command = [str(binary.absolute()), "--bind", "127.0.0.1", "--port", "0", "--save", ""]
        command += ["--unixsocket", "socket", "--enable-debug-command", "local", *map(str, options)]
        process = subprocess.Popen(command, cwd=name, stdout=log, stderr=log)
        try:
            yield Server(Path(name), process)
        finally:
            process.kill()
            process.wait()


def server_binary(text: str) -> Path:
    """An argument that names a server."""
    if not (Path(text).is_file() and os.access(text, os.X_OK)):
        sys.exit(f"'{text}' is no program. Give STOCK=path OURS=path: two servers that you built.")
    return Path(text)
