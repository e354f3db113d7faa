"""Several `byway lsr` on raw sockets, each in a network namespace of the test's own."""
import json
import os
import queue
import shutil
import subprocess
import threading
import unittest

from harness import BYWAY, BywayTest

ROUTERS = "ABCDX"
LINKS = ["AB", "BC", "CD", "BX", "XD"]
# Each router's next hop to every other, over the links that the tests leave up.
CHAIN = "ABXDC"


def can_make_namespaces():
    return (os.geteuid() == 0 and shutil.which("ip") and shutil.which("unshare")
            and subprocess.run(["unshare", "--net", "true"], capture_output=True).returncode == 0)


def ip(*words):
    subprocess.run(["ip", *words], check=True)


@unittest.skipUnless(can_make_namespaces(), "network namespaces need root and iproute2")
class RawSockets(BywayTest):
    def namespace(self, router):
        return f"byway-lsr-{os.getpid()}-{router}"

    def router_id(self, router):
        number = ROUTERS.index(router) + 1
        return f"2001:db8::{number}" if self.v6 else f"10.255.0.{number}"

    def address(self, router, neighbour):
        link = router + neighbour if router + neighbour in LINKS else neighbour + router
        subnet, end = LINKS.index(link) + 1, link.index(router) + 1
        return f"2001:db8:{subnet}::{end}" if self.v6 else f"10.0.{subnet}.{end}"

    def wire(self):
        for router in ROUTERS:
            name = self.namespace(router)
            ip("netns", "add", name)
            self.addCleanup(ip, "netns", "del", name)
            settings = ({"ipv6/conf/all/forwarding": 1, "ipv6/conf/default/accept_dad": 0} if self.v6 else
                        {"ipv4/ip_forward": 1, "ipv4/conf/all/rp_filter": 0, "ipv4/conf/default/rp_filter": 0})
            script = "; ".join(f"echo {value} >/proc/sys/net/{key}" for key, value in settings.items())
            ip("netns", "exec", name, "sh", "-ec", script)
            ip("-n", name, "link", "set", "lo", "up")
            ip("-n", name, "address", "add", self.router_id(router), "dev", "lo")
        for a, b in LINKS:
            ip("-n", self.namespace(a), "link", "add", f"to{b}", "type", "veth", "peer", f"to{a}",
               "netns", self.namespace(b))
            for near, far in (a, b), (b, a):
                prefix = f"{self.address(near, far)}/{64 if self.v6 else 24}"
                ip("-n", self.namespace(near), "address", "add", prefix, "dev", f"to{far}")
                ip("-n", self.namespace(near), "link", "set", f"to{far}", "up")
        for at, router in enumerate(CHAIN):
            for other in CHAIN.replace(router, ""):
                gateway = self.address(CHAIN[at + 1 if CHAIN.index(other) > at else at - 1], router)
                ip("-n", self.namespace(router), "route", "add", self.router_id(other), "via", gateway)

    def start(self, *options, v6=False):
        self.v6 = v6
        self.wire()
        network = self.write("network.json", {
            "nodes": [{"name": router, "router_id": self.router_id(router)} for router in ROUTERS],
            "links": [{"from": a, "to": b, "from_address": self.address(a, b), "to_address": self.address(b, a)}
                      for a, b in LINKS],
            "lsps": [{"name": "lsp", "from": "A", "to": "D", "bandwidth": "1M", "path": {"nodes": list("ABCD")}}]})
        self.events, self.processes = queue.Queue(), {}
        for router in reversed(ROUTERS):
            process = self.processes[router] = subprocess.Popen(
                ["ip", "netns", "exec", self.namespace(router), BYWAY, "lsr", network, "--node", router, "--json",
                 *options], stdout=subprocess.PIPE, text=True)
            reader = threading.Thread(target=self.read_events, args=(process,))
            reader.start()
            self.addCleanup(self.stop, process, reader)
        self.wait_for("up", lambda hops: hops[1]["protects"] == "node" and hops[1]["backup"] == ["X", "D"])

    def read_events(self, process):
        for line in process.stdout:
            self.events.put(json.loads(line))

    def stop(self, process, reader):
        process.terminate()
        self.assertIn(process.wait(timeout=30), (0, -9))
        reader.join()
        process.stdout.close()

    def wait_for(self, state, holds=lambda hops: True):
        seen = []
        try:
            while True:
                seen.append(event := self.events.get(timeout=60))
                if event["tunnel"] == "lsp" and event["state"] == state and holds(event["hops"]):
                    return event
        except queue.Empty:
            self.fail(f"the LSP never became {state}: {seen}")

    def cut_and_mend(self):
        ip("-n", self.namespace("C"), "link", "set", "toB", "down")
        event = self.wait_for("repaired", lambda hops: hops[1]["in_use"])
        self.assertIn("B reports notify: tunnel locally repaired", event["error"])
        ip("-n", self.namespace("C"), "link", "set", "toB", "up")
        if self.v6:  # Linux forgets the addresses of an interface that goes down.
            ip("-n", self.namespace("C"), "address", "replace", self.address("C", "B") + "/64", "dev", "toB")
        self.wait_for("up")

    def test_a_detour_repairs_a_cut_link(self):
        self.start()
        self.cut_and_mend()

    def test_a_detour_repairs_a_cut_link_over_ipv6(self):
        self.start(v6=True)
        self.cut_and_mend()

    def test_a_bypass_outlasts_the_state_of_a_router_that_falls_silent(self):
        for more in (), ("--without", "frr-switch"):
            with self.subTest(more):
                self.start("--method", "bypass", "--hello", "200", "--refresh", "0.3", "--revert", "local", *more)
                self.processes["C"].kill()
                self.wait_for("repaired")
                with self.assertRaises(queue.Empty):  # for two lifetimes of state
                    while self.events.get(timeout=3.2)["state"] != "down":
                        pass
                self.doCleanups()
                self.setUp()


class Usage(BywayTest):
    def test_an_unknown_router_is_named(self):
        result = self.byway("lsr", "draft02-figure", "--node", "a", status=2)
        self.assertIn('--node: there is no router "a"', result.stderr)


if __name__ == "__main__":
    unittest.main()
