"""The quasi-one-dimensional nozzle against its exact solution."""
from dataclasses import replace
from pathlib import Path

import h5py
import numpy as np

from . import quasi1d
from .common import ROOT, Array, Bench, Json, Line, at_least, at_most, converged

CASE = ROOT / "cases/nozzle.yaml"
CELLS = (100, 200, 400, 800)
METHODS = ("discrete", "continuous", "hybrid")
ADJOINT = ("AdjointMass", "AdjointMomentumX", "AdjointEnergy")
SHOWN = ("momentum", "energy, or mass")  # the adjoint of mass is H times that of energy


def fields(path: Path, group: str, *names: str) -> Array:
    with h5py.File(path) as file:
        return np.array([file[f"Machine/row/{group}/{name}/ data"] for name in names])


def centres(cells: int) -> Array:
    return np.asarray((np.arange(cells) + 0.5) * 2 / cells - 1)


def adjoint_error(folder: Path, cells: int) -> Array:
    """By component and cell, over the component's largest exact value."""
    exact = quasi1d.adjoint(centres(cells))
    found = fields(folder / "adjoint.cgns", "Adjoint1", *ADJOINT)
    return np.asarray((found - exact) / abs(exact).max(axis=1, keepdims=True))


def gradient_error(run: Json) -> float:
    exact = quasi1d.gradient()
    return float(abs(run["gradients"]["pressure_integral"] - exact).max() / exact.max())


def falls(quantity: str, errors: list[float], order: float) -> Line:
    """The order is that between the two finest meshes, and may be a tenth short."""
    found = float(np.log2(errors[-2] / errors[-1]))
    return Line(quantity, f"{', '.join(f'{e:.1e}' for e in errors)}; order {found:.2f}", "",
                f"order {order - 0.1:g}", found >= order - 0.1)


def differences(bench: Bench, name: str, *settings: str) -> float:
    run = bench.run("check", CASE, name, *settings, options=("--variables", "3", "--tolerance", "1e-7"))
    return max((check["error"] for check in run.get("checks", [])), default=np.inf)


def nozzle(bench: Bench) -> list[Line]:
    bench = replace(bench, ranks=1)
    runs = {(method, n): bench.run("adjoint", CASE, f"{method}-{n}", f"mesh.length_cells={n}",
                                   f"solver.adjoint={method}", "solver.adjoint_tolerance=1e-10")
            for method in METHODS for n in CELLS}
    errors = {(m, n): adjoint_error(bench.folder / f"{m}-{n}", n) for m in METHODS[:2] for n in CELLS}
    mach = [fields(bench.folder / f"discrete-{n}/flow.cgns", "FlowSolution", "Mach")[0] for n in CELLS]
    lines = [falls("Mach number, mean error",
                   [abs(m - quasi1d.subsonic(centres(len(m))).mach).mean() for m in mach], 2)]
    for method in METHODS:
        lines.append(falls(f"Gradient, {method}", [gradient_error(runs[method, n]) for n in CELLS], 2))
    finer = [bench.run("adjoint", CASE, f"discrete-{n}", f"mesh.length_cells={n}") for n in (1600, 3200)]
    lines.append(falls("Discrete, on 1600 and 3200 cells", [gradient_error(run) for run in finer], 2))
    for method in METHODS[:2]:
        size = [abs(errors[method, n]) for n in CELLS]
        lines += [falls(f"Adjoint field, {method}: mean error", [e.mean() for e in size], 2),
                  falls("Its largest in the five cells at the inlet", [e[:, :5].max() for e in size], 1),
                  falls("The same at the exit", [e[:, -5:].max() for e in size], 1)]
    with bench.figure(3) as panels:
        x, whole = centres(100), quasi1d.adjoint(centres(100))
        size = abs(whole).max(axis=1, keepdims=True)
        panels[0].plot(x, (whole / size).T, "k", lw=1)
        for values, label in zip((whole / size + errors["discrete", 100])[1:], SHOWN):
            panels[0].plot(x, values, ".", ms=3, label=label)
        panels[0].set(xlabel="x", ylabel="adjoint over its largest; lines exact")
        for panel, method in zip(panels[1:], METHODS):
            for n in CELLS:
                panel.plot(centres(n), errors[method, n][1], lw=1, label=f"{n} cells")
            panel.set(xlabel="x", ylabel=f"error in momentum, {method}")
    return [*lines, *(at_most(f"Discrete gradient against differences, {n} cells",
                              differences(bench, f"discrete-{n}", f"mesh.length_cells={n}"), 1e-7)
                      for n in CELLS)]


def transonic_nozzle(bench: Bench) -> list[Line]:
    bench, lines = replace(bench, ranks=1), []
    with bench.figure(3) as panels:
        for panel, (name, pressure) in zip(panels[1:], (("Choked", 5000), ("Shocked", 75000))):
            settings = {n: (f"mesh.length_cells={n}", f"outlet.pressure={pressure}") for n in CELLS}
            worst = max(differences(bench, f"{name}-{n}", *settings[n]) for n in CELLS)
            runs = [bench.run("adjoint", CASE, f"{name}-{n}", *settings[n]) for n in CELLS]
            exact = quasi1d.choked_pressure(quasi1d.FINE, pressure)
            misses = [abs(run["functions"]["pressure_integral"] / np.trapz(exact, quasi1d.FINE) - 1)
                      for run in runs]
            lines += [converged(f"{name}: convergence from cold", runs),
                      Line("`pressure_integral`, error", ", ".join(f"{miss:.1e}" for miss in misses)),
                      at_least("Its fall from 100 to 800 cells", misses[0] / misses[-1], 8),
                      at_most("Discrete gradient against differences, worst of the four", worst, 1e-7)]
            folder, x = bench.folder / f"{name}-200", centres(200)
            panels[0].plot(quasi1d.FINE, exact / 1000, "k", lw=1)
            panels[0].plot(x, fields(folder / "flow.cgns", "FlowSolution", "Pressure")[0] / 1000, ".", ms=3,
                           label=name.lower())
            for values, label in zip(fields(folder / "adjoint.cgns", "Adjoint1", *ADJOINT[1:]), SHOWN):
                panel.plot(x, values / abs(values).max(), lw=1, label=label)
            panel.set(xlabel="x", ylabel=f"{name.lower()}: adjoint over its largest")
        panels[0].set(xlabel="x", ylabel="pressure, kPa; lines are exact")
    return lines
