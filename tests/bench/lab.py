#!/usr/bin/env python3
"""Times `byway lab` on 1,000 LSPs over 50 routers, and measures what FRR_SWITCH saves in refreshes."""
import json
import os
import random
import resource
import subprocess
from collections import Counter
from pathlib import Path

BYWAY = os.environ.get("BYWAY", Path(__file__).resolve().parents[2] / "build" / "byway")


def grid_network():
    """Five rows of ten routers, with random metrics and random pairs of LSP ends."""
    chance = random.Random(1)
    names = [f"r{number}" for number in range(50)]
    ends = [(a, a + 1) for a in range(50) if a % 10 < 9] + [(a, a + 10) for a in range(40)]
    return {"nodes": [{"name": name} for name in names],
            "links": [{"from": names[a], "to": names[b], "metric": chance.randint(1, 20), "bandwidth": "100G"}
                      for a, b in ends],
            "lsps": [{"name": f"lsp{number}", "bandwidth": "10M", **dict(zip(("from", "to"), chance.sample(names, 2)))}
                     for number in range(1000)]}


def run_lab(network, *options):
    """The result, and the processor time without that of planning."""
    def used():
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    before = used()
    command = [BYWAY, "lab", "-", "--json", "--threads", "1", "--effort", "0.05", *options]
    result = json.loads(subprocess.run(command, input=json.dumps(network), capture_output=True, text=True,
                                       check=True).stdout)
    return result, used() - before - result["summary"]["solve_seconds"]


def main():
    network = grid_network()
    for options in (), ("--strategy", "brro"), ("--strategy", "local"), ("--method", "bypass"):
        result, seconds = run_lab(network, *options)
        print(f"{' '.join(options) or 'joint detours':18} {seconds:5.2f} s  {result['lab']['messages']['total']:7} "
              f"messages  {result['summary']['detour_links']:6} detour links")

    link, lsps = Counter(link for lsp in result["lsps"] for link in lsp["path"]["links"]).most_common(1)[0]
    print(f"After link {link} fails, with {lsps} LSPs on it:")
    for name, options in ("RFC 4090", ("--without", "frr-switch")), ("FRR_SWITCH", ()):
        trial = run_lab(network, "--method", "bypass", "--fail", f"link:{link}", *options)[0]["lab"]["failure"]
        print(f"{name:18} {trial['refreshes_per_period_after']:7.0f} refreshes a period, "
              f"{trial['state']['labels']} labels")


if __name__ == "__main__":
    main()
