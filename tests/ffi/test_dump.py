"""examples/dump.py, on the real server that INTSET_REDIS names."""

import os
import random
import struct
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import dump
import pytest
import redis
from launch import Program, launch

Combine = Callable[..., str]


@pytest.fixture(scope="module")
def url() -> Iterator[str]:
    with launch(Program(Path(os.environ["INTSET_REDIS"]))) as process:
        process.connect().close()
        yield f"unix://{process.folder}/socket"


@pytest.fixture
def server(url: str) -> Iterator[Any]:
    with redis.Redis.from_url(url) as client:
        client.flushall()
        client.config_resetstat()
        client.config_set("set-max-intset-entries", 512)
        client.config_set("rdbcompression", "yes")
        yield client


@pytest.fixture
def combine(
    url: str, server: Any, monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]
) -> Combine:
    """Runs the example, and returns what it printed or its error. Only "out" may be new."""

    def run(operation: str, *keys: str) -> str:
        keys_before = server.keys("*")
        before = {key: server.execute_command("DEBUG DIGEST-VALUE", key) for key in keys_before}
        monkeypatch.setattr(sys, "argv", ["dump.py", url, operation, "out", *keys])
        try:
            dump.main()
            answer = capsys.readouterr().out.strip()
        except SystemExit as stop:
            answer = f"error: {stop.code}"
        assert set(server.keys("*")) - {b"out"} == set(before) - {b"out"}
        assert before == {key: server.execute_command("DEBUG DIGEST-VALUE", key) for key in before}
        return answer

    return run


def members(server: Any, key: str) -> set[int]:
    return {int(member) for member in server.smembers(key)}


def is_compressed(server: Any, key: str) -> bool:
    return bool(server.dump(key)[1] == 0xC3)


# Between them, the sizes give a payload each form of length below 4 GiB.
@pytest.mark.parametrize("size", [3, 300, 9000])
@pytest.mark.parametrize("bits", [16, 32, 64])
@pytest.mark.parametrize("operation", ["inter", "union", "diff"])
def test_it_agrees_with_the_server(
    server: Any, combine: Combine, operation: str, bits: int, size: int
) -> None:
    server.config_set("set-max-intset-entries", 10000)
    server.config_set("rdbcompression", "no")
    draw = random.Random(size)
    values = sorted({draw.getrandbits(bits) - 2 ** (bits - 1) for _ in range(size)})
    server.sadd("a", *values[:-1])
    server.sadd("b", *values[1::2], 2**63 - 1)
    count = server.execute_command(f"S{operation}STORE", "expected", "a", "b")
    assert count > 0
    assert combine(operation, "a", "b") == str(count)
    assert "cmdstat_smembers" not in server.info("commandstats")
    assert members(server, "out") == members(server, "expected")


@pytest.mark.parametrize("size", [6, 500, 9000])
def test_timestamps_come_compressed(server: Any, combine: Combine, size: int) -> None:
    server.config_set("set-max-intset-entries", 10000)
    times = [1_700_000_000_000 + second for second in range(size)]
    server.sadd("a", *times)
    server.sadd("b", -5, times[0])
    assert is_compressed(server, "a") and not is_compressed(server, "b")
    assert combine("union", "a", "b") == str(size + 1)
    assert "cmdstat_smembers" not in server.info("commandstats")
    assert members(server, "out") == {-5, *times}


def test_sets_of_other_types_and_a_result_past_the_limit(server: Any, combine: Combine) -> None:
    server.sadd("large", *range(1000))
    server.sadd("once large", *range(-600, 0))
    server.srem("once large", *range(-599, 0))
    server.sadd("once a string", "x", -(2**63), 2**63 - 1)
    server.srem("once a string", "x")
    keys = ["large", "once large", "once a string"]
    assert all(server.dump(key)[:1] != dump.INTSET_TYPE for key in keys)
    assert combine("union", *keys) == "1003"
    assert members(server, "out") == {*range(1000), -600, -(2**63), 2**63 - 1}


@pytest.mark.parametrize("text", ["abc", "007", "+1", "-0", " 1", "", str(2**63)])
def test_a_member_that_is_no_integer(server: Any, combine: Combine, text: str) -> None:
    server.sadd("a", 1, text)
    message = f"error: a: {text.encode()!r} is not a 64-bit integer in its plain form"
    assert combine("union", "a") == message
    assert not server.exists("out")


def test_a_key_that_is_no_set(server: Any, combine: Combine) -> None:
    server.rpush("a", 1)
    assert combine("union", "a").startswith("error: a: WRONGTYPE")
    assert not server.exists("out")


def test_a_missing_key_and_an_empty_result(server: Any, combine: Combine) -> None:
    server.sadd("a", 1, 2)
    assert combine("inter", "a", "missing") == "0"
    assert not server.exists("out")
    assert combine("diff", "a", "missing") == "2"
    assert members(server, "out") == {1, 2}


@pytest.mark.parametrize("operation", ["union", "inter"])
def test_a_destination_that_exists(server: Any, combine: Combine, operation: str) -> None:
    server.sadd("a", 1)
    server.set("out", "precious")
    assert combine(operation, "a", "missing") == "error: out: the key exists"


def test_a_destination_that_appears_meanwhile(
    server: Any, combine: Combine, monkeypatch: pytest.MonkeyPatch
) -> None:
    wrap = dump.wrap
    monkeypatch.setattr(dump, "wrap", lambda blob: server.set("out", "precious") and wrap(blob))
    server.sadd("a", 1)
    assert combine("union", "a").startswith("error: out: BUSYKEY")
    assert server.get("out") == b"precious"


def test_members_out_of_order(server: Any, combine: Combine) -> None:
    try:
        server.restore("a", 0, dump.wrap(struct.pack("<IIhhh", 2, 3, 3, 1, 2)))
    except redis.ResponseError:
        pytest.skip("this server refuses such a set itself")
    assert combine("union", "a") == "error: a: the members are unsorted or repeated"
    assert not server.exists("out")


def test_a_damaged_payload(server: Any) -> None:
    server.sadd("a", 1, 2)
    payload = bytearray(server.dump("a"))
    payload[-12] += 1  # The members still ascend.
    with pytest.raises(ValueError, match="checksum"):
        dump.unwrap(bytes(payload))


@pytest.mark.parametrize("version", [6, 12, 80])
def test_it_reads_any_rdb_version(server: Any, version: int) -> None:
    server.sadd("a", 7)
    body = server.dump("a")[:-10] + version.to_bytes(2, "little")
    assert dump.unwrap(body + dump.checksum(body)) == struct.pack("<IIh", 2, 1, 7)
