#!/usr/bin/env python3
"""Times the joint detour plan against one Dijkstra for each PLR, on cases made by the tools in ../shared.

With --hard it takes networks with long LSPs and tight constraints; --metric changes the objective.
"""
import json
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
MAKE_CASE = ROOT.parent / "shared" / "tools" / "make-case"

REFERENCE = {
    "germany50": ("sndlib/native/germany50.txt", {"lsps": 662}),
    "rf1239": ("repetita/rf1239_real_hard.graph", {"lsps": 2000}),
    "rf3257-srlgs": ("repetita/rf3257_real_hard.graph", {"lsps": 2000, "srlgs": True}),
    "Cogentco": ("zoo/graphml/Cogentco.graphml", {"lsps": 1000}),
    "Kdl": ("zoo/graphml/Kdl.graphml", {"lsps": 300}),
    "carrier-2000": ("carrier:2000", {"lsps": 300}),
    "carrier-10000": ("carrier:10000", {"lsps": 300}),
}
HARD = {f"{name}-tight": (source, options | {"constraints": True, "headroom": 3})
        for name, (source, options) in REFERENCE.items() if name != "carrier-10000"} | {
    "Kdl-srlgs": ("zoo/graphml/Kdl.graphml", {"lsps": 300, "srlgs": True, "seed": 2}),
    "gabriel-500-srlgs": ("nodelink/gabriel/500/0.json", {"lsps": 500, "srlgs": True}),
    "world": ("nodelink/backbone/world.json", {"lsps": 200, "max_hops": 200}),
}


def main() -> int:
    if not MAKE_CASE.exists():
        print("skipped: ../shared is not there")
        return 0
    subprocess.run(["cmake", "--build", ROOT / "build", "--target", "bench_detours"], check=True, stdout=sys.stderr)
    with tempfile.TemporaryDirectory() as folder:
        files = []
        for name, (source, options) in (HARD if "--hard" in sys.argv else REFERENCE).items():
            files.append(Path(folder, f"{name}.json"))
            files[-1].write_bytes(subprocess.check_output([sys.executable, MAKE_CASE, source, json.dumps(options)]))
        objective = ["--metric"] if "--metric" in sys.argv else []
        return subprocess.run([ROOT / "build" / "tests" / "bench_detours", *objective, *files]).returncode


if __name__ == "__main__":
    sys.exit(main())
