"""Combines sets of a stock Redis or Valkey in the client, and stores the result under a new key."""

import argparse
import sys
from pathlib import Path
from typing import Any, cast

import anycrc  # type: ignore[import-untyped]
import lzf  # type: ignore[import-not-found]
import redis
from cffi import FFI

ffi = FFI()
ffi.cdef((Path(__file__).resolve().parent.parent / "include/intset_ffi.h").read_text())
NAMES = {"win32": "intset.dll", "darwin": "libintset.dylib"}
lib: Any = ffi.dlopen(NAMES.get(sys.platform, "libintset.so.1"))
OPERATIONS = {"inter": lib.intsetInter, "union": lib.intsetUnion, "diff": lib.intsetDiff}

# A payload is a type, a string, two bytes of RDB version and eight of checksum.
INTSET_TYPE = b"\x0b"
COMPRESSED = 0xC3
CRC = anycrc.Model("CRC64-REDIS")
# Every version wraps an intset in the same way. A server refuses a version that it does not know,
# and Redis's and Valkey's numbers have parted, so write the one in which RESTORE first appeared.
RDB_VERSION = (6).to_bytes(2, "little")


def checksum(data: bytes) -> bytes:
    return int(CRC.calc(data)).to_bytes(8, "little")


def split_length(data: bytes) -> tuple[int, bytes]:
    """Returns the RDB length at the front of `data`, and the rest."""
    if data[0] in (0x80, 0x81):
        end = 5 if data[0] == 0x80 else 9
        return int.from_bytes(data[1:end], "big"), data[end:]
    end = 1 if data[0] < 0x40 else 2
    return int.from_bytes(data[:end], "big") & 0x3FFF, data[end:]


def unwrap(payload: bytes) -> bytes:
    """Returns the blob in the DUMP of an intset."""
    if checksum(payload[:-8]) != payload[-8:]:
        raise ValueError("the payload's checksum is wrong")
    string = payload[1:-10]
    if string[0] != COMPRESSED:
        return split_length(string)[1]
    _, rest = split_length(string[1:])
    size, compressed = split_length(rest)
    return bytes(lzf.decompress(compressed, size))


def wrap(blob: bytes) -> bytes:
    body = INTSET_TYPE + b"\x80" + len(blob).to_bytes(4, "big") + blob + RDB_VERSION
    return body + checksum(body)  # Valkey refuses a checksum of zero.


def make(function: Any, *arguments: object) -> Any:
    """Calls a function that makes a set. The set is freed when nothing refers to it."""
    out = ffi.new("intset **")
    if status := function(*arguments, out):
        raise ValueError(cast(bytes, ffi.string(lib.intsetStrerror(status))).decode())
    return ffi.gc(out[0], lib.intsetFree)


def read(server: redis.Redis, key: str) -> Any:
    payload = server.dump(key)
    if payload and payload.startswith(INTSET_TYPE):
        blob = unwrap(payload)
        return make(lib.intsetFromBlob, blob, len(blob))
    # A set that is large, or was once, or once held a string, is dumped as another type. SMEMBERS
    # reads that, takes a missing key for an empty set, and refuses a key that is not a set.
    members = list(cast("set[bytes]", server.smembers(key)))
    texts, n = [ffi.from_buffer(member) for member in members], len(members)
    values = ffi.new("int64_t[]", n)
    parsed = lib.intsetParseMany(texts, [len(member) for member in members], n, values)
    if parsed < n:
        raise ValueError(f"{members[parsed]!r} is not a 64-bit integer in its plain form")
    return make(lib.intsetFromArray, values, n)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("url", help="such as redis://localhost:6379 or unix:///run/redis.sock")
    parser.add_argument("operation", choices=OPERATIONS)
    parser.add_argument("destination", help="a key that does not exist")
    parser.add_argument("keys", nargs="+")
    arguments = parser.parse_args()
    subject = "the server"
    try:
        server = redis.Redis.from_url(arguments.url)
        if server.exists(arguments.destination):
            sys.exit(f"{arguments.destination}: the key exists")
        sets = []
        for key in arguments.keys:
            subject = key
            sets.append(read(server, key))
        subject = arguments.destination
        result = make(OPERATIONS[arguments.operation], sets, len(sets))
        # A server refuses an empty set, for which it has a missing key. Without REPLACE, RESTORE
        # also refuses a key that another client has made meanwhile.
        if count := lib.intsetLen(result):
            blob = ffi.buffer(result, lib.intsetBlobLen(result))[:]
            server.restore(arguments.destination, 0, wrap(blob))
    except (ValueError, redis.RedisError) as error:
        sys.exit(f"{subject}: {error}")
    print(count)


if __name__ == "__main__":
    main()
