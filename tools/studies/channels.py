"""The return channel, optimised in compressible turbulent flow."""
from dataclasses import replace
from pathlib import Path

import numpy as np

from .common import ROOT, Array, Bench, Line, at_least, at_most, converged, table
from .design import change, draw_history, setting

CASE = ROOT / "cases/return_channel.yaml"
HELD = [{"function": name, "max": "baseline"} for name in ("outer_radius", "axial_length")]


def walls(folder: Path) -> list[Array]:
    """Hub and shroud as [z, r], in mm."""
    return [1000 * np.loadtxt(folder / f"channel.{wall}.curve") for wall in ("hub", "shroud")]


def size(folder: Path) -> str:
    points = np.concatenate(walls(folder))
    return f"{points[:, 1].max():.1f}, {np.ptp(points[:, 0]):.1f}"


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
    problems = {"free": (), "held": (setting("constraints", HELD), "optimizer={algorithm: slsqp}")}
    with bench.figure(3) as panels:
        for panel, (name, problem) in zip(panels, problems.items()):
            run, best = bench.run("optimize", CASE, name, *problem), bench.folder / name / "best"
            finer = bench.run("flow", CASE, f"{name}-medium", "mesh.level=medium",
                              options=("--design", str(best / "design.json")))
            fall = 100 * (1 - finer["functions"]["loss"] / levels["medium"]["functions"]["loss"])
            lines += [at_least(f"Size {name}: fall of `loss` in {run['evaluations']} evaluations, %",
                               -change(run, "loss"), 5),
                      Line("The same design on the medium mesh, %",
                           f"{fall:.1f}" if finer["converged"] else "not converged"),
                      Line("Its outer radius and axial length, mm", size(best))]
            for folder, style in ((before, "k:"), (best, "C0")):
                for wall in walls(folder):
                    panel.plot(*wall.T, style, lw=1)
            panel.set(aspect="equal", xlabel="z, mm", ylabel="r, mm", title=f"size {name}")
        draw_history(panels[2], bench.folder / "free", "loss")
    return lines
