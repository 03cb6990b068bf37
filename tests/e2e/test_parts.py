"""On several ranks each program holds a part of the mesh, and must write what one rank writes."""

import json

import h5py
import numpy as np
import pytest
from support import CASES, run

STAGE = CASES / "stage.yaml"


def arrays(path):
    found = {}
    with h5py.File(path) as file:
        file.visititems(lambda name, item: found.update(
            {name: item[()]} if isinstance(item, h5py.Dataset) and item.dtype.itemsize > 1 else {}))
    return found


def compare(folder, tolerance, program, *words):
    """Runs on one rank and on three, and returns the two summaries."""
    outputs = [(folder / f"{name}.cgns", folder / f"{name}.json") for name in ("one", "three")]
    for ranks, (mesh, summary) in zip((1, 3), outputs):
        run(program, *words, "-o", mesh, "--summary", summary, ranks=ranks)
    one, three = (arrays(mesh) for mesh, _ in outputs)
    assert one.keys() == three.keys() and len(one) > 50
    for name, values in one.items():
        np.testing.assert_allclose(three[name], values, rtol=0, err_msg=name,
                                   atol=tolerance * np.abs(values[np.isfinite(values)]).max())
    return [json.loads(summary.read_text()) for _, summary in outputs]


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("parts")
    run("bladerow", "adjoint", STAGE, "-o", folder)
    return folder


def test_the_flow_is_the_same_and_no_rank_has_much_more_than_its_share(solved, tmp_path):
    _, three = compare(tmp_path, 1e-6, "bladerow-flow", STAGE, "-m", solved / "mesh.cgns", "--restart",
                       solved / "flow.cgns", "--set", "solver.tolerance=1e-11")
    assert three["most_on_a_rank"]["cells"] < 0.4 * three["cells"]


def test_the_adjoint_is_the_same(solved, tmp_path):
    compare(tmp_path, 1e-6, "bladerow-adjoint", STAGE, "--flow", solved / "flow.cgns", "-f", "efficiency",
            "--set", "solver.adjoint_tolerance=1e-11")


@pytest.mark.parametrize("method", [(), ("--elasticity",)])
def test_the_deformation_and_its_transpose_are_the_same(solved, tmp_path, method):
    words = ("bladerow-meshdef", *method, "-m", solved / "mesh.cgns")
    compare(tmp_path, 1e-11, *words, "--transpose", "--sensitivity", solved / "adjoint.cgns")
    seed = tmp_path / "seed.cgns"
    seed.write_bytes((solved / "adjoint.cgns").read_bytes())
    with h5py.File(seed, "r+") as file:
        for zone in (file["Machine"][row] for row in ("stator", "rotor")):
            zone.move("Sensitivity1", "Design")
            for axis in "XYZ":
                zone.move(f"Design/dIdWall{axis}", f"Design/Displacement{axis}")
                zone[f"Design/Displacement{axis}/ data"][:] = 5e-4 * np.sin(
                    50 * zone["GridCoordinates/CoordinateZ/ data"][:])
            for path in ("Design", *(f"Design/Displacement{axis}" for axis in "XYZ")):
                zone[path].attrs.modify("name", np.bytes_(path.split("/")[-1]))
    one, three = compare(tmp_path, 1e-11, *words, "--displacement", seed)
    assert three["quality"]["rotor"] == pytest.approx(one["quality"]["rotor"], rel=1e-9)
    assert not np.allclose(*(arrays(path)["Machine/rotor/GridCoordinates/CoordinateX/ data"]
                             for path in (tmp_path / "one.cgns", solved / "mesh.cgns")), atol=1e-5)
