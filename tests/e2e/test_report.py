"""report.html, and the CGNS files in ParaView's reader."""

import csv
import json
import shutil

import foreign
import grids
import h5py
import matplotlib.image
import numpy as np
import pytest
from pages import METAL, UNDEFINED, Panel, chromium, figures, lay_out, number, sections, table
from runs import CASCADE, HUB_RADIUS, STAGE, stand_in
from support import read_summary, run, settings
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOCGNSReader import vtkCGNSReader

AWKWARD = "<b>it's & \"50%s\" <script>.yaml"
PROBLEM = settings("optimizer.max_evaluations=4", "constraints=[{function: mass_flow, min: 4}]",
                   "design.rotor_hub.bounds=[-0.0001, 0.001]")


def lines(path):
    with open(path) as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def stage(tmp_path_factory):
    """An optimisation, with a copy of the report as each flow found it."""
    scratch = tmp_path_factory.mktemp("stage")
    page = str(scratch / "run/report.html")
    driver = stand_in(scratch, "flow", f"import shutil, time\nif os.path.exists({page!r}): "
                      f"shutil.copy({page!r}, {str(scratch)!r} + f'/{{time.time_ns()}}.html')")
    run(driver, "optimize", shutil.copy(STAGE, scratch / AWKWARD), "-o", scratch / "run", *PROBLEM)
    return scratch / "run"


@pytest.fixture
def copy(stage, tmp_path):
    return shutil.copytree(stage, tmp_path / "copy")


