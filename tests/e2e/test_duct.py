"""The quasi-one-dimensional nozzle against its exact flow and adjoint."""

import sys

import numpy as np
import pytest
from support import ROOT, inspect, read_summary, run, settings

sys.path.insert(0, str(ROOT / "tools"))
from studies import ducts, quasi1d  # noqa: E402


def solve(command, folder, *changes, options=()):
    run("bladerow", command, ducts.CASE, "-o", folder, *settings(*changes), *options)
    return read_summary(folder)


@pytest.mark.parametrize("method", ducts.METHODS)
def test_gradient_and_adjoint_field_converge_to_the_exact_ones(tmp_path, method):
    gradient, field = [], []
    for cells in (100, 200):
        found = solve("adjoint", tmp_path, f"mesh.length_cells={cells}", f"solver.adjoint={method}")
        gradient.append(ducts.gradient_error(found))
        field.append(abs(ducts.adjoint_error(tmp_path, cells)))
    assert gradient[1] < 1e-3 and gradient[0] > 3.5 * gradient[1]
    assert field[0].mean() > 3.5 * field[1].mean()
    for end in (slice(0, 5), slice(-5, None)):  # an inconsistent boundary leaves an error that never falls
        assert field[1][:, end].max() < min(5e-3, field[0][:, end].max() / 1.8)


@pytest.mark.parametrize("outlet", ["{pressure: 98000}", "{mass_flow: 130}"])
def test_a_function_of_the_boundaries_leaves_no_ripple_there(tmp_path, outlet):
    """Where the area is constant and the function has no source, the exact adjoint is constant."""
    solve("adjoint", tmp_path, "solver.scheme=roe", f"outlet={outlet}", options=("--function", "loss"))
    for psi in ducts.fields(tmp_path / "adjoint.cgns", "Adjoint1", *ducts.ADJOINT):
        assert max(np.ptp(psi[:8]), np.ptp(psi[-8:])) < 1e-2 * abs(psi).max()


@pytest.mark.parametrize("pressure", [5000, 75000])
def test_choked_and_shocked_flow(tmp_path, pressure):
    found = solve("check", tmp_path, f"outlet.pressure={pressure}",
                  options=("--variables", 1, "--tolerance", 1e-7))
    exact = np.trapz(quasi1d.choked_pressure(quasi1d.FINE, pressure), quasi1d.FINE)
    assert found["functions"]["pressure_integral"] == pytest.approx(exact, rel=3e-3)


def test_the_continuous_adjoint_is_the_same_on_two_ranks(tmp_path):
    one, two = (solve("adjoint", tmp_path / str(n), "solver.adjoint=continuous", options=("-n", n))
                ["gradients"]["pressure_integral"] for n in (1, 2))
    assert one == pytest.approx(two, rel=1e-6)


def test_a_table_gives_the_duct_of_a_formula(tmp_path):
    x = np.linspace(-1, 1, 81)
    np.savetxt(tmp_path / "area.csv", np.column_stack([x, quasi1d.area(x)]), delimiter=",", header="x, area")
    solve("flow", tmp_path, f"duct={{table: {tmp_path / 'area.csv'}}}")
    mach = ducts.fields(tmp_path / "flow.cgns", "FlowSolution", "Mach")[0]
    assert mach == pytest.approx(quasi1d.subsonic(ducts.centres(100)).mach, rel=3e-3)


def test_a_formula_keeps_the_order_of_operations(tmp_path):
    solve("mesh", tmp_path, "duct.area=9 - 2 - 8 / 4 / 2 + -x^2 * 2^-1 + 2^3^0 * max(x, exp(log(.25)))")
    run("bladerow-geom", "--export", tmp_path / "mesh.cgns", "-o", tmp_path)
    x, area = np.loadtxt(tmp_path / "row.area.curve").T
    assert area == pytest.approx(6 - x**2 / 2 + 2 * np.maximum(x, 0.25))
    assert inspect(ducts.CASE)["cells"] == len(x) - 1 == 100


@pytest.mark.parametrize("change, words", [
    ("duct.area=1 + sinh(x)", "duct.area: at character 5"),
    ("duct.area=(1 + x", "give )"),
    ("duct.area=2 x", "give one of + - * / ^"),
    ("duct.area=x", "keep it finite and above 0"),
    ("duct={table: [[0, 1], [0, 2]]}", "give an x above the one before"),
    ("model=sa", "model: euler"),
    ("design.area.peaks=[-1, 0]", "give two rising values of x")])
def test_a_mistake_is_named(tmp_path, change, words):
    assert words in run("bladerow", "adjoint", ducts.CASE, "-o", tmp_path, *settings(change), status=2).stderr


def test_only_the_pressure_integral_has_a_continuous_adjoint(tmp_path):
    assert "use `discrete`" in run("bladerow", "adjoint", ducts.CASE, "-o", tmp_path, "--function", "loss",
                                   *settings("solver.adjoint=hybrid"), status=2).stderr
