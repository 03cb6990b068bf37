"""The return channel, optimised in laminar incompressible flow and in compressible turbulent flow."""
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from .common import ROOT, Array, Bench, Line, at_least, at_most, converged, relative, table
from .design import change, draw_history, setting

CASE, LAMINAR = ROOT / "cases/return_channel.yaml", ROOT / "cases/laminar_channel.yaml"
HELD = [{"function": name, "max": "baseline"} for name in ("outer_radius", "axial_length")]
PROBLEMS = {"free": (), "held": (setting("constraints", HELD), "optimizer={algorithm: slsqp}")}


def walls(folder: Path) -> list[Array]:
    """Hub and shroud as [z, r], in mm."""
    return [1000 * np.loadtxt(folder / f"channel.{wall}.curve") for wall in ("hub", "shroud")]


def size(folder: Path) -> str:
    points = np.concatenate(walls(folder))
    return f"{points[:, 1].max():.1f}, {np.ptp(points[:, 0]):.1f}"


def draw_walls(panel: Any, before: Path, best: Path, name: str) -> None:
    for folder, style in ((before, "k:"), (best, "C0")):
        for wall in walls(folder):
            panel.plot(*wall.T, style, lw=1)
    panel.set(aspect="equal", xlabel="z, mm", ylabel="r, mm", title=f"size {name}")


def laminar_channel(bench: Bench) -> list[Line]:
    bench = replace(bench, ranks=1)
    lines = []
    for reynolds in (4, 40, 400):
        run = bench.run("check", LAMINAR, f"re{reynolds}", f"fluid.viscosity={0.02 / reynolds}",
                        options=("--variables", "4", "--tolerance", "1e-6"))
        found = run["functions"]
        lines += [at_most(f"Re {reynolds}: gradient against differences",
                          max(c["error"] for c in run["checks"]), 1e-6),
                  relative("`dissipation` against the loss of total-pressure flux, W", found["dissipation"],
                           found["total_pressure_drop"] * found["mass_flow"], 1)]
    before, turbulent = bench.export("re400"), bench.run("flow", CASE, "turbulent")["functions"]["loss"]
    with bench.figure(3) as panels:
        for panel, (name, problem) in zip(panels, PROBLEMS.items()):
            run, best = bench.run("optimize", LAMINAR, name, *problem), bench.folder / name / "best"
            fast = bench.run("flow", CASE, f"{name}-turbulent",
                             options=("--design", str(best / "design.json")))
            lines += [at_least(f"Size {name}: fall of `dissipation` in {run['evaluations']} evaluations, %",
                               -change(run, "dissipation"), 5),
                      Line("Its outer radius and axial length, mm", size(best), f"{size(before)} before"),
                      Line("That design in the turbulent flow: fall of the lost total pressure, %",
                           f"{100 * (1 - fast['functions']['loss'] / turbulent):.1f}"
                           if fast["converged"] else "not converged", "11 (the thesis' own)")]
            draw_walls(panel, before, best, name)
        draw_history(panels[2], bench.folder / "free", "dissipation")
    return lines


def return_channel(bench: Bench) -> list[Line]:
    bench = replace(bench, ranks=1)
    levels = {level: bench.run("flow", CASE, level, f"mesh.level={level}") for level in ("coarse", "medium")}
    inflow = table(bench.folder / "coarse/profiles.csv", station="inlet")
    check = bench.run("check", CASE, "check", options=("--variables", "4", "--tolerance", "1e-6"))
    before = bench.export("coarse")
    lines = [
        Line("Inlet Mach number, by mass",
             f"{np.average(inflow['mach'], weights=inflow['area'] * inflow['mass_flux']):.3f}"),
        Line("Baseline `loss`, coarse and medium",
             ", ".join(f"{run['functions']['loss']:.4f}" for run in levels.values())),
        converged("Convergence from cold", list(levels.values())),
        at_most("Gradient against differences", max(c["error"] for c in check["checks"]), 1e-6),
        Line("Baseline: outer radius and axial length, mm", size(before))]
    with bench.figure(3) as panels:
        for panel, (name, problem) in zip(panels, PROBLEMS.items()):
            run, best = bench.run("optimize", CASE, name, *problem), bench.folder / name / "best"
            finer = bench.run("flow", CASE, f"{name}-medium", "mesh.level=medium",
                              options=("--design", str(best / "design.json")))
            fall = 100 * (1 - finer["functions"]["loss"] / levels["medium"]["functions"]["loss"])
            lines += [at_least(f"Size {name}: fall of `loss` in {run['evaluations']} evaluations, %",
                               -change(run, "loss"), 5),
                      Line("The same design on the medium mesh, %",
                           f"{fall:.1f}" if finer["converged"] else "not converged"),
                      Line("Its outer radius and axial length, mm", size(best))]
            draw_walls(panel, before, best, name)
        draw_history(panels[2], bench.folder / "free", "loss")
    return lines