@pytest.fixture(scope="module")
def cascade(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cascade")
    run("bladerow", "adjoint", CASCADE, "-o", folder)
    run("bladerow", "check", CASCADE, "-o", folder, "--variables", 1, "--steps")
    run("bladerow", "sweep", CASCADE, "-o", folder, *settings("sweep.points=3"))
    return folder


@pytest.mark.parametrize("name", ["stage", "cascade"])
def test_chromium_shows_it_offline_with_no_text_over_another(name, request, tmp_path):
    found = lay_out(request.getfixturevalue(name), tmp_path)
    assert len(found["images"]) > 3 and all(found["images"]) and found["links"] == [True] * 5
    assert found["overlaps"] == [] and found["overflow"] == 0
    assert not {"script", "link", "img", "iframe"} & set(found["tags"])
    if name == "stage":
        assert found["title"] == AWKWARD and found["text"].count(AWKWARD) == 2


def test_a_screenshot_has_the_hub_in_red_and_blue_between_blades(stage, tmp_path):
    chromium(tmp_path, "--window-size=1240,1900", f"--screenshot={tmp_path}/page.png",
             (stage / "report.html").as_uri())
    shot = np.rint(255 * matplotlib.image.imread(tmp_path / "page.png")[..., :3])
    redness = shot[..., 0] - shot[..., 2]
    assert min((redness > 40).sum(), (redness < -40).sum(), (shot == METAL).all(axis=2).sum()) > 5000


def test_it_is_refreshed_after_each_design(stage):
    pages = [page.read_text() for page in sorted(stage.parent.glob("*.html"))]
    assert [f"Unfinished after {n + 1} evaluations" in page for n, page in enumerate(pages)] == [True] * 3
    assert all('http-equiv="refresh"' in page for page in pages)
    assert 'http-equiv="refresh"' not in (stage / "report.html").read_text()


def test_rebuilding_it_gives_the_same_sections(stage, copy):
    (copy / "report.html").unlink()
    run("bladerow", "report", copy)
    assert sections(copy) == sections(stage)
    assert list(sections(copy)) == ["optimisation", "best", "flow", "sensitivities", "mesh"]


def test_the_search_is_that_of_the_history(stage):
    summary, section = read_summary(stage), sections(stage)["optimisation"]
    history = [float(line["efficiency"]) for line in lines(stage / "history.csv")]
    dots = Panel(figures(section)["Objective: efficiency"]).dots()
    assert dots[np.argsort(dots[:, 0]), 1] == pytest.approx(history, abs=0.01 * np.ptp(history))
    assert summary["stop_reason"] in section and "Constraint: mass_flow" in figures(section)
    at_lower = {name for name, value in summary["design"].items()
                if name.startswith("rotor") and value == pytest.approx(-1e-4)}
    shown = table(figures(section)["Active bounds"])
    assert at_lower and all(shown[name]["Bound"] == "lower" for name in at_lower)


def test_the_height_map_is_that_of_the_best_mesh(stage):
    heights, step = Panel(figures(sections(stage)["best"])["Height of the hub over the baseline"]).values()
    with h5py.File(stage / "best/mesh.cgns") as best, h5py.File(stage / "mesh.cgns") as baseline:
        after, before = (np.concatenate([
            np.hypot(*(file[f"Machine/{row}/GridCoordinates/Coordinate{c}/ data"][()] for c in "XY"))
            for row in ("stator", "rotor")]) for file in (best, baseline))
    moved = 1e3 * (after - before)[before < HUB_RADIUS + 1e-9]
    assert [np.nanmin(heights), np.nanmax(heights)] == pytest.approx([moved.min(), moved.max()], abs=step)


def test_the_mach_number_is_true_to_scale_place_and_value(stage):
    flow = figures(sections(stage)["flow"])
    panel = Panel(flow["Relative Mach number"])
    (x, _), (mach, step) = panel.centres(), panel.values()
    assert panel.x[1] == pytest.approx(-panel.y[1], rel=3e-3)
    assert [x[0], x[-1]] == pytest.approx([-25, 115], abs=0.3)
    metal = x[(panel.pixels() == METAL).all(axis=2).any(axis=0)]
    assert [metal.min(), metal[metal > 46].min()] == pytest.approx([0, 54], abs=0.5)
    inlet = [line for line in lines(stage / "profiles.csv") if line["station"] == "inlet"][1]
    assert mach[:, 0].mean() == pytest.approx(float(inlet["mach"]), abs=step)
    shown = table(flow["Performance"])["efficiency"]
    assert number(shown["machine"]) == pytest.approx(read_summary(stage)["baseline"]["efficiency"], rel=1e-5)
    assert shown["stator"] == "–"


def test_the_hub_map_has_the_sign_and_size_of_the_file(stage):
    found = figures(sections(stage)["sensitivities"])
    panel = Panel(found["dI/dr on hub and shroud"])
    (across, up), (shown, step) = panel.centres(), panel.values()
    with h5py.File(stage / "adjoint.cgns") as file:
        zone = file["Machine/rotor"]
        x, y, z = (1e3 * zone[f"GridCoordinates/Coordinate{c}/ data"][()] for c in "XYZ")
        stored = zone["Sensitivity1/dIdr/ data"][()].clip(np.nanmin(shown), np.nanmax(shown))
    arc = 1e3 * HUB_RADIUS * (np.arctan2(y, x) - np.arctan2(y.sum(), x.sum()))
    drawn = shown[abs(up[:, None] - arc).argmin(axis=0), abs(across[:, None] - z).argmin(axis=0)]
    seen = (np.hypot(x, y) < 1e3 * HUB_RADIUS + 1e-6) & (arc > up[-1]) & (arc < up[0]) & np.isfinite(drawn)
    assert seen.sum() > 150 and stored[seen].std() > 3 * step
    assert np.median(abs(drawn - stored)[seen]) < step / 2
    assert "dI/dr, 1/m³" in found["dI/dr on hub and shroud"]
    assert found["dI/dn on the blades"].count("<image") == 4
    assert {"Inlet total pressure", "Exit static pressure"} <= set(found)


def test_it_keeps_the_results_of_earlier_commands_until_the_case_changes(cascade, tmp_path):
    found = sections(cascade)
    assert list(found) == ["check", "sweep", "flow", "sensitivities", "mesh"]
    points = [(float(line["outlet.pressure"]), float(line["mass_flow"]))
              for line in lines(cascade / "sweep.csv")]
    curve = Panel(figures(found["sweep"])["mass_flow against outlet.pressure"])
    assert curve.dots() == pytest.approx(np.array(points), rel=1e-3)
    assert figures(found["check"])["loss: error against step"].count('r="2.8"') == 7 + 1  # and the legend's
    steps = json.loads((cascade / "report.json").read_text())["flow"]["summary"]["iterations"]
    assert figures(found["flow"])["Convergence"].count("<circle") == steps

    folder = shutil.copytree(cascade, tmp_path / "run")
    run("bladerow", "flow", CASCADE, "-o", folder,
        *settings("inlet.swirl_angle=5", "solver.max_iterations=2"), status=1)
    assert list(sections(folder)) == ["flow", "mesh"] and "has not converged" in sections(folder)["flow"]


@pytest.mark.parametrize("cache", [True, False])
def test_a_folder_of_the_first_release_is_drawn(stage, copy, cache):
    summary = read_summary(copy)
    for key in ("bounds", "active_bounds", "constraints", "best_evaluation"):
        del summary[key]
    (copy / "summary.json").write_text(json.dumps(summary))
    (copy / "report.json").unlink()
    if not cache:
        shutil.rmtree(copy / "cache")
    run("bladerow", "report", copy)
    old, new = sections(copy), sections(stage)
    assert old["best"] == new["best"] and summary["stop_reason"] in old["optimisation"]
    assert figures(old["mesh"])["Quality"] == figures(new["mesh"])["Quality"]
    assert table(figures(old["flow"])["Performance"]) == table(figures(new["flow"])["Performance"])
    assert ("Convergence" in figures(old["flow"])) == cache


def test_values_that_are_not_finite_are_marked(copy):
    with h5py.File(copy / "flow.cgns", "r+") as file:
        file["Machine/stator/FlowSolution/RotatingMach/ data"][:100] = np.nan
        file["Machine/rotor/FlowSolution/Entropy/ data"][:] = np.inf
    run("bladerow", "report", copy)
    panel = Panel(figures(sections(copy)["flow"])["Relative Mach number"])
    assert 0.001 < (panel.pixels() == UNDEFINED).all(axis=2).mean() < 0.5


def test_a_damaged_file_costs_only_its_section(stage, copy):
    (copy / "adjoint.cgns").write_bytes(b"cut short")
    assert "adjoint.cgns" in run("bladerow", "report", copy, status=2).stderr
    assert "could not be drawn" in sections(copy)["sensitivities"]
    assert sections(copy)["mesh"] == sections(stage)["mesh"]


def test_a_report_that_cannot_be_written_loses_no_result(tmp_path):
    assert "holds no results" in run("bladerow", "report", tmp_path, status=2).stderr
    (tmp_path / "report.html").mkdir()
    assert "warning: the report" in run("bladerow", "flow", CASCADE, "-o", tmp_path).stderr
    assert read_summary(tmp_path)["converged"] and (tmp_path / "flow.cgns").exists()


def test_tetrahedra_without_blades_fill_their_pictures(tmp_path):
    foreign.tetrahedral_annulus(tmp_path / "annulus.msh")
    (tmp_path / "case.yaml").write_text(json.dumps({
        "mesh": {"file": "annulus.msh"}, "model": "euler", "rows": [{"name": "a"}, {"name": "b"}],
        "inlet": {"total_pressure": 1e5 * 1.032**3.5, "total_temperature": 300},
        "outlet": {"pressure": 1e5}}))
    run("bladerow", "flow", tmp_path / "case.yaml", "-o", tmp_path)
    found = figures(sections(tmp_path)["flow"])
    for title in ("Mach number", "Mach number, meridional"):
        mach, _ = Panel(found[title]).values()
        assert np.isfinite(mach).mean() > 0.85 and np.nanmedian(mach) == pytest.approx(0.4, abs=2e-3)


def test_a_plane_duct_has_its_own_shape(tmp_path):
    run("bladerow", "flow", grids.hump(tmp_path), "-o", tmp_path)
    panel = Panel(figures(sections(tmp_path)["flow"])["Mach number"])
    mach, _ = panel.values()
    assert panel.x[1] == pytest.approx(-panel.y[1], rel=5e-3)
    assert np.isfinite(mach[:, [0, -1]]).all() and np.isnan(mach[-2, mach.shape[1] // 2])


def test_a_bend_one_cell_wide_is_drawn_in_the_meridional_plane(tmp_path):
    """A half circle about z = 0, r = 0.3, from radially outwards to inwards."""
    angle, size, theta = np.meshgrid(np.linspace(0, np.pi, 25), np.linspace(0.04, 0.06, 5), [0, np.pi / 90],
                                     indexing="ij")
    radius = 0.3 + size * np.sin(angle)
    grid = np.stack([radius * np.cos(theta), radius * np.sin(theta), -size * np.cos(angle)])
    patches = {"in": ("inlet", {"k": 1}), "out": ("outlet", {"k": -1}), "hub": ("hub", {"j": 1}),
               "shroud": ("shroud", {"j": -1}), "low": ("periodic", {"i": 1}),
               "high": ("periodic", {"i": -1})}
    case = grids.write_case(tmp_path, [grid], patches, model="euler", outlet={"pressure": 1e5},
                            inlet={"total_pressure": 105000, "total_temperature": 300})
    run("bladerow", "adjoint", case, "-o", tmp_path, "--function", "mass_flow")
    found = sections(tmp_path)
    panel = Panel(figures(found["flow"])["Mach number, meridional"])
    (z, r), (mach, _) = panel.centres(), panel.values()
    distance = np.hypot(z[None, :], r[:, None] - 300)
    assert distance[np.isfinite(mach)] == pytest.approx(50, abs=10.3)
    assert np.nanmean(mach[distance < 45]) > np.nanmean(mach[distance > 55]) + 0.03
    walls = Panel(figures(found["sensitivities"])["dI/dn on hub and shroud"])
    assert walls.x(float(walls.inner.get("width"))) == pytest.approx(1.05 * 60 * np.pi, rel=0.02)


def blocks(tree, path=()):
    for i in range(tree.GetNumberOfBlocks()):
        block, name = tree.GetBlock(i), (*path, tree.GetMetaData(i).Get(tree.NAME()))
        yield from blocks(block, name) if block.IsA("vtkMultiBlockDataSet") else [("/".join(name), block)]


@pytest.mark.parametrize("name, of_cells, of_nodes", [
    ("flow.cgns", "FlowSolution/RotatingMach", "Wall/YPlus"),
    ("adjoint.cgns", "Adjoint1/AdjointEnergy", "Sensitivity1/dIdr"),
])
def test_paraviews_reader_finds_the_fields_and_patches(stage, name, of_cells, of_nodes):
    reader = vtkCGNSReader()
    reader.SetFileName(str(stage / name))
    reader.UpdateInformation()
    reader.EnableAllCellArrays(), reader.EnableAllPointArrays(), reader.SetLoadBndPatch(True)
    reader.Update()
    found = dict(blocks(reader.GetOutput()))
    with h5py.File(stage / name) as file:
        for row in ("stator", "rotor"):
            zone, inside = file[f"Machine/{row}"], found[f"Machine/{row}/Internal"]
            for data, field in ((inside.GetCellData(), of_cells), (inside.GetPointData(), of_nodes)):
                assert (vtk_to_numpy(data.GetArray(field.split("/")[1])) == zone[f"{field}/ data"][()]).all()
            for patch in ("blade", "hub", "shroud", "inlet", "outlet", "periodic_low", "periodic_high"):
                first, last = zone[f"ZoneBC/{patch}/PointRange/ data"][()].ravel()
                assert found[f"Machine/{row}/Patches/{patch}"].GetNumberOfCells() == last - first + 1
            hub = found[f"Machine/{row}/Patches/hub"]
            nodes = vtk_to_numpy(hub.GetCells().GetConnectivityArray())
            x = vtk_to_numpy(hub.GetPoints().GetData())[nodes]
            assert np.hypot(x[:, 0], x[:, 1]) == pytest.approx(HUB_RADIUS)
            assert vtk_to_numpy(hub.GetPointData().GetArray(of_nodes.split("/")[1]))[nodes].any()
