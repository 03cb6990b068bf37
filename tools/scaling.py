"""How time, memory and iterations grow with the ranks and with the mesh, for docs/performance.md."""
import argparse
import json
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from bench import CASE, measure, settling
from studies.common import ROOT, Json, Line, at_least, at_most, rewrite

MEDIUM, LARGE = "mesh.level=medium", "mesh={level: fine, passage_cells: 7200, span_cells: 70}"


@dataclass
class Solve:
    seconds: float
    memory: int
    summary: Json


def solve(programs: Path, folder: Path, mesh: str, ranks: int = 1) -> tuple[Solve, Solve]:
    """A cold flow and one adjoint, each a whole process."""
    folder.mkdir(parents=True, exist_ok=True)
    if not (folder / "mesh.cgns").exists():
        measure(programs / "bladerow-geom", CASE, "--set", mesh, "-o", folder / "mesh.cgns", repeats=1)
    launcher = ["mpirun", "--oversubscribe", "--bind-to", "none", "-n", str(ranks),
                *["--allow-run-as-root"] * (os.geteuid() == 0)] if ranks > 1 else []

    def run(program: str, *options: object) -> Solve:
        seconds, memory = measure(*launcher, programs / f"bladerow-{program}", CASE, *options, "-o",
                                  folder / f"{program}.cgns", "--summary", folder / "summary.json", repeats=1)
        return Solve(seconds, memory, json.loads((folder / "summary.json").read_text()))

    return run("flow", "-m", folder / "mesh.cgns"), run("adjoint", "--flow", folder / "flow.cgns", "-f",
                                                        "efficiency")


def krylov(flow: Solve, adjoint: Solve) -> tuple[int, int]:
    return flow.summary["linear_iterations"], adjoint.summary["adjoints"]["efficiency"]["iterations"]


def answers(flow: Solve, adjoint: Solve) -> tuple[float, float]:
    return (flow.summary["functions"]["efficiency"],
            adjoint.summary["boundary_gradients"]["efficiency"]["outlet.pressure"])


def by_ranks(programs: Path, folder: Path) -> list[Line]:
    runs = {ranks: solve(programs, folder / "medium", MEDIUM, ranks) for ranks in (1, 2, 8, 16, 32)}
    one = runs[1]
    shutil.copytree(folder / "medium", folder / "beside", dirs_exist_ok=True)
    with ThreadPoolExecutor() as pool:
        pair = list(pool.map(lambda name: solve(programs, folder / name, MEDIUM), ("medium", "beside")))
    lines = [at_least(f"Two ranks over one, {name}: {one[k].seconds:.1f} s over {runs[2][k].seconds:.1f}",
                      one[k].seconds / runs[2][k].seconds, 1.7) for k, name in enumerate(("flow", "adjoint"))]
    most_gain = [sum(one[k].seconds / run[k].seconds for run in pair) for k in (0, 1)]
    lines.append(Line("The same for two one-rank runs side by side, which is all that the machine gives",
                      ", ".join(f"{gain:.2f}" for gain in most_gain)))
    for ranks, run in runs.items():
        most = run[0].summary["most_on_a_rank"]
        lines.append(Line(f"On {ranks}: Krylov iterations of flow and adjoint; a rank's most cells, halo, MB",
                          f"{krylov(*run)[0]}, {krylov(*run)[1]}; {most['cells']}, {most['halo']}, "
                          f"{max(run[0].memory, run[1].memory) / 1e6:.0f}"))
    change = max(abs(a / b - 1) for run in runs.values() for a, b in zip(answers(*run), answers(*one)))
    return [*lines,
            at_most("Most iterations over one rank's",
                    max(a / b for run in runs.values() for a, b in zip(krylov(*run), krylov(*one))), 1.5),
            at_most("Largest relative change of the efficiency, or its derivative to the exit pressure",
                    change, 1e-5)]


def by_size(programs: Path, folder: Path) -> list[Line]:
    small, large = solve(programs, folder / "medium", MEDIUM), solve(programs, folder / "large", LARGE)
    few, many = small[0].summary["cells"], large[0].summary["cells"]
    lines = [Line("Cells", f"{few:,}; {many:,}"),
             Line("Krylov iterations of flow and adjoint", f"{krylov(*small)}; {krylov(*large)}")]
    for name, a, b in zip(("flow", "adjoint"), small, large):
        lines += [Line(f"The {name}'s time, ms a cell", f"{1e3 * a.seconds / few:.2f}; "
                       f"{1e3 * b.seconds / many:.2f}"),
                  at_most("The second over the first", b.seconds / many / (a.seconds / few), 2),
                  Line("Its peak memory, kB a cell",
                       f"{a.memory / few / 1e3:.1f}; {b.memory / many / 1e3:.1f}", "", "at most 8",
                       max(a.memory / few, b.memory / many) <= 8000)]
    settled = 1e3 * settling(programs, CASE, folder / "settling", "efficiency", "--set", MEDIUM)[1] / few
    return [*lines, Line("Mass flow and efficiency within 0.1 % on the first, with meshing, ms a cell",
                         f"{settled:.2f}", "0.31 (MULTALL)", "at most 0.31", settled <= 0.31)]


def main() -> None:
    tables = {"ranks": by_ranks, "size": by_size}
    parser = argparse.ArgumentParser(description=__doc__)
    for option in ("--bin", "--output"):
        parser.add_argument(option, type=Path, required=True)
    parser.add_argument("--only", choices=tables)
    arguments = parser.parse_args()
    for name, value in (("pml", "ob1"), ("mpi_yield_when_idle", "1")):
        os.environ.setdefault(f"OMPI_MCA_{name}", value)
    for name in [arguments.only] if arguments.only else tables:
        rewrite(ROOT / "docs/performance.md", name, tables[name](arguments.bin, arguments.output))


if __name__ == "__main__":
    main()
