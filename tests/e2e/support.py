"""What the end-to-end tests share."""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("BLADEROW_BIN", ROOT / "build/bin")).resolve()
SHARED = Path(os.environ.get("BLADEROW_SHARED", ROOT.parent / "shared")).resolve()
CASES = ROOT / "tests/cases"

# One machine needs no network, and probing for one is most of Open MPI's start-up time.
# Tests share the cores, so a rank that waits must not spin.
MPI_ENVIRONMENT = {"OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader", "OMPI_MCA_mpi_yield_when_idle": "1"}


def run(program, *arguments, status=0, ranks=1, cwd=None, timeout=600):
    """Runs a program of BIN (or one given by its full path) and asserts its status, unless that is None."""
    command = [str(word) for word in (BIN / program, *arguments)]
    if ranks > 1:
        as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
        command = ["mpirun", *as_root, "--quiet", "--oversubscribe", "--bind-to", "none",
                   "-n", str(ranks), *command]
    result = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, cwd=cwd,
                            errors="replace", timeout=timeout, env=MPI_ENVIRONMENT | dict(os.environ))
    assert status is None or result.returncode == status, (
        f"{' '.join(command)} ended with {result.returncode}\n{result.stdout}\n{result.stderr[-6000:]}")
    return result


def make_environment():
    """For a make of our own, on the build that is being tested."""
    ours = {name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "MFLAGS"))}
    return ours | {"BUILD": os.path.relpath(BIN.parent, ROOT), "INSTALL_PACKAGES": "no"}


def settings(*assignments):
    """settings("a=1", "b=2") is ["--set", "a=1", "--set", "b=2"]."""
    return [word for assignment in assignments for word in ("--set", assignment)]


def read_summary(path):
    """A summary file, or the summary.json of a run folder."""
    path = Path(path)
    return json.loads((path / "summary.json" if path.is_dir() else path).read_text())


def check_cgns(path):
    """cgnscheck can print errors and still exit with 0, so its output is what counts."""
    result = subprocess.run(["cgnscheck", str(path)], stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                            text=True, errors="replace")
    assert result.returncode == 0 and "checking complete" in result.stdout, result.stdout[-3000:]
    assert not re.search(r"^ERROR|\b[1-9]\d* errors?\b", result.stdout, re.MULTILINE), result.stdout[-3000:]


def shared(name):
    """A file of the shared material; skips the test if it is absent."""
    if not (SHARED / name).exists():
        pytest.skip(f"{name} is not in {SHARED}; set BLADEROW_SHARED")
    return SHARED / name


def inspect(path, *options):
    return json.loads(run("bladerow", "inspect", path, "--json", *options).stdout)
