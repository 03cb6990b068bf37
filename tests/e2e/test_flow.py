"""The flow against exact solutions and conservation laws, and its tables and sweeps."""

import grids
import h5py
import numpy as np
import pytest
from runs import CASCADE, STAGE, launched
from support import ROOT, check_cgns, read_summary, run, settings, shared

GAS = 287.058


def table(path):
    return np.genfromtxt(path, delimiter=",", names=True, dtype=None, encoding="utf-8", deletechars="")


def flow(case, folder, *changes):
    run("bladerow", "flow", case, "-o", folder, *settings(*changes))
    return read_summary(folder)["functions"]


@pytest.fixture(scope="module")
def stage(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stage")
    flow(STAGE, folder, "solver.tolerance=1e-11")
    return folder


def test_a_stage_conserves_and_obeys_euler_s_equation(stage):
    summary, bands = read_summary(stage), table(stage / "profiles.csv")
    f = summary["functions"]
    assert max(summary["mixing_planes"][0].values()) < 1e-13
    assert f["stator.mass_flow"] == pytest.approx(f["mass_flow"], rel=1e-9)
    assert f["shaft_power"] == pytest.approx(f["power"], rel=1e-8)
    assert f["power"] == pytest.approx(f["mass_flow"] * 3.5 * GAS * 320 * (1 - f["temperature_ratio"]),
                                       rel=1e-4)
    rotor = bands[bands["row"] == "rotor"]
    swirl = np.where(rotor["station"] == "inlet", 1, -1) * rotor["radius"] * rotor["tangential_velocity"]
    torque = np.sum(swirl * rotor["mass_flux"] * rotor["area"])
    assert torque * 5000 * np.pi / 30 == pytest.approx(f["power"], rel=0.01)
    assert 0.7 < f["efficiency"] < 1 and f["stator.efficiency"] is None


def test_its_files_are_standard(stage):
    for name in ("mesh", "flow"):
        check_cgns(stage / f"{name}.cgns")
    with h5py.File(stage / "flow.cgns") as file:
        fields = {name: node[" data"][()] for name, node in file["Machine/rotor/FlowSolution"].items()}
        assert file["Machine/rotor/Wall/YPlus/ data"][()].max() > 0
    assert fields["Pressure"] == pytest.approx(fields["Density"] * GAS * fields["Temperature"])
    assert not np.allclose(fields["Mach"], fields["RotatingMach"])
    taps = table(stage / "loading.csv")
    assert set(taps["span"]) == {0.1, 0.5, 0.9} and set(taps["side"]) == {"upper", "lower"}


def test_a_restart_needs_no_step(stage, tmp_path):
    run("bladerow-flow", STAGE, "--mesh", stage / "mesh.cgns", "--restart", stage / "flow.cgns", "--output",
        tmp_path / "flow.cgns", "--summary", tmp_path / "summary.json", ranks=2)
    assert read_summary(tmp_path)["iterations"] == 0


def test_a_mass_flow_exit_finds_the_same_point(stage, tmp_path):
    before = read_summary(stage)["functions"]
    after = flow(STAGE, tmp_path, f"outlet={{mass_flow: {before['mass_flow']}}}")
    assert after["mass_flow"] == pytest.approx(before["mass_flow"], rel=1e-9)
    assert after["power"] == pytest.approx(before["power"], rel=2e-3)


def test_another_axis_gives_the_same_machine(stage, tmp_path):
    assert flow(STAGE, tmp_path, "axis=x")["efficiency"] == pytest.approx(
        read_summary(stage)["functions"]["efficiency"], rel=1e-6)


def test_an_inlet_table_sets_each_face(stage, tmp_path):
    faces = np.genfromtxt(stage / "inlet.csv", delimiter=",", names=True)
    faces["total_temperature"] += 10 * np.sin(np.arange(len(faces)))
    columns = ["z", "total_temperature", "x", "y"]
    np.savetxt(tmp_path / "faces.csv", faces[columns][::-1].tolist(), delimiter=";", header=";".join(columns),
               comments="")
    flow(STAGE, tmp_path, f"inlet.table={tmp_path}/faces.csv", "inlet.direction={axial: 1, tangential: 0.1}")
    assert table(tmp_path / "inlet.csv")["swirl_angle"] == pytest.approx(np.degrees(np.arctan(0.1)))
    assert table(tmp_path / "inlet.csv")["total_temperature"] == pytest.approx(faces["total_temperature"])
    (tmp_path / "faces.csv").write_text("x,y,z,total_presure\n0,0,0,1\n")
    assert "the nearest is 'total_pressure'" in run("bladerow", "flow", STAGE, "-o", tmp_path,
                                                    *settings(f"inlet.table={tmp_path}/faces.csv"),
                                                    status=2).stderr


def test_a_free_vortex_in_an_empty_annulus_is_in_radial_equilibrium(tmp_path):
    profile = [[span, 20 / (0.2 + 0.03 * span)] for span in np.linspace(0, 1, 21)]
    flow(STAGE, tmp_path, "model=euler", "design=null", "rows=[{name: duct, blades: 90, rpm: 3000}]",
         "mesh={passage_cells: 200, span_cells: 12}", f"inlet.tangential_velocity={profile}")
    bands = table(tmp_path / "profiles.csv")
    bands = bands[bands["station"] == "outlet"]
    assert bands["radius"] * bands["tangential_velocity"] == pytest.approx(20, rel=1e-3)
    assert bands["axial_velocity"] == pytest.approx(bands["axial_velocity"].mean(), rel=2e-3)


@pytest.mark.parametrize("ends", ["inlet: 0, outlet: 0.1", "inlet: 0.1, outlet: 0"])
def test_a_positive_pitch_angle_leads_towards_the_shroud(tmp_path, ends):
    flow(STAGE, tmp_path, "model=euler", "design=null", "rows=[{name: duct, blades: 90}]",
         "inlet.pitch_angle=3",
         f"channel={{hub: [[0, 0.2], [1, 0.2]], shroud: [[0, 0.23], [1, 0.23]], {ends}}}")
    bands = table(tmp_path / "profiles.csv")
    assert bands[bands["station"] == "inlet"]["radial_velocity"].min() > 0
    assert table(tmp_path / "inlet.csv")["pitch_angle"] == pytest.approx(3)


def test_backflow_at_the_exit_and_the_mixing_plane_is_survived(tmp_path):
    flow(STAGE, tmp_path, "inlet.total_pressure=[[0, 101000], [0.25, 103000], [0.45, 135000]]",
         "outlet.pressure=[[0, 112000], [0.3, 105000]]", "mesh.span_cells=6")
    bands = table(tmp_path / "profiles.csv")
    assert bands["mass_flux"].min() < 0 and max(read_summary(tmp_path)["mixing_planes"][0].values()) < 1e-12


def vapour_isentrope(pressure, temperature):
    """Pressures and mass fluxes of MM from rest, by integrating ds = 0 with the Peng-Robinson p(v, T)."""
    gas, critical, omega = 8.314462618 / 0.16237752, (518.75, 1939000), 0.418
    a, b = 0.45724 * (gas * critical[0]) ** 2 / critical[1], 0.0778 * gas * critical[0] / critical[1]
    kappa = 0.37464 + 1.54226 * omega - 0.26992 * omega**2

    def p(v, t):
        return gas * t / (v - b) - a * (1 + kappa * (1 -
                                                     (t / critical[0])**0.5))**2 / (v * v + 2 * b * v - b * b)

    def slope(v, t):
        beyond = v * np.geomspace(1, 1e5, 2000)
        bend = (p(beyond, t + 1) - 2 * p(beyond, t) + p(beyond, t - 1)) * beyond
        heat = gas / 0.0255 - t * np.trapz(bend, np.log(beyond))
        return -t * (p(v, t + 0.01) - p(v, t - 0.01)) / 0.02 / heat

    trial = np.geomspace(0.004, 0.1, 100000)
    volumes = np.interp(-pressure, -p(trial, temperature), trial) * np.geomspace(1, 12, 600)
    temperatures = [temperature]
    for v, step in zip(volumes, np.diff(volumes)):
        t = temperatures[-1]
        temperatures.append(t + step * slope(v + step / 2, t + step / 2 * slope(v, t)))
    pressures = p(volumes, np.array(temperatures))
    fall = np.cumsum(-np.diff(pressures) * (volumes[1:] + volumes[:-1]) / 2)
    return pressures[1:], np.sqrt(2 * fall) / volumes[1:]


def test_a_dense_vapour_expands_through_a_nozzle_along_its_isentrope(tmp_path):
    x = np.linspace(0, 1, 321)
    roof = 0.002 * (1 + np.cos(np.pi * x) ** 2)
    case = grids.duct(tmp_path, x, roof, fluid={"model": "peng-robinson", "substance": "mm"},
                      inlet={"total_pressure": 15e5, "total_temperature": 530}, outlet={"pressure": 1e5})
    pressures, fluxes = vapour_isentrope(15e5, 530)
    assert flow(case, tmp_path)["mass_flow"] == pytest.approx(0.002 * fluxes.max(), rel=1e-3)
    supersonic = slice(None, np.argmax(fluxes), -1)
    bands = table(tmp_path / "profiles.csv")
    assert bands["pressure"][1] == pytest.approx(
        np.interp(fluxes.max() / 2, fluxes[supersonic], pressures[supersonic]), rel=3e-3)


def test_two_blocks_give_the_flow_of_one(tmp_path):
    drag = []
    for blocks in (1, 2):
        (tmp_path / str(blocks)).mkdir()
        drag.append(flow(grids.hump(tmp_path / str(blocks), blocks), tmp_path / str(blocks))["drag"])
        check_cgns(tmp_path / str(blocks) / "flow.cgns")
    assert drag[0] > 0 and drag[1] == pytest.approx(drag[0], rel=1e-6)


def test_a_periodic_3d_grid_passes_the_isentropic_flow(tmp_path):
    radius, theta, z = np.meshgrid(np.linspace(0.2, 0.3, 4), np.linspace(0, np.pi / 30, 4),
                                   np.linspace(0, 0.1, 6), indexing="ij")
    patches = {"in": ("inlet", {"i": 1}), "out": ("outlet", {"i": -1}), "hub": ("hub", {"k": 1}),
               "case": ("shroud", {"k": -1}), "one": ("periodic", {"j": -1}), "other": ("periodic", {"j": 1})}
    case = grids.write_case(tmp_path, [np.array([radius * np.cos(theta), radius * np.sin(theta), z])],
                            patches, model="euler", rows=[{
                                "name": "duct",
                                "blades": 60,
                                "rpm": 1000}], inlet={
                                    "total_pressure": 1e5 * 1.05**3.5,
                                    "total_temperature": 315}, outlet={"pressure": 1e5})
    exact = 1e5 / (GAS * 300) * 0.5 * (1.4 * GAS * 300) ** 0.5 * np.pi * (0.3**2 - 0.2**2)
    assert flow(case, tmp_path)["mass_flow"] == pytest.approx(exact, rel=5e-4)


def test_a_sweep_shares_its_mesh_and_matches_a_cold_flow(tmp_path):
    run("bladerow", "sweep", STAGE, "-o", tmp_path,
        *settings("sweep={key: rows.rotor.rpm, to: 4000, points: 3}"))
    points = table(tmp_path / "sweep.csv")
    assert list(points["rows.rotor.rpm"]) == [5000, 4500, 4000
                                              ] and launched(tmp_path) == ["geom"] + ["flow"] * 3
    assert points["iterations"][2] < points["iterations"][0]
    assert flow(STAGE, tmp_path / "cold",
                "rows.rotor.rpm=4000")["power"] == pytest.approx(points["power"][2], rel=1e-6)


def test_a_sweep_steps_back_at_the_limit_and_says_so(tmp_path):
    result = run("bladerow", "sweep", CASCADE, "-o", tmp_path,
                 *settings("outlet={mass_flow: 3}", "sweep={to: 7, points: 3}", "solver.max_iterations=25"))
    flows = table(tmp_path / "sweep.csv")["outlet.mass_flow"]
    assert "stepping back" in result.stderr and "lies between" in read_summary(tmp_path)["stop_reason"]
    choked = flow(CASCADE, tmp_path / "choked", "outlet.pressure=55000")["mass_flow"]
    assert choked - 0.25 < flows[-1] < 1.001 * choked


@pytest.mark.parametrize("case", sorted((ROOT / "cases").glob("*.yaml")), ids=lambda case: case.stem)
def test_a_bundled_case_meshes_and_converges(tmp_path, case):
    run("bladerow", "mesh", case, "-o", tmp_path)
    assert all(row["least_jacobian"] > 0.05 for row in read_summary(tmp_path)["quality"].values())
    small = "mesh={passage_cells: 500, span_cells: 6, gap_cells: 2, wall_spacing: 2e-4}"
    f = flow(case, tmp_path, small if "blade:" in case.read_text() else "mesh.length_cells=50")
    assert f["mass_flow"] > 0 and f["loss"] > 0


def test_ls89_agrees_with_su2(tmp_path):
    f = flow(shared("cases/ls89.yaml"), tmp_path, "mesh.level=coarse")
    assert f["mass_flow"] == pytest.approx(5.29, rel=0.015) and f["exit_angle"] == pytest.approx(
        -74.9, abs=0.7)
