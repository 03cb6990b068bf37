"""What a user sees while a command runs."""

import os
import pty
import re
import subprocess

from runs import CASCADE, stand_in
from support import run, settings

NOISE = ["[node:123] mca_base_component_repository_open: unable to open", "WARNING: No preset parameters",
         "[0]PETSC ERROR: something"]


def on_terminal(*command):
    ours, theirs = pty.openpty()
    child = subprocess.Popen([str(word) for word in command], stdout=subprocess.DEVNULL, stderr=theirs,
                             env=os.environ | {"TERM": "xterm"})
    os.close(theirs)
    seen = b""
    try:
        while chunk := os.read(ours, 4096):
            seen += chunk
    except OSError:  # Linux's end of a terminal's output
        os.close(ours)
    assert child.wait() == 0
    return seen.decode().replace("\r\n", "\n")


def noisy(scratch):
    return stand_in(scratch, "flow", f"print(*{NOISE!r}, sep='\\n', file=sys.stderr)")


def test_a_terminal_has_one_live_line_with_the_time_left(tmp_path):
    seen = on_terminal(noisy(tmp_path), "optimize", CASCADE, "-o", tmp_path,
                       *settings("optimizer.max_evaluations=3"))
    updates = re.findall(r"\r([^\r\n\x1b]+)\x1b\[K", seen)
    assert any(re.fullmatch(r"baseline: flow, step \d+, .* of 8 orders; about .* left of this solve", update)
               for update in updates)
    assert any(re.fullmatch(r"design 2 of 3: .*; up to \d+ \w+ left", update) for update in updates)
    kept = [line.split("\x1b[K")[-1] for line in seen.split("\n")[:-1]]
    assert [line.split()[0] for line in kept] == ["Minimising", "design", "design", "design", "See"]
    assert not any(line in seen for line in NOISE)


def test_a_pipe_has_plain_lines_and_the_log_has_the_noise(tmp_path):
    seen = run(noisy(tmp_path), "flow", CASCADE, "-o", tmp_path, "-n", 2).stderr
    assert all(line.isprintable() and line.split()[0] in ("flow:", "Wrote", "See")
               for line in seen.split("\n")[:-1])
    assert re.search(r"^flow: step +3 .*; about .* left$", seen, re.MULTILINE)
    log = (tmp_path / "progress.log").read_text()
    assert all(line in log for line in NOISE) and log.replace("\n", "").isprintable()
