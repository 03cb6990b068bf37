"""make install and make uninstall, the man pages and the completion."""

import re
import subprocess

import pytest
from support import ROOT, make_environment, read_summary, run, settings

PROGRAMS = ["bladerow", "bladerow-geom", "bladerow-flow", "bladerow-adjoint", "bladerow-meshdef"]


def make(*words):
    subprocess.run(["make", "-s", *words], cwd=ROOT, env=make_environment(), check=True)


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """An installation that has been moved since."""
    scratch = tmp_path_factory.mktemp("installed")
    make("install", f"DESTDIR={scratch}/stage", "PREFIX=/my tools")
    return (scratch / "stage/my tools").rename(scratch / "moved")


def test_it_runs_from_a_link_with_nothing_of_the_checkout(prefix, tmp_path):
    (tmp_path / "bladerow").symlink_to(prefix / "bin/bladerow")
    run(tmp_path / "bladerow", "init", "cascade", cwd=tmp_path)
    run(tmp_path / "bladerow", "optimize", "cascade.yaml",
        *settings("mesh.passage_cells=500", "optimizer.max_evaluations=2"), cwd=tmp_path)
    assert read_summary(tmp_path / "runs/cascade")["evaluations"] == 2
    log = (tmp_path / "runs/cascade/commands.log").read_text()
    assert all(line.startswith(f"{prefix}/bin/") for line in log.splitlines())


@pytest.mark.parametrize("program", PROGRAMS)
def test_the_man_page_has_every_option_and_an_example(prefix, program):
    page = (prefix / f"share/man/man1/{program}.1").read_text()
    plain = re.sub(r"\\f.|\\[,/]", "", page).replace("\\-", "-")
    options = re.findall(r"^  (?:-\w, )?(--[a-z]+)", run(program, "--help").stdout, re.MULTILINE)
    assert len(options) > 6 and all(option in plain.split(".SH OPTIONS")[1] for option in options)
    assert f"$ {program} " in plain.split(".SH EXAMPLES")[1]


@pytest.mark.parametrize("line, expected", [
    ("bladerow in", "init inspect"),
    ("bladerow init c", "cascade compressor-rotor"),
    ("bladerow check a.yaml --var", "--variables --variable"),
    ("bladerow flow a.yaml --var", ""),
    ("bladerow check a.yaml --of b", "boundary"),
    ("bladerow flow a", ""),
    ("bladerow-flow --m", "--mesh"),
])
def test_bash_completes_commands_kinds_and_options(prefix, line, expected):
    script = ('source "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); complete -p "${1##*/}" >&2 && '
              '_bladerow "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}" && echo "${COMPREPLY[@]}"')
    program, *words = line.split()
    result = run("/bin/bash", "-c", script, "bash", prefix / "share/bash-completion/completions" / program,
                 prefix / "bin" / program, *words)
    assert result.stdout.split() == expected.split()


def test_uninstall_removes_only_ours(tmp_path):
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/bladerow-mine").touch()
    make("install", f"PREFIX={tmp_path}")
    assert (tmp_path / "share/bladerow/bladerow.schema.json").read_text() == run("bladerow", "schema").stdout
    make("uninstall", f"PREFIX={tmp_path}")
    assert [path.name for path in tmp_path.rglob("*") if not path.is_dir()] == ["bladerow-mine"]
