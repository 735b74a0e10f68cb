"""Three ranks on three hosts, which are network namespaces, joined by a bridge in a fourth."""

import os
import signal
import subprocess
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.network

TIMEOUT = 6
SUBNET = "10.0.0"  # no link leads out of the namespaces
HOSTS = [f"{SUBNET}.{number}" for number in (1, 2, 3)]
SETTINGS = ["model.topics=9", "train.warmup=20", "train.threads=1", "train.checkpoint_every=5"]


class Cluster:
    def __init__(self, shell):
        self.shell = shell
        self.prefix = f"ldatrain-{os.getpid()}-"

    def ip(self, host, command):
        subprocess.run(["ip", "-n", self.prefix + host, *command.split()], check=True)

    def connect(self):
        for name in ("switch", *HOSTS):
            subprocess.run(["ip", "netns", "add", self.prefix + name], check=True)
        self.ip("switch", "link add br0 up type bridge")
        for port, host in enumerate(HOSTS):
            peer = f"peer name eth0 netns {self.prefix}{host}"
            self.ip("switch", f"link add port{port} up master br0 type veth {peer}")
            self.ip(host, f"address add {host}/24 dev eth0")
            self.ip(host, "link set eth0 up")
            self.ip(host, "link set lo up")
        # It stands for ssh. Open MPI tells hosts apart by their names.
        self.shell.write(
            "enter",
            '#!/bin/sh\nhost=$1\nshift\nexec ip netns exec "' + self.prefix + '$host" '
            'unshare --uts sh -c "hostname node${host##*.}; $*"\n',
        )
        (self.shell.folder / "enter").chmod(0o755)

    def processes(self, host):
        listing = subprocess.run(["ip", "netns", "pids", self.prefix + host], capture_output=True)
        return list(map(int, listing.stdout.split()))

    def ranks(self):
        found = []
        for host in HOSTS:
            for pid in self.processes(host):
                try:
                    if Path(f"/proc/{pid}/comm").read_text() == "ldatrain-mpi\n":
                        found.append(pid)
                except OSError:
                    continue  # it has just ended
        return found

    def remove(self):
        for name in (*HOSTS, "switch"):
            for pid in self.processes(name):
                subprocess.run(["kill", "-KILL", str(pid)], capture_output=True)
            subprocess.run(["ip", "netns", "delete", self.prefix + name], capture_output=True)

    def start(self, iterations):
        enter = self.shell.folder / "enter"
        command = ["mpirun", "--allow-run-as-root", "--host", ",".join(HOSTS), "--bind-to", "none"]
        command += ["-x", f"LDATRAIN_RANK_TIMEOUT={TIMEOUT}"]
        settings = {"plm_rsh_agent": enter, "pml": "ob1", "btl": "self,tcp"}
        for name, value in (settings | {"mpi_yield_when_idle": 1}).items():
            command += ["--mca", name, str(value)]
        command += self.shell.command("ldatrain-mpi", *flags(iterations, "out"))
        with (self.shell.folder / "log").open("w") as log:
            return subprocess.Popen(
                [enter, HOSTS[0], "exec", *command], cwd=self.shell.folder, stdout=log, stderr=log
            )


def flags(iterations, out):
    settings = [*SETTINGS, f"train.iterations={iterations}"]
    return ["-i", "themes.txt", "-o", out, "--resume", *(f"--set={s}" for s in settings)]


@pytest.fixture
def cluster(shell):
    made = Cluster(shell)
    try:
        made.connect()
        yield made
    finally:
        made.remove()


def check_against_one_process(shell, cluster, iterations):
    assert cluster.start(iterations).wait(timeout=300) == 0, shell.read("log")
    shell.run("ldatrain", *flags(iterations, "alone"))
    assert shell.results() == shell.results("alone")


def test_three_hosts_give_the_bytes_of_one_process(shell, cluster):
    check_against_one_process(shell, cluster, 104)


@pytest.mark.parametrize("failure", ["killed rank", "cut link"])
def test_a_failure_ends_every_rank_and_the_job_resumes(shell, cluster, failure):
    job = cluster.start(10**8)
    while not (shell.folder / "out/checkpoint.bin").exists():
        assert job.poll() is None, shell.read("log")
        time.sleep(0.01)
    assert len(cluster.ranks()) == 3
    if failure == "killed rank":
        os.kill(cluster.ranks()[2], signal.SIGKILL)
    else:
        cluster.ip("switch", "link set port2 down")
    deadline = time.monotonic() + TIMEOUT + 5
    while cluster.ranks():
        assert time.monotonic() < deadline, shell.read("log")
        time.sleep(0.1)
    if failure == "cut link":
        assert f"no answer from rank 2 for {TIMEOUT} s" in shell.read("log")
        cluster.ip("switch", "link set port2 up")  # mpirun waits for its daemon there
    assert job.wait(timeout=60) != 0

    refusal = shell.run("ldatrain", *flags(1, "out"), status=2).stderr
    check_against_one_process(shell, cluster, int(refusal.split("it has ")[1].split()[0]) + 104)
    assert "resuming after" in shell.read("log")
