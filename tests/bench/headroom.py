#!/usr/bin/env python3
"""Measures the objective headroom on public topologies whose links are sized for rerouting.

Further arguments go to 'byway plan'. Every plan must pass the independent checker, and its peak must be the
independent scorer's, whose figures are the ones shown. --large adds two synthetic networks.
"""
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BYWAY = os.environ.get("BYWAY", str(ROOT / "build" / "byway"))
TOOLS = ROOT.parent / "shared" / "tools"

# SNDlib network, and whether it gets SRLGs.
CASES = [("polska", False), ("nobel-eu", False), ("geant", False), ("cost266", True), ("germany50", False),
         ("atlanta", False), ("france", True), ("janos-us", False), ("norway", False), ("zib54", True),
         ("india35", False), ("janos-us-ca", True), ("nobel-germany", True), ("ta2", False)]


def tool(name: str, *arguments: object) -> dict:
    result = subprocess.run([sys.executable, TOOLS / name, *map(str, arguments)], capture_output=True, text=True)
    if result.returncode:
        sys.exit(result.stdout + result.stderr)
    return json.loads(result.stdout)


def sized_case(name: str, srlgs: bool) -> dict:
    options = {"lsps": 9999, "method": "bypass", "sized": 0.8, "srlgs": srlgs}
    return tool("make-case", f"sndlib/native/{name}.txt", json.dumps(options))


def unpinned(network: dict) -> dict:
    return network | {"lsps": [{key: value for key, value in lsp.items() if key != "path"} for lsp in network["lsps"]]}


def measure(network: dict, *arguments: str) -> tuple[dict, dict, float]:
    """The plan, its score, and the seconds that the whole command took."""
    with tempfile.TemporaryDirectory() as folder:
        files = Path(folder, "network.json"), Path(folder, "plan.json")
        files[0].write_text(json.dumps(network))
        start = time.monotonic()
        text = subprocess.run([BYWAY, "plan", files[0], "--json", *arguments], capture_output=True, check=True).stdout
        seconds = time.monotonic() - start
        files[1].write_bytes(text)
        tool("check-plan", *files)
        plan, score = json.loads(text), tool("score-plan", *files)
    if abs(plan["summary"]["peak_utilisation"] - score["peak"]) > 1e-4:
        sys.exit(f"the plan's peak is {plan['summary']['peak_utilisation']}, and the scorer's {score['peak']}")
    return plan, score, seconds


def moved_primaries(network: dict, before: dict, after: dict) -> tuple[int, float]:
    """How many moved, and by what share all became longer, weighted by bandwidth."""
    metric = {link["name"]: link["metric"] for link in network["links"]}

    def length(plan: dict) -> int:
        return sum(request["bandwidth"] * sum(map(metric.get, lsp["path"]["links"]))
                   for request, lsp in zip(network["lsps"], plan["lsps"]))

    moved = sum(old["path"] != new["path"] for old, new in zip(before["lsps"], after["lsps"]))
    return moved, length(after) / length(before) - 1


def large(arguments: list[str]) -> None:
    for routers, lsps in ((2000, 10_000), (10_000, 200_000)):
        network = tool("make-case", f"carrier:{routers}", json.dumps({"lsps": lsps, "method": "bypass", "headroom": 2}))
        with tempfile.NamedTemporaryFile("w") as file, tempfile.TemporaryFile("w+") as output:
            json.dump(unpinned(network), file)
            file.flush()
            start = time.monotonic()
            process = subprocess.Popen([BYWAY, "plan", file.name, "--json", *arguments], stdout=output)
            usage = os.wait4(process.pid, 0)[2]
            seconds = time.monotonic() - start
            output.seek(0)
            summary = json.loads(output.readline().rstrip(",\n") + "}")["summary"]
        print(f"carrier:{routers}, {lsps} LSPs: {summary['bypasses']} tunnels, peak {summary['peak_utilisation']:.3f}, "
              f"bound {summary['peak_lower_bound']:.3f}, {seconds:.1f} s, {usage.ru_maxrss // 1024} MiB", flush=True)


def main() -> None:
    if not TOOLS.is_dir():
        return print("skipped: ../shared is not there")
    arguments = [argument for argument in sys.argv[1:] if argument != "--large"]
    print("| Network | Tunnels | `local` | `headroom` | Peak over bound | s | Primaries moved | How many, longer | s |")
    for name, srlgs in CASES:
        network = sized_case(name, srlgs)
        free = unpinned(network)
        _, local, _ = measure(network, "--strategy", "local")
        plan, ours, seconds = measure(network, *arguments)
        both, joint, joint_seconds = measure(free, "--move-primaries", *arguments)
        moved, longer = moved_primaries(network, measure(free, "--strategy", "local")[0], both)
        summary = plan["summary"]
        cells = [name + ", with SRLGs" * srlgs, summary["bypasses"],
                 *(f"{score['peak']:.3f}, {score['mean_stretch']:.2f}" for score in (local, ours)),
                 f"{summary['peak_utilisation'] / summary['peak_lower_bound']:.3f}", f"{seconds:.1f}",
                 f"{joint['peak']:.3f}, {joint['mean_stretch']:.2f}", f"{moved} of {len(plan['lsps'])}, {longer:.1%}",
                 f"{joint_seconds:.1f}"]
        print("|", " | ".join(map(str, cells)), "|", flush=True)
    if "--large" in sys.argv:
        large(arguments)


if __name__ == "__main__":
    main()
