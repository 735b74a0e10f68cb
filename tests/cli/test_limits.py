"""The limits of the process's own cgroup, in a private copy of the cgroups' files."""

import re
import subprocess
from pathlib import Path

import pytest

PRIVATE_MOUNTS = ["unshare", "--map-root-user", "--mount"]


def own_memory_group():
    """Where its hierarchy is mounted, its own folder, and the name of the limit's file there."""
    groups = dict(line.split(":", 2)[1:] for line in Path("/proc/self/cgroup").read_text().split())
    name, kind, file = "memory", "cgroup .*memory", "memory.limit_in_bytes"
    if name not in groups:
        name, kind, file = "", "cgroup2 ", "memory.max"
    mounts = Path("/proc/self/mountinfo").read_text()
    if not (mount := re.search(rf"^(?:\S+ ){{3}}(\S+) (\S+) .* - {kind}", mounts, re.M)):
        pytest.skip("no cgroups are mounted")
    return mount[2], Path(mount[2], Path(groups[name]).relative_to(mount[1])), file


def run_limited(shell, limit, *command):
    if subprocess.run([*PRIVATE_MOUNTS, "true"], capture_output=True).returncode != 0:
        pytest.skip("no mount namespace can be made")
    script = 'mount -t tmpfs none "$1" && mkdir -p "$2" && echo "$4" >"$2/$3" && shift 4 && "$@"'
    arguments = map(str, [*own_memory_group(), limit, *shell.command(*command)])
    return subprocess.run(
        [*PRIVATE_MOUNTS, "sh", "-c", script, "sh", *arguments],
        cwd=shell.folder,
        capture_output=True,
        text=True,
    )


@pytest.mark.parametrize(
    "command",
    [
        "ldatrain -i big.uci -o out --set train.iterations=2",
        "ldatrain-mallet train-topics --input big.mallet --num-topics 300",
    ],
)
def test_a_job_that_is_too_large_for_its_cgroup_is_refused_with_its_estimate(shell, command):
    shell.write("big.uci", "1\n2\n2\n1 1 8000000\n1 2 8000000\n")
    shell.write("big.svm", "a red:8000000 fox:8000000\n")
    shell.mallet("import-svmlight", "--input", "big.svm", "--output", "big.mallet")
    done = run_limited(shell, 10**8, *command.split())
    assert done.returncode == 2, done.stderr
    assert re.search(
        r"needs about 0\.[2-9] GB of memory, but the limit here is 0\.1 GB", done.stderr
    )
