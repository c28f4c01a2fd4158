"""Starts a server that the user built, in an empty folder and on a Unix socket."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

Command = list[object]


def encode(commands: Iterable[Command]) -> bytes:
    parts = []
    for command in commands:
        words = [word if isinstance(word, bytes) else str(word).encode() for word in command]
        parts += [b"*%d\r\n" % len(words), *(b"$%d\r\n%s\r\n" % (len(w), w) for w in words)]
    return b"".join(parts)


@dataclass
class Program:
    """A server, and what to add to its environment."""

    path: Path
    settings: dict[str, str] = field(default_factory=dict)

    def using(self, **settings: str) -> "Program":
        return Program(self.path, self.settings | settings)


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
def launch(program: Program, *options: object, configuration: str = "") -> Iterator[Server]:
    with tempfile.TemporaryDirectory() as name, (Path(name) / "log").open("w") as log:
        command = [str(program.path.absolute()), *filter(None, [configuration])]
        command += ["--bind", "127.0.0.1", "--port", "0", "--save", ""]
        command += ["--unixsocket", "socket", "--enable-debug-command", "local", *map(str, options)]
        settings = os.environ | program.settings
        process = subprocess.Popen(command, cwd=name, env=settings, stdout=log, stderr=log)
        try:
            yield Server(Path(name), process)
        finally:
            process.kill()
            process.wait()


def stock_and_ours(stock: str, ours: str) -> tuple[Program, Program]:
    """The servers that make's STOCK and OURS name. With no STOCK, OURS plays that part too."""
    for text in (stock or ours, ours):
        if not (Path(text).is_file() and os.access(text, os.X_OK)):
            sys.exit(f"'{text}' is no program. Give OURS=path, and maybe STOCK=path: your servers.")
    reference = Program(Path(stock)) if stock else Program(Path(ours), {"INTSET_COMMANDS": "off"})
    return reference, Program(Path(ours), {"INTSET_SSCAN": "whole"})
