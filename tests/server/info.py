"""INFO libintset, and the forms of INFO that stay the host's."""

import re
import tempfile

from client import Client, Difference
from launch import Command, Program, launch

HEAD = rb"# Libintset\r\nlibintset_version:[\d.]+\r\n"
HEAD += rb"libintset_backend:\w+\r\nlibintset_sscan:whole\r\n"


def expect(what: str, expected: object, actual: object) -> None:
    if actual != expected:
        raise Difference(f"{what}: expected {expected!r}, got {actual!r}")


def counts(ours: Program) -> None:
    with launch(
        ours, "--rename-command", "INFO", "TELL", "--rename-command", "SINTER", "BOTH"
    ) as s:
        client = Client(s, ["SADD", "a", 1], ["SET", "text", "x"])
        client.run(["BOTH", "a", "a"], ["EVAL", "redis.call('BOTH', 'a', 'none')", 0])
        client.run(["BOTH", "a", "text"], ["SUNION", "a", "none"], ["SUNION", "a", "none", "text"])
        client.run(["CONFIG", "RESETSTAT"])
        lines = b"libintset_sinter:library=2,host=1\r\nlibintset_sunion:library=1,host=1\r\n"
        lines += b"libintset_sadd:library=0,host=1\r\n"
        for protocol, kind, start in [(2, "$", b""), (3, "=", b"txt:")]:
            reply = client.run(["HELLO", protocol], ["TELL", "LibINTSET"])[1]
            expect(
                "the section",
                (kind, start + b"HEAD" + lines),
                (reply[0], re.sub(HEAD, b"HEAD", reply[1])),
            )
        # Redis 8 lets a client that has just called a renamed command repeat it by its old name.
        expect("the old name", "-", Client(s).run(["INFO", "libintset"])[0][0])


def names(ours: Program) -> None:
    """Clients read the section into a dictionary, so no name may come twice."""
    with launch(ours.using(INTSET_SSCAN="paged", INTSET_COMMANDS="show")) as server:
        client = Client(server, ["SSCAN", "a", 0])
        commands = re.findall(r"libintset runs (\w+)", server.log())
        client.run(*([name, *["1"] * words] for name in commands for words in (1, 2, 3)))
        found = re.findall(rb"(?m)^(\w+):", client.ask("INFO", "libintset"))
        expect("how many different names", 3 + len(commands), len(set(found)))
        expect("SSCAN's mode", "paged", client.info("libintset")["libintset_sscan"])
        expect("SSCAN's counter", True, b"libintset_sscan_calls" in found)


def answers(program: Program) -> list[object]:
    """The replies that must be stock's. Of a section with figures, only its names can be."""
    with launch(program) as server:
        client = Client(server, ["SADD", "a", 1, 2, 3, 4])
        forms: list[list[object]] = [[], ["all"], ["everything"], ["libintset", "server"]]
        forms += [["libintset", "libintset"], ["libintset_"], [b"libintset\0"]]
        texts = [client.ask("INFO", *form) for form in forms]
        seen: list[object] = [re.findall(rb"(?im)^#.*|libintset", text) for text in texts]
        denied: list[Command] = [["ACL", "SETUSER", "u", "on", "nopass", "+@all", "-@dangerous"]]
        denied += [["AUTH", "u", "x"], ["INFO", "libintset"]]
        seen += client.run(["INFO", "keyspace"], *denied)
    with (
        tempfile.NamedTemporaryFile(suffix=".conf") as file,
        launch(program, "--sentinel", configuration=file.name) as sentinel,
    ):
        return [*seen, *Client(sentinel).run(["INFO", "libintset"])]


def section(stock: Program, ours: Program) -> None:
    counts(ours)
    names(ours)
    expect("other forms, ACLs and Sentinel", answers(stock), answers(ours))
    with launch(ours.using(INTSET_COMMANDS="off")) as server:
        expect("with the commands off", b"", Client(server).ask("INFO", "libintset"))
