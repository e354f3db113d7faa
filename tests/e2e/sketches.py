"""Small network files for the tests of the command line."""
import itertools
import random


def network(links, lsps=(), **link_fields):
    """A network file from links such as "A-B B-C", and LSPs pinned to nodes such as "A B C"."""
    ends = [link.split("-") for link in links.split()]
    return {"nodes": [{"name": name} for name in sorted({name for pair in ends for name in pair})],
            "links": [{"name": f"{a}-{b}", "from": a, "to": b, **link_fields} for a, b in ends],
            "lsps": [{"name": nodes.replace(" ", ""), "from": nodes[0], "to": nodes[-1], "bandwidth": "1G",
                      "path": {"nodes": nodes.split()}} for nodes in lsps]}


def crowded():
    """A ring with chords whose bypasses compete for room, so that each objective places them differently."""
    dice = random.Random(2)
    file = network("A-B B-C C-D D-E E-F F-G G-H H-I I-J J-A A-F B-H C-J D-G E-I B-E", bandwidth="10G")
    for number, link in enumerate(file["links"]):
        link.update(metric=dice.randint(10, 20), from_interface=f"et-0/0/{number}", to_interface=f"et-0/0/{number}")
    for number, node in enumerate(file["nodes"]):
        node["router_id"] = f"10.255.0.{number + 1}"
    pairs = dice.sample(list(itertools.permutations("ABCDEFGHIJ", 2)), 40)
    file["lsps"] = [{"name": a + b, "from": a, "to": b, "bandwidth": dice.randint(4, 20) * 10**8,
                     "protection": {"method": "bypass"}} for a, b in pairs]
    return file


def paths(items):
    """The links of a plan's LSPs or bypasses, by name."""
    return {item["name"]: item["path"]["links"] for item in items}


def routes(plan):
    return paths(plan["lsps"]), paths(plan["bypasses"])


def narrow_shortcut(**link_fields):
    """The shortest way round A-B is too narrow for the LSP; a longer one is not."""
    document = network("A-B A-X X-B A-Y Y-Z Z-B", ["A B"], bandwidth="10G", **link_fields)
    document["links"][1]["bandwidth"] = "500M"
    return document
