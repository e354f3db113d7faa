#!/usr/bin/env python3
"""Measures how good bypass plans are on public topologies, with the reference tools in ../shared.

Further arguments go to 'byway plan'. Every plan is put through check-plan, whose totals are the ones shown.
'tight' is the overload left when each link direction holds only its primaries and 1.1 times the spare
bandwidth that the first plan needs there.
"""
import json
import os
import resource
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BYWAY = os.environ.get("BYWAY", str(ROOT / "build" / "byway"))
TOOLS = ROOT.parent / "shared" / "tools"

# SNDlib network, whether it gets SRLGs, and the least spare bandwidth known from other methods in Gbit/s.
CASES = [("polska", False, 19.63), ("nobel-eu", False, 6.92), ("geant", False, 6352.71),
         ("cost266", True, 2709.30), ("germany50", False, 6.42),
         ("atlanta", False, None), ("france", True, None), ("norway", False, None), ("zib54", True, None)]


def children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(network: dict, *arguments: str) -> tuple[dict, dict, float]:
    """The plan, the checker's totals for it, and the CPU seconds that it took."""
    with tempfile.TemporaryDirectory() as folder:
        network_file, plan_file = Path(folder, "network.json"), Path(folder, "plan.json")
        network_file.write_text(json.dumps(network))
        start = children_cpu()
        plan = subprocess.run([BYWAY, "plan", network_file, "--json", *arguments], capture_output=True)
        seconds = children_cpu() - start
        if plan.returncode:
            sys.exit(plan.stderr.decode())
        plan_file.write_bytes(plan.stdout)
        check = subprocess.run([sys.executable, TOOLS / "check-plan", network_file, plan_file],
                               capture_output=True, text=True)
    if check.returncode:
        sys.exit(check.stdout + check.stderr)
    return json.loads(plan.stdout), json.loads(check.stdout), seconds


def steps(path: dict) -> list[tuple[str, str, str]]:
    return list(zip(path["links"], path["nodes"], path["nodes"][1:]))


def sized_to_fit(network: dict, plan: dict) -> dict:
    srlgs = {link["name"]: set(link.get("srlgs", ())) for link in network["links"]}
    tunnels = {bypass["name"]: bypass["path"] for bypass in plan["bypasses"]}
    primaries, loads = Counter(), defaultdict(Counter)
    for request, lsp in zip(network["lsps"], plan["lsps"]):
        for (protected, plr, far_node), backup in zip(steps(lsp["path"]), lsp["backups"]):
            primaries[protected, plr] += request["bandwidth"]
            for link, tail, head in steps(tunnels[backup["bypass"]]) if backup.get("bypass") else ():
                failures = [("link", protected), *srlgs[protected] - srlgs[link]]
                if head != far_node:
                    failures.append(("node", far_node))
                loads[link, tail].update(dict.fromkeys(failures, request["bandwidth"]))

    def bandwidth(link: dict, end: str) -> dict:
        arc = link["name"], link[end]
        return {"bandwidth": primaries[arc] + round(1.1 * max(loads[arc].values(), default=0))}

    return network | {"links": [link | bandwidth(link, "from") | {"reverse": bandwidth(link, "to")}
                                for link in network["links"]]}


def make_case(name: str, srlgs: bool) -> dict:
    options = json.dumps({"lsps": 9999, "method": "bypass", "srlgs": srlgs})
    return json.loads(subprocess.check_output(
        [sys.executable, TOOLS / "make-case", f"sndlib/native/{name}.txt", options]))


def main() -> None:
    if not TOOLS.is_dir():
        print("skipped: ../shared is not there")
        return
    print(f"{'Gbit/s':18}{'tunnels':>8}{'unshared':>11}{'local':>11}{'joint':>11}{'best known':>11}"
          f"{'CPU s':>7}{'tight':>8}")
    for name, srlgs, best_known in CASES:
        network = make_case(name, srlgs)
        _, local, _ = measure(network, "--strategy", "local")
        plan, joint, seconds = measure(network, *sys.argv[1:])
        _, tight, _ = measure(sized_to_fit(network, plan), "--objective", "links", *sys.argv[1:])
        print(f"{name + ', SRLGs' * srlgs:18}{joint['bypasses']:8}{local['bypass_traffic_links'] / 1e9:11.2f}"
              f"{local['spare_bandwidth'] / 1e9:11.2f}{joint['spare_bandwidth'] / 1e9:11.2f}{best_known or '':>11}"
              f"{seconds:7.1f}{tight['overload'] / 1e9:8.3f}", flush=True)


if __name__ == "__main__":
    main()
