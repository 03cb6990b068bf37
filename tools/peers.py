"""Times bladerow against SU2 on the same meshes, one core each, for docs/performance.md."""
import argparse
import csv
import shutil
import subprocess
import time
from pathlib import Path

import numpy as np
from bench import first_settled, measure, settling
from studies.common import ROOT, SHARED, Line, at_least, at_most, rewrite

VANE, CASCADE = SHARED / "cases/ls89_su2_mesh.yaml", ROOT / "tools/peer_cascade.yaml"
MODELS = {"sa": ("su2_flow.cfg", ()), "sst": ("su2_flow_sst.cfg", ("--set", "inlet.viscosity_ratio=10"))}

# What differs from the vane's settings: the cascade's own conditions, then the tuning.
CASCADE_SETTINGS = {
    "MESH_FILENAME": "cascade.su2", "MACH_NUMBER": "0.3", "FREESTREAM_PRESSURE": "130000",
    "FREESTREAM_TEMPERATURE": "343", "MARKER_HEATFLUX": "(row_blade, 0, row_hub, 0, row_shroud, 0)",
    "MARKER_PERIODIC": "(row_periodic_low, row_periodic_high, 0, 0, 0, 0, 0, 0, 0, 0.048, 0)",
    "MARKER_INLET": "(row_inlet, 350, 140000, 0.788011, 0.615661, 0)",
    "MARKER_OUTLET": "(row_outlet, 101325)", "MARKER_PLOTTING": "(row_blade)",
    "MARKER_MONITORING": "(row_blade)", "MARKER_ANALYZE": "(row_outlet, row_inlet)",
    "OUTPUT_FILES": "(RESTART)",
    "CONV_NUM_METHOD_FLOW": "JST", "MUSCL_FLOW": "NO", "SLOPE_LIMITER_FLOW": "NONE", "CFL_ADAPT": "NO",
    "LINEAR_SOLVER_ITER": "10", "ITER": "500"}


def su2(folder: Path, config: Path, inlet: str, outlet: str) -> tuple[float, float, float]:
    """Its time; that to a settled answer, as the same share of it as of the iterations; its orders."""
    start = time.monotonic()
    with open(folder / "su2.log", "w") as log:
        subprocess.check_call(["SU2_CFD", config], cwd=folder, stdout=log)
    seconds = time.monotonic() - start
    with open(folder / "history.csv") as file:
        names, *lines = csv.reader(file, skipinitialspace=True)
    history = dict(zip((name.strip(' "') for name in names), np.array(lines, dtype=float).T))
    loss = 1 - history[f"Avg_TotalPress({outlet})"] / history[f"Avg_TotalPress({inlet})"]
    share = (first_settled(history[f"Avg_Massflow({outlet})"], loss) + 1) / len(lines)
    return seconds, share * seconds, history["rms[Rho]"].max() - history["rms[Rho]"][-1]


def compare(name: str, ours: tuple[float, float], theirs: tuple[float, float, float]) -> list[Line]:
    return [Line(f"{name}, to 8 orders, s", f"{ours[0]:.1f}", f"{theirs[0]:.0f} ({theirs[2]:.1f} orders)"),
            at_least("Times faster" + ", at least, as SU2 stopped short" * bool(theirs[2] < 8),
                     theirs[0] / ours[0], 10),
            Line(f"{name}, until mass flow and loss stay within 0.1 %, s", f"{ours[1]:.1f}",
                 f"{theirs[1]:.0f}")]


def vane(programs: Path, output: Path) -> list[Line]:
    lines = []
    for model, (config, settings) in MODELS.items():
        (folder := output / f"su2-{model}").mkdir(parents=True, exist_ok=True)
        shutil.copyfile(SHARED / "peers/ls89.su2", folder / "ls89.su2")
        ours = settling(programs, VANE, folder / "ours", "loss", "--set", f"model={model}", *settings)
        theirs = su2(folder, SHARED / "peers" / config, "inflow", "outflow")
        lines += compare(f"Vane, `{model}`", ours, theirs)
    adjoint, memory = measure(programs / "bladerow-adjoint", VANE, "-f", "loss", "--flow",
                              output / "su2-sa/ours/flow.cgns", "-o", output / "su2-sa/adjoint.cgns")
    return [*lines, Line("Vane, `sa`, an adjoint to 8 orders, s", f"{adjoint:.1f}"),
            at_most("Its peak memory, MB", memory / 1e6, 373 / 2)]


def cascade(programs: Path, output: Path) -> list[Line]:
    (folder := output / "su2-cascade").mkdir(parents=True, exist_ok=True)
    measure(programs / "bladerow", "mesh", CASCADE, "-o", folder / "mesh", "--export", folder / "cascade.su2",
            repeats=1)
    given = dict(line.split("= ", 1) for line in (SHARED / "peers/su2_flow.cfg").read_text().splitlines())
    (folder / "flow.cfg").write_text("".join(f"{k}= {v}\n" for k, v in (given | CASCADE_SETTINGS).items()))
    return compare("3D cascade", settling(programs, CASCADE, folder / "ours", "loss"),
                   su2(folder, folder / "flow.cfg", "row_inlet", "row_outlet"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for option in ("--bin", "--output"):
        parser.add_argument(option, type=Path, required=True)
    arguments = parser.parse_args()
    if not shutil.which("SU2_CFD") or not VANE.exists():
        print(f"The peer is missing, so its table stays: it needs SU2_CFD on PATH, and {VANE}")
        return
    lines = [line for case in (vane, cascade) for line in case(arguments.bin, arguments.output.resolve())]
    rewrite(ROOT / "docs/performance.md", "su2", lines)


if __name__ == "__main__":
    main()
