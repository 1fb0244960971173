"""A file system without sync or locks serves, and one that loses data is an error."""

import errno
import os
import platform
import shlex
import subprocess

import pytest
from seccomp import ALLOW, FAIL, JUMP_IF_EQUAL, LOAD, RETURN, install

pytestmark = pytest.mark.skipif(platform.system() != "Linux", reason="needs seccomp")

#: fsync and fdatasync
SYNC = {"x86_64": [74, 75], "aarch64": [82, 83]}
FLOCK = {"x86_64": [73], "aarch64": [32]}
SETUP = "muon_pair --sqrt-s 100 --precision 0.02"
EVERY_KIND_OF_FILE = [
    f"generate {SETUP} --events 20000 --weighted --grids grids.json --checkpoint-every 0 -o a.lhe.gz",
    "merge a.lhe.gz -o b.lhe",
    f"xsec {SETUP} -o c.csv",
    "diagrams muon_pair -o d.svg",
]


def start(line, folder, calls=None, error=0):
    """The command, for which these system calls fail with this error."""
    rules = [(LOAD, 0, 0, 0)]
    for call in calls[platform.machine()] if calls else []:
        rules += [(JUMP_IF_EQUAL, 0, 1, call), (RETURN, 0, 0, FAIL + error)]
    folder.mkdir(exist_ok=True)
    return subprocess.Popen(
        [os.path.abspath(os.environ["WEYLAMP"]), *shlex.split(line)],
        cwd=folder,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: install([*rules, (RETURN, 0, 0, ALLOW)]),  # noqa: PLW1509 (the tests start no threads)
    )


def finish(job):
    _, said = job.communicate()
    assert job.returncode == 0, said


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    ("calls", "error"),
    [(SYNC, errno.EINVAL), (SYNC, errno.ENOTSUP), (SYNC, errno.ENOSYS), (FLOCK, errno.ENOLCK), (FLOCK, errno.ENOSYS)],
)
def test_a_call_that_is_not_there_changes_no_file(tmp_path, calls, error):
    for line in EVERY_KIND_OF_FILE:
        finish(start(line, tmp_path / "disk"))
        finish(start(line, tmp_path / "share", calls, error))
    assert contents(tmp_path / "share") == contents(tmp_path / "disk")


@pytest.mark.parametrize("error", [errno.EIO, errno.ENOSPC, errno.EDQUOT])
@pytest.mark.parametrize("line", [f"generate {SETUP} --events 5 -o x.lhe", f"xsec {SETUP} -o x.json"])
def test_data_that_does_not_reach_the_disk_is_an_error(tmp_path, line, error):
    name = line.split()[-1]
    (tmp_path / name).write_text("earlier")
    job = start(f"{line} --force", tmp_path, SYNC, error)
    assert os.strerror(error) in job.communicate()[1]
    assert job.returncode == 1
    assert contents(tmp_path) == {name: b"earlier"}


def test_jobs_share_new_grids_without_locks(tmp_path):
    line = f"xsec {SETUP} --grids grids.json"
    finish(start(line, tmp_path / "disk"))
    for job in [start(f"{line} --job {job}/24", tmp_path / "share", FLOCK, errno.ENOLCK) for job in range(24)]:
        finish(job)
    assert contents(tmp_path / "share") == contents(tmp_path / "disk")
