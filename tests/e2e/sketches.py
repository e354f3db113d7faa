"""Small network files for the tests of the command line."""


def network(links, lsps=(), **link_fields):
    """A network file from links such as "A-B B-C", and LSPs pinned to nodes such as "A B C"."""
    ends = [link.split("-") for link in links.split()]
    return {"nodes": [{"name": name} for name in sorted({name for pair in ends for name in pair})],
            "links": [{"name": f"{a}-{b}", "from": a, "to": b, **link_fields} for a, b in ends],
            "lsps": [{"name": nodes.replace(" ", ""), "from": nodes[0], "to": nodes[-1], "bandwidth": "1G",
                      "path": {"nodes": nodes.split()}} for nodes in lsps]}
