"""A fluid of constant density: exact solutions, the balance of energy, and gradients."""

import math

import numpy as np
import pytest
from support import ROOT, check_cgns, run, settings
from test_passage import profile, solve, straight

CHANNEL, STAGE = ROOT / "cases/laminar_channel.yaml", ROOT / "tests/cases/stage.yaml"
SYRUP = {"model": "incompressible", "density": 1000, "viscosity": 1}
WATER = ("fluid={model: incompressible, density: 1000, viscosity: 0.001}", "rows.rotor.rpm=300",
         "outlet={pressure: 0}")


def poiseuille(folder, kind, **inlet):
    return straight(folder, kind, 0, 0.02, 0.2, fluid=SYRUP, outlet={"pressure": -500},
                    inlet=inlet or {"velocity": 1, "velocity_shape": "parabolic"})


@pytest.mark.parametrize("kind, area, drop", [("plane", 0.02, 6000), ("axisymmetric", math.pi * 4e-4, 4000)])
def test_poiseuille_s_flow_is_met_at_second_order(tmp_path, kind, area, drop):
    errors = []
    for cells in (8, 16):
        mesh = f"mesh={{length_cells: {2 * cells}, span_cells: {cells}, wall_spacing: 1}}"
        found = solve("flow", poiseuille(tmp_path, kind), tmp_path, mesh)["functions"]
        assert found["mass_flow"] == pytest.approx(1000 * area, rel=1e-4)
        errors.append(np.abs([found["total_pressure_drop"] / drop - 1,
                              found["dissipation"] / (drop * area) - 1]))
    assert all(errors[1] < 0.01) and all(errors[1] < errors[0] / 3)
    assert found["pressure_ratio"] is None and found["heat_flux"] is None
    check_cgns(tmp_path / "flow.cgns")
    assert "Speed, m/s" in (page := (tmp_path / "report.html").read_text()) and "Mach" not in page


def test_a_profile_and_the_table_that_it_leaves_give_the_same_flow(tmp_path):
    case = poiseuille(tmp_path, "plane", velocity=[[0, 0.5], [1, 1.5]])
    first, inflow = solve("flow", case, tmp_path / "a"), profile(tmp_path / "a", "inlet")
    assert inflow["mass_flux"] == pytest.approx(1000 * (0.5 + inflow["span"]), rel=1e-7)
    again = solve("flow", case, tmp_path / "b", "inlet.velocity=1", f"inlet.table={tmp_path}/a/inlet.csv")
    assert again["functions"]["dissipation"] == pytest.approx(first["functions"]["dissipation"], rel=1e-6)


def test_the_flow_between_turning_cylinders_is_couette_s(tmp_path):
    inner, outer = 10 * math.pi, -2 * math.pi
    a, b = np.linalg.solve([[0.02, 1 / 0.02], [0.04, 1 / 0.04]], [inner * 0.02, outer * 0.04])
    swirl = [[s, a * r + b / r] for s, r in zip(np.linspace(0, 1, 41), np.linspace(0.02, 0.04, 41))]
    case = straight(tmp_path, "axisymmetric", 0.02, 0.04, 0.1, fluid=SYRUP, outlet={"pressure": 0},
                    inlet={"velocity": 1e-3, "velocity_shape": "parabolic", "tangential_velocity": swirl},
                    walls=[{"surface": "hub", "rpm": 300}, {"surface": "shroud", "rpm": -60}])
    found, out = solve("flow", case, tmp_path)["functions"], profile(tmp_path, "outlet")
    r, power = out["radius"], 4 * math.pi * b * 0.1 * (inner - outer)
    assert out["tangential_velocity"] == pytest.approx(a * r + b / r, abs=0.005 * inner * 0.02)
    head = 1000 * (a**2 * r**2 / 2 + 2 * a * b * np.log(r) - b**2 / (2 * r**2))
    assert out["pressure"] - out["pressure"][0] == pytest.approx(head - head[0], abs=0.02 * np.ptp(head))
    assert [found["dissipation"], -found["shaft_power"]] == pytest.approx([power, power], rel=0.01)


@pytest.mark.parametrize("reynolds", [4, 400])
def test_the_channel_s_dissipation_is_its_loss_and_has_exact_gradients(tmp_path, reynolds):
    found = solve("check", CHANNEL, tmp_path, "mesh={length_cells: 80, span_cells: 20}",
                  f"fluid.viscosity={0.02 / reynolds}",
                  options=("--variable", "hub.5", "--variable", "inlet.velocity", "--tolerance", "1e-6"))
    values = found["functions"]
    lost = values["total_pressure_drop"] * values["mass_flow"]
    assert values["dissipation"] == pytest.approx(lost, rel=0.01)
    assert len(found["checks"]) == 2 and all(c["reference"] != 0 for c in found["checks"])


def test_a_water_turbine_obeys_euler_s_equation_and_has_exact_gradients_on_two_ranks(tmp_path):
    found = solve("check", STAGE, tmp_path, *WATER, "inlet={velocity: 4}",
                  options=("-n", 2, "--variable", "rotor_hub.1.1", "--function", "efficiency", "--function",
                           "dissipation"))
    values, out = found["functions"], profile(tmp_path, "outlet")
    assert max(found["mixing_planes"][0].values()) < 1e-12 and 0.6 < values["efficiency"] < 1
    torque = out["area"] * out["mass_flux"] * out["radius"] * out["tangential_velocity"]
    assert values["power"] == pytest.approx(10 * math.pi * (torque[:4].sum() - torque[4:].sum()), rel=0.01)


def test_a_total_pressure_drives_the_flow_that_needs_it(tmp_path):
    found = solve("flow", STAGE, tmp_path, *WATER, "model=euler", "inlet={velocity: 4}")["functions"]
    head = profile(tmp_path, "inlet")["total_pressure"][:4].mean()
    driven = solve("flow", STAGE, tmp_path, *WATER, "model=euler", f"inlet={{total_pressure: {head}}}")
    assert driven["functions"]["mass_flow"] == pytest.approx(found["mass_flow"], rel=0.01)


@pytest.mark.parametrize("change, words", [
    ("inlet.total_pressure=1e5", "give one of `velocity` and `total_pressure`"),
    ("inlet.total_temperature=300", "inlet.total_temperature: an incompressible fluid has no use"),
    ("outlet={mass_flow: 1}", "already sets the flow"),
    ("fluid={model: incompressible}", "give the `density`"),
    ("fluid.model=ideal", "this needs `fluid.model: incompressible`"),
    ("objective={minimize: heat_flux}", "has no temperature")])
def test_a_mistake_is_named(tmp_path, change, words):
    assert words in run("bladerow", "adjoint", CHANNEL, "-o", tmp_path, *settings(change), status=2).stderr


def test_a_sweep_lowers_the_inlet_s_velocity(tmp_path):
    solve("sweep", poiseuille(tmp_path, "plane"), tmp_path, "sweep={points: 2}")
    first, last = np.genfromtxt(tmp_path / "sweep.csv", delimiter=",", names=True)["total_pressure_drop"]
    assert last == pytest.approx(0.6 * first, rel=0.01)


def test_a_gas_is_no_start(tmp_path):
    solve("flow", straight(tmp_path, "plane", 0, 0.02, 0.2), tmp_path / "gas")
    assert "is the flow of a gas" in run("bladerow", "flow", poiseuille(tmp_path, "plane"), "-o", tmp_path,
                                         "--restart", tmp_path / "gas/flow.cgns", status=2).stderr
