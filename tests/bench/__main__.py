"""python -m tests.bench [--large] [FILE.gkf ...]: speed and memory, as ratios within one run. It needs Linux or macOS.

Each figure is a whole process. GNU Gama is measured too if gama-local is on PATH.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

RUNS = 5


def measured(*command, runs=1):
    """The median seconds, and the peak megabytes."""
    seconds = []
    for _ in range(runs):
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds.append(time.perf_counter() - start)
        if status:
            raise SystemExit(f"{command} failed")
    return statistics.median(seconds), usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def ours(path, *options, runs=RUNS):
    return measured(sys.executable, "-m", "xladj", "adjust", path, *options, runs=runs)


def simulated(folder, kind, points, bare=False):
    """In a process of its own, since a child starts with its parent's peak memory."""
    path = folder / f"{kind} {points}{' bare' * bare}.gkf"
    code = f"from tests.bench.networks import write; write({str(path)!r}, {kind!r}, {points}, bare={bare})"
    subprocess.run([sys.executable, "-c", code], check=True)
    return path


def against_peers(files, folder):
    print("| network | xladj | with its report | GNU Gama | dense LAPACK |\n| --- | --- | --- | --- | --- |")
    for path in files:
        seconds, memory = ours(path, "--json")
        peers = [None, measured(sys.executable, "-m", "tests.bench.baseline", path)]
        if gama := shutil.which("gama-local"):
            peers[0] = measured(gama, path, "--algorithm", "envelope", "--cov-band", "0", "--xml", folder / "out.xml")
        cells = [
            f"{p[0]:.1f} s, {p[1]:,.0f} MB: {p[0] / seconds:.1f}×, {p[1] / memory:.1f}×" if p else "" for p in peers
        ]
        report = ours(path, "-o", folder / "report.xlsx", runs=1)[0]
        print(f"| {path.stem} | {seconds:.2f} s, {memory:.0f} MB | {report:.1f} s | {' | '.join(cells)} |", flush=True)


def scaling(folder):
    small = ours(simulated(folder, "plane", 10_000), "--json", runs=3)
    print(f"\nplane 10000: {small[0]:.1f} s, {small[1]:,.0f} MB")
    for label, path in (
        ("10000 bare", simulated(folder, "plane", 10_000, True)),
        ("100000", simulated(folder, "plane", 100_000)),
    ):
        seconds, memory = ours(path, "--json", runs=1)
        print(f"plane {label}: {seconds:.1f} s, {memory:,.0f} MB: {seconds / small[0]:.1f} times as long", flush=True)


def typing():
    """FREEADJ on 200 points, with a value changed each time so that nothing is remembered."""
    from tests.survey import grid
    from xladj.functions import FREEADJ
    from xladj.network.angles import to_dms

    survey = grid(15, "Direction, Distance").give(error=0.02)
    names = list(survey.places)[:200]
    sights = zip(survey.readings[0::2], survey.readings[1::2])
    rows = [
        [a.station, a.target, to_dms(a.value * 57.29577951308232 % 360, 1, "--"), round(b.value, 4)] for a, b in sights
    ]
    rows = [["From", "To", "Direction", "Distance"], *(row for row in rows if row[0] in names and row[1] in names)]
    seconds = []
    for _ in range(21):
        rows[1][3] += 1e-4
        start = time.perf_counter()
        assert len(FREEADJ(rows, survey.points()[:201])) == 201
        seconds.append(time.perf_counter() - start)
    print(f"\nFREEADJ on 200 points and {2 * len(rows) - 2:,} observations: {1000 * statistics.median(seconds):.0f} ms")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="gama-local files to time besides the simulated ones")
    parser.add_argument("--large", action="store_true", help="also compare 100,000 points with 10,000")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        against_peers(
            [simulated(folder, "plane", 2500), simulated(folder, "levelling", 10_000), *options.files], folder
        )
        if options.large:
            scaling(folder)
    typing()


if __name__ == "__main__":
    main()
