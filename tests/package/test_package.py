"""The Debian package, and an installation from a clone. They take several builds: make test-package."""

import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
NOBODY = 65534
SMALL = ["--set", "mesh.passage_cells=600", "--set", "optimizer.max_evaluations=4"]


def call(*words, **options):
    result = subprocess.run([str(word) for word in words], capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout[-2000:] + result.stderr[-3000:]
    return result.stdout


@pytest.fixture
def scratch():
    """One that another user can enter, which pytest's is not."""
    with tempfile.TemporaryDirectory() as name:
        os.chmod(name, 0o755)
        yield Path(name)


def as_user(scratch, programs, *words, **variables):
    """With a bare environment; under root, as nobody."""
    home = scratch / "home"
    home.mkdir(exist_ok=True)
    home.chmod(0o777)
    user = {"user": NOBODY, "group": NOBODY, "extra_groups": []} if os.geteuid() == 0 else {}
    return call(*words, cwd=home, env={"PATH": f"{programs}:/usr/bin:/bin", "HOME": str(home), **variables},
                **user)


def optimise(scratch, programs):
    as_user(scratch, programs, "bladerow", "init", "cascade")
    as_user(scratch, programs, "bladerow", "optimize", "cascade.yaml", "-n", 2, *SMALL)
    folder = scratch / "home/runs/cascade"
    summary = json.loads((folder / "summary.json").read_text())
    assert summary["best"]["loss"] < summary["baseline"]["loss"]
    assert (folder / "report.html").stat().st_uid != 0
    return summary


@pytest.fixture
def unpacked(scratch):
    call("dpkg-deb", "--extract", os.environ["BLADEROW_DEB"], scratch / "root")
    return scratch / "root/usr/bin"


def test_apt_can_meet_the_packages_needs():
    plan = call("apt-get", "install", "--simulate", "--reinstall", os.environ["BLADEROW_DEB"])
    assert "Inst bladerow" in plan


def test_the_package_optimises_and_agrees_with_itself_without_avx(scratch, unpacked):
    summary = optimise(scratch, unpacked)
    old = ["qemu-x86_64", "-cpu", "qemu64"]
    for program, *words in (
            ["bladerow-geom", "cascade.yaml", *SMALL, "-o", "mesh.cgns"],
            ["bladerow-flow", "cascade.yaml", "-m", "mesh.cgns", "-o", "flow.cgns", "--summary", "old.json"],
            ["bladerow-adjoint", "cascade.yaml", "--flow", "flow.cgns", "-f", "loss", "-o", "adjoint.cgns"],
            ["bladerow-meshdef", "--transpose", "-m", "mesh.cgns", "--sensitivity", "adjoint.cgns",
             "-o", "walls.cgns"],
            ["bladerow", "report", "runs/cascade"]):
        started = as_user(scratch, unpacked, *old, unpacked / program, *words, LD_SHOW_AUXV="1")
        assert "x86-64-v3" not in started
    loss = json.loads((scratch / "home/old.json").read_text())["functions"]["loss"]
    assert loss == pytest.approx(summary["baseline"]["loss"], rel=1e-5)


@pytest.mark.skipif(" avx2 " not in Path("/proc/cpuinfo").read_text(), reason="this processor has no AVX2")
@pytest.mark.parametrize("solver", ["bladerow-flow", "bladerow-adjoint"])
def test_the_solvers_use_avx2_where_it_exists(scratch, unpacked, solver):
    """The loader names each program that it starts."""
    faster = f"lib/bladerow/x86-64-v3/{solver}"
    assert faster in as_user(scratch, unpacked, solver, "--version", LD_SHOW_AUXV="1")
    assert faster not in as_user(scratch, unpacked, solver, "--version", LD_SHOW_AUXV="1",
                                 GLIBC_TUNABLES="glibc.cpu.hwcaps=-AVX2")
    assert "%ymm" in call("objdump", "--disassemble", unpacked.parent / faster)


def test_a_clone_installs_and_is_then_not_needed(scratch):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}
    call("git", "clone", ROOT.as_uri(), scratch / "clone")
    call("make", "install", f"PREFIX={scratch}/prefix", cwd=scratch / "clone", env=environment)
    shutil.rmtree(scratch / "clone")
    optimise(scratch, scratch / "prefix/bin")
