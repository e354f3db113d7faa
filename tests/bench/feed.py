#!/usr/bin/env python3
"""Times how the server absorbs a BGP-LS feed of 10,000 routers and 80,000 directed links, and then one withdrawal.

The feed has one route to an UPDATE, in random order, and no End-of-RIB. The state is stored in a database.
"""
import random
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))
from bgp_speaker import Speaker, announcement, link_routes, node_route  # noqa: E402
from server_harness import Server, wait_until  # noqa: E402

SIDE = 100
ROUTERS = SIDE * SIDE


def peak_megabytes(process) -> int:
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) // 1024


def main() -> None:
    # A torus with diagonals.
    ends = [(router + 1, (router + step) % ROUTERS + 1) for router in range(ROUTERS)
            for step in (1, SIDE - 1, SIDE, SIDE + 1)]
    links = [link_routes(number, *pair) for number, pair in enumerate(ends)]
    routes = [route for link in links for route in link] + [node_route(router + 1) for router in range(ROUTERS)]
    random.Random(1).shuffle(routes)
    feed = b"".join(map(announcement, routes))
    with tempfile.TemporaryDirectory() as folder:
        server = Server(Path(folder), ("--bgp", "127.0.0.1:0", "--asn", 65000, "--db", "state.db"))
        try:
            speaker = Speaker.connect(int(server.get("feed")["listen"].rpartition(":")[2]))
            first, start = server.get("summary")["version"], time.monotonic()
            speaker.send(feed)
            wait_until(lambda: server.get("summary")["network"]["links"] == len(links))
            absorbed = time.monotonic() - start
            wait_until(lambda: server.get("feed")["peers"][0]["sync"] == "current")
            summary = server.get("summary")
            print(f"{summary['network']['nodes']} routers and {2 * len(links)} directed links in {absorbed:.1f} s, "
                  f"with {summary['version'] - first} replan")
            time.sleep(2)  # the sweep's own pass
            start = time.monotonic()
            speaker.withdraw(links[0])
            wait_until(lambda: server.get("summary")["network"]["links_down"] == 1)
            print(f"one withdrawal in {time.monotonic() - start:.2f} s")
            print(f"peak memory {peak_megabytes(server.process)} MB")
        finally:
            server.kill()


if __name__ == "__main__":
    main()
