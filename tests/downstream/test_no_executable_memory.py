"""Where the system refuses executable memory, a compiled line gives the same numbers."""

import errno
import json
import os
import platform
import subprocess

import pytest
from seccomp import ALLOW, FAIL, JUMP_IF_EQUAL, JUMP_IF_SET, LOAD, RETURN, install

MPROTECT = {"x86_64": 10, "aarch64": 226}
PROT_EXEC = 4


def refuse_executable_memory():
    """Makes mprotect with PROT_EXEC fail in this process, as a hardened service does."""
    rules = [
        (LOAD, 0, 0, 0),
        (JUMP_IF_EQUAL, 0, 3, MPROTECT[platform.machine()]),
        (LOAD, 0, 0, 32),
        (JUMP_IF_SET, 0, 1, PROT_EXEC),
        (RETURN, 0, 0, FAIL + errno.EACCES),
        (RETURN, 0, 0, ALLOW),
    ]
    install(rules)


@pytest.mark.skipif(platform.system() != "Linux", reason="needs seccomp")
def test_the_interpreter_takes_over():
    line = [os.environ["WEYLAMP"], "xsec", "e- e+ > ta- ta+", "--sqrt-s", "91.2", "--json"]
    native = json.loads(subprocess.check_output(line))
    refused = json.loads(subprocess.check_output(line, preexec_fn=refuse_executable_memory))
    assert refused["sigma_fb"] == native["sigma_fb"]
    assert "refuses executable memory" in refused["notes"][0]
    assert native["notes"] == []
