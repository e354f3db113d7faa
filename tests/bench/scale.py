#!/usr/bin/env python3
"""Times `byway plan --json` on a carrier network of 10,000 routers, from reading it to the last byte of output.

    tests/bench/scale.py [LSPS...]     by default 50000 200000
"""
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))
from harness import BYWAY, SHARED  # noqa: E402


def measure(case: Path, method: str) -> str:
    began = time.perf_counter()
    process = subprocess.Popen([BYWAY, "plan", case, "--method", method, "--json"], stdout=subprocess.PIPE, text=True)
    start = process.stdout.read(4096)
    size = len(start) + sum(len(piece) for piece in iter(lambda: process.stdout.read(1 << 20), ""))
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"byway plan failed with status {status}")
    summary, _ = json.JSONDecoder().raw_decode(start, start.index("{", start.index('"summary"')))
    return (f"{summary['lsps']:>7} {method:>7} {time.perf_counter() - began:7.1f} {summary['solve_seconds']:9.1f} "
            f"{usage.ru_maxrss // 1024:>6} {size >> 20:>10} {summary['fully_protected']:>9} {summary['optimal']:>7}")


def main() -> None:
    if not SHARED.is_dir():
        print("skipped: ../shared is not there")
        return
    print("   LSPs  method seconds   solving    MiB output MiB protected  proven")
    with tempfile.TemporaryDirectory() as folder:
        case = Path(folder, "case.json")
        for lsps in map(int, sys.argv[1:] or (50_000, 200_000)):
            options = json.dumps({"lsps": lsps, "routed": False})
            with case.open("w") as file:
                subprocess.run([sys.executable, SHARED / "tools" / "make-case", "carrier:10000", options],
                               stdout=file, check=True)
            for method in ("detour", "bypass"):
                print(measure(case, method), flush=True)


if __name__ == "__main__":
    main()
