"""The commands that the README and the tutorial show, on meshes of a few hundred cells; and the links."""

import re
import shlex
import subprocess

from support import BIN, ROOT, make_environment, read_summary

SMALL = shlex.join(word for setting in (
    "mesh.passage_cells=300", "mesh.span_cells=4", "mesh.wall_spacing=0.0008", "optimizer.max_evaluations=2",
    "mesh.growth=1.5", "sweep.points=2", "sweep.to=110000") for word in ("--set", setting))

# `make test` is what runs this. Each command on a case gets the small mesh behind its own words.
PRELUDE = f"""set -e
make() {{ [ "$1" = test ] || command make -s -C {shlex.quote(str(ROOT))} "$@"; }}
bladerow() {{ if [ "$1" = init ]; then command bladerow "$@"; else command bladerow "$@" {SMALL}; fi; }}
"""


def follow(page, folder, programs):
    blocks = re.findall(r"^```sh\n(.*?)^```", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)
    environment = make_environment()
    environment |= {"HOME": str(folder), "PATH": f"{programs}:{environment['PATH']}",
                    "DEMO_OPTIONS": f"-o {shlex.quote(str(folder / 'demo'))} {SMALL}"}
    result = subprocess.run(["bash", "-c", PRELUDE + "".join(blocks)], cwd=folder, env=environment,
                            capture_output=True, text=True)
    assert result.returncode == 0, result.stderr[-3000:]


def test_the_readme(tmp_path):
    follow("README.md", tmp_path, tmp_path / ".local/bin")
    for folder, command in (("demo", "optimize"), ("runs/fan", "sweep"), ("runs/vane", "optimize")):
        assert read_summary(tmp_path / folder)["command"] == command
        assert (tmp_path / folder / "report.html").exists()


def test_the_tutorial(tmp_path):
    follow("docs/tutorial.md", tmp_path, BIN)
    search, after = read_summary(tmp_path / "runs/stage"), read_summary(tmp_path / "runs/after")
    assert abs(after["functions"]["efficiency"] - search["best"]["efficiency"]) < 1e-3
    assert (tmp_path / "runs/stage/best/rotor.hub.csv").exists()
    shown = re.search(r"```yaml\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.DOTALL)[1]
    assert shown in re.sub(r" *#.*", "", (tmp_path / "stage.yaml").read_text())


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / name if name else page
            assert target.exists(), f"{page.name}: {name}"
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE) if anchor else []
            anchors = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
            assert not anchor or anchor in anchors, f"{page.name}: {name}#{anchor}"
