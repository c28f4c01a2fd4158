import subprocess
import sys
import textwrap

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def run():
    """Runs a program in a new interpreter, which must exit cleanly, and returns its words."""

    def run(program):
        text = "from libintset import *\n" + textwrap.dedent(program)
        command = [sys.executable, "-W", "ignore::DeprecationWarning", "-c", text]
        done = subprocess.run(command, capture_output=True, text=True, timeout=120)
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout.split()

    return run
