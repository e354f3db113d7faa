"""The embedded backbone is sized by the rule that it states, not to flatter the planner."""
import heapq
import json
import math
import unittest
from collections import Counter, defaultdict

from harness import ROOT

PORT = 100 * 10**9
FULLEST = 0.8


def rerouted_loads(links, lsps):
    """Bit/s by link and direction, with each LSP on its shortest path over these links."""
    leaving, loads, trees = defaultdict(list), Counter(), {}
    for link in links:
        leaving[link["from"]].append((link["to"], link))
        leaving[link["to"]].append((link["from"], link))
    for head in {lsp["from"] for lsp in lsps}:
        paths, queue = trees.setdefault(head, {}), [(0, head, ())]
        while queue:
            metric, node, path = heapq.heappop(queue)
            if node not in paths:
                paths[node] = path
                for far, link in leaving[node]:
                    heapq.heappush(queue, (metric + link["metric"], far, (*path, (link["name"], far))))
    for lsp in lsps:
        for step in trees[lsp["from"]].get(lsp["to"], ()):
            loads[step] += lsp["bandwidth"]
    return loads


def ports_needed(network):
    links, lsps = network["links"], network["lsps"]
    risks = {link["name"]: {link["name"], link["from"], link["to"], *link.get("srlgs", ())} for link in links}
    ports = dict.fromkeys(risks, 1)
    for failed in set().union(*risks.values()):
        left = [link for link in links if failed not in risks[link["name"]]]
        for (name, _), load in rerouted_loads(left, lsps).items():
            ports[name] = max(ports[name], math.ceil(load / FULLEST / PORT))
    for (name, _), load in rerouted_loads(links, lsps).items():
        if ports[name] > 1:
            ports[name] = max(ports[name], math.ceil(load / FULLEST / PORT) + 1)
    return ports


class Backbone(unittest.TestCase):
    def test_each_link_has_the_fewest_ports_that_rerouting_needs(self):
        network = json.loads((ROOT / "examples" / "backbone.json").read_text())
        self.assertEqual({link["name"]: (link.get("members", 1), link["bandwidth"]) for link in network["links"]},
                         {name: (ports, ports * PORT) for name, ports in ports_needed(network).items()})


if __name__ == "__main__":
    unittest.main()
