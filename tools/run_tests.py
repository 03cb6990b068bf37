"""Runs cmocka programs, then pytest, and ends with one line that counts all their tests."""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parent.parent
CORES = min(len(os.sched_getaffinity(0)), 8)
UNIT_TIME_LIMIT = 600
UNIT_ENVIRONMENT = {
    "CMOCKA_MESSAGE_OUTPUT": "STDOUT",
    "UBSAN_OPTIONS": "print_stacktrace=1",
    "LSAN_OPTIONS": f"suppressions={ROOT / 'tests/unit/leaks.txt'}:print_suppressions=0",
    "OMPI_MCA_ess_singleton_isolated": "1",
    "OMPI_MCA_orte_create_session_dirs": "0",
    "OMPI_MCA_pml": "ob1",
}


def run_unit(program: str) -> Counter[str]:
    """A crash, a leak or an empty program counts as a failure even if no test reported one."""
    command = ["timeout", str(UNIT_TIME_LIMIT), program]
    result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                            errors="replace", env=UNIT_ENVIRONMENT | dict(os.environ), cwd=ROOT)
    started, passed, skipped = (
        set(re.findall(rf"\[ +{mark} +\] (?!\d+ test)(.+)", result.stdout))
        for mark in ("RUN", "OK", "SKIPPED"))
    failed = len(started - passed - skipped) or int(result.returncode != 0 or not started)
    verdict = f"{result.stdout}\n{program}: FAILED" if failed else f"{program}: {len(passed)} ok"
    print(verdict, flush=True)
    return Counter(passed=len(passed), failed=failed, skipped=len(skipped))


def run_pytest(folder: str) -> Counter[str]:
    counts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        report = Path(scratch) / "report.xml"
        status = subprocess.call([sys.executable, "-m", "pytest", "-q", f"--junitxml={report}", folder,
                                  f"--numprocesses={CORES}", "--dist=loadfile"])
        for case in ElementTree.parse(report).iter("testcase") if report.exists() else []:
            tags = {child.tag for child in case}
            counts["failed" if tags & {"failure", "error"} else
                   "skipped" if "skipped" in tags else "passed"] += 1
    counts["failed"] = counts["failed"] or int(status != 0)
    return counts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", nargs="*", help="cmocka programs")
    parser.add_argument("--pytest", metavar="FOLDER", help="end-to-end tests to run afterwards")
    arguments = parser.parse_args()

    with ThreadPoolExecutor(CORES) as pool:
        total: Counter[str] = sum(pool.map(run_unit, arguments.programs), Counter())
    if arguments.pytest:
        total += run_pytest(arguments.pytest)
    skipped = f", {total['skipped']} skipped" if total["skipped"] else ""
    print(f"{total['passed']} passed, {total['failed']} failed{skipped}")
    return int(total["failed"] > 0)


if __name__ == "__main__":
    sys.exit(main())
