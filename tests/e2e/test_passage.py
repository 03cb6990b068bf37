"""Passages without blades: their flow against exact solutions, and the return channel's design."""

import csv
import json
import math

import numpy as np
import pytest
from support import ROOT, check_cgns, read_summary, run, settings

CHANNEL = ROOT / "cases/return_channel.yaml"
SMALL = "mesh={length_cells: 40, span_cells: 10}"


def solve(command, case, folder, *changes, options=()):
    run("bladerow", command, case, "-o", folder, *settings(*changes), *options)
    return read_summary(folder)


def profile(folder, station):
    with open(folder / "profiles.csv") as file:
        lines = [line for line in csv.DictReader(file) if line["station"] == station]
    return {key: np.array([float(line[key] or "nan") for line in lines]) for key in list(lines[0])[2:]}


def straight(folder, kind, hub, shroud, length, **more):
    walls = {"hub": [[0, hub], [length, hub]], "shroud": [[0, shroud], [length, shroud]]}
    (folder / "case.yaml").write_text(json.dumps({
        "model": "laminar", "fluid": {"viscosity": 0.02}, "channel": {"passage": kind, **walls},
        "inlet": {"total_pressure": 1e5, "total_temperature": 300}, "outlet": {"pressure": 99000},
        "mesh": {"length_cells": 30, "span_cells": 16}, **more}))
    return folder / "case.yaml"


@pytest.mark.parametrize("kind", ["plane", "axisymmetric"])
def test_laminar_flow_becomes_parabolic_between_plates_and_in_a_pipe(tmp_path, kind):
    solve("flow", straight(tmp_path, kind, 0, 0.02, 0.3), tmp_path)
    out = profile(tmp_path, "outlet")
    exact = 6 * out["span"] * (1 - out["span"]) if kind == "plane" else 2 * (1 - out["span"]**2)
    assert out["area"].sum() == pytest.approx(0.02 if kind == "plane" else math.pi * 0.02**2, rel=1e-3)
    mean = np.average(out["mass_flux"], weights=out["area"])
    assert out["mass_flux"] / mean == pytest.approx(exact, abs=0.03)


def test_a_turning_hub_gives_couette_s_swirl(tmp_path):
    case = straight(tmp_path, "axisymmetric", 0.02, 0.04, 0.3, walls=[{"surface": "hub", "rpm": 3000}])
    solve("flow", case, tmp_path)
    out, speed = profile(tmp_path, "outlet"), 100 * math.pi * 0.02
    exact = speed * 0.02 * (0.04**2 / out["radius"] - out["radius"]) / (0.04**2 - 0.02**2)
    assert out["tangential_velocity"] == pytest.approx(exact, abs=0.01 * speed)


def test_inviscid_flow_keeps_its_angular_momentum_round_the_bend(tmp_path):
    found = solve("flow", CHANNEL, tmp_path, "model=euler", "mesh.span_cells=8")
    first, last = (np.average(p["radius"] * p["tangential_velocity"], weights=p["area"] * p["mass_flux"])
                   for p in (profile(tmp_path, "inlet"), profile(tmp_path, "outlet")))
    assert last == pytest.approx(first, rel=1e-3) and abs(found["functions"]["loss"]) < 5e-4
    assert profile(tmp_path, "outlet")["radial_velocity"].max() < 0
    check_cgns(tmp_path / "flow.cgns")


def test_gradients_with_rotation_on_two_ranks(tmp_path):
    names = ("loss", "pressure_integral", "outer_radius", "axial_length")
    found = solve("check", CHANNEL, tmp_path, SMALL, "model=sst", "rows.channel.rpm=1500", options=(
        "-n", 2, "--variable", "shroud.5", *(word for name in names for word in ("--function", name))))
    assert all(c["reference"] != 0 for c in found["checks"]) and len(found["checks"]) == 4


@pytest.mark.parametrize("hub, shroud", [(-1.5, 2.5), (2.5, 2.5), (-1.5, -1.5)])
def test_resolved_walls_follow_the_lattice_to_its_bounds(tmp_path, hub, shroud):
    design = {f"{name}.{i}": move for name, move in (("hub", hub), ("shroud", shroud)) for i in range(3, 11)}
    (tmp_path / "design.json").write_text(json.dumps({"format": 1, "design": design}))
    walls = []
    for options in ((), ("--design", tmp_path / "design.json")):
        found = solve("mesh", CHANNEL, tmp_path, "mesh.y_plus=1", options=options)
        assert found["quality"]["channel"]["least_jacobian"] > 0.2
        run("bladerow-geom", "--export", tmp_path / "mesh.cgns", "-o", tmp_path)
        walls.append([np.loadtxt(tmp_path / f"channel.{wall}.curve") for wall in ("hub", "shroud")])
    (low, high), moved = walls
    u = np.cumsum([0, *sum(np.linalg.norm(np.diff(wall, axis=0), axis=1) for wall in (low, high))])
    u = u[:, None] / u[-1]
    weight = sum(math.comb(11, i) * u**i * (1 - u)**(11 - i) for i in range(2, 10))
    assert moved[0] == pytest.approx(low + hub * weight * (high - low), abs=1e-4)
    assert moved[1] == pytest.approx(high + shroud * weight * (high - low), abs=1e-4)


def test_the_loss_falls_within_the_outer_radius_and_the_axial_length(tmp_path):
    held = "constraints=[{function: outer_radius, max: baseline}, {function: axial_length, max: baseline}]"
    found = solve("optimize", CHANNEL, tmp_path, SMALL, held, "optimizer={max_evaluations: 6}")
    shroud = np.loadtxt(tmp_path / "best/channel.shroud.curve")
    assert found["best"]["loss"] < 0.97 * found["baseline"]["loss"]
    assert found["baseline"]["outer_radius"] == pytest.approx(0.421, abs=3e-4)
    assert shroud[:, 1].max() < 0.4213 and np.ptp(shroud[:, 0]) < found["baseline"]["axial_length"] < 0.123
    again = solve("flow", CHANNEL, tmp_path / "again", SMALL,
                  *(f"channel.{wall}={tmp_path}/best/channel.{wall}.curve" for wall in ("hub", "shroud")))
    assert again["functions"]["loss"] == pytest.approx(found["best"]["loss"], rel=0.02)


@pytest.mark.parametrize("change, words", [
    ("channel.hub=[[0.02, 0.25], [-0.02, 0.4], [0.09, 0.23]]", "there is no passage near"),
    ("rows.channel.blades=4", "give at least 36"),
    ("mesh.passage_cells=500", "does not go with"),
    ("design.hub.count=[4]", "give from 5 to 100")])
def test_a_mistake_is_named(tmp_path, change, words):
    assert words in run("bladerow", "adjoint", CHANNEL, "-o", tmp_path, *settings(change), status=2).stderr
