"""The server's part of a tour: REST, events and metrics, beside a PCEP router and a BGP-LS speaker."""
import shutil
from collections.abc import Iterator
from contextlib import closing
from typing import Any

import pcep_peer as pcep
from bgp_speaker import Speaker, link_routes, node_route
from compatibility.commands import TRIANGLE
from compatibility.tour import RELEASED, RELEASED_DATABASE, Output, Session, Tour
from openapi_check import OpenApi
from server_harness import wait_until

# Nothing changes but on request.
STEADY = '[planning]\nobjective = "links"\nreoptimise = false\nhold_time = "1h"\n'
# For the query parameters that list no choices and are no flags. Others are given 1.
QUERY_VALUES = {"q": "B", "node": "B", "from": "A", "to": "D", "link": "B-C", "srlg": "7", "backup_link": "F-G",
                "owner": "pcep", "kind": "plan", "subject": "pinned", "before": "3", "max_size": "64",
                "max_stretch": "1.5", "plr": "A", "protects_link": "A-B", "protects_node": "B", "crosses_link": "F-G",
                "crosses_node": "F", "router": "A", "loopback": "Lo9", "head_end": "A"}
NEW_LSP = {"name": "new", "from": "B", "to": "D", "bandwidth": "100M"}


def queries(api: OpenApi, method: str, route: str) -> Iterator[str]:
    """Each query parameter that the server describes for a route, with each of its choices."""
    for parameter in map(api.resolve, api.operations()[method, "/api/v1/" + route].get("parameters", [])):
        name, schema = parameter["name"], api.resolve(parameter["schema"])
        usual = ["true", "false"] if schema.get("type") == "boolean" else [QUERY_VALUES.get(name, "1")]
        if parameter["in"] == "query":
            yield from (f"{name}={value}" for value in schema.get("enum", usual))


def read_everything(session: Session) -> None:
    """Of any network."""
    for route in "network", "plan", "summary", "summary?compare=true", "failures", "overlay", "history", "session":
        session.ask(f"GET {route}")
    for kind, key in ("nodes", "name"), ("links", "name"), ("srlgs", "srlg"), ("lsps", "name"), ("bypasses", "name"):
        for name in [str(item[key]) for item in session.ask(f"GET {kind}?limit=1000")[kind][:6]]:
            session.ask(f"GET {kind}/{{{key}}}", **{key: name})
            if kind == "lsps":
                session.ask("GET lsps/{name}/bero", name=name)
                session.ask("GET lsps/{name}/strategies", name=name)
            elif kind != "bypasses":
                session.ask("POST what-if", {"fail": [f"{kind.removesuffix('s')}:{name}"]})
    session.ask("GET export?vendor=iosxr")


def use_every_query(session: Session) -> None:
    api = OpenApi(session.ask("GET /openapi.json"))
    for route in ("history", "network", "nodes", "links", "srlgs", "lsps", "lsps/{name}/bero", "summary", "bypasses",
                  "failures", "overlay", "pcep/sessions", "pcep/lsps", "pcep/pending"):
        for query in queries(api, "GET", route):
            session.ask(f"GET {route}?{query}", name="pinned")
    for query in queries(api, "GET", "export"):
        session.ask(f"GET export?{query}" + ("" if query.startswith("vendor=") else "&vendor=junos"))
    for query in queries(api, "POST", "compute"):
        session.ask(f"POST compute?{query}", {"fail": ["link:F-G"]})


def compute(session: Session) -> None:
    session.ask("POST compute", NEW_LSP)
    session.ask("POST compute", (RELEASED / "network.json").read_bytes())
    session.ask("POST compute", {"fail": ["link:B-C"], "links": {"F-G": {"metric": 50}}, "draining_srlgs": [7],
                                 "nodes": {"G": {"draining": True}}, "lsps": [NEW_LSP], "remove": ["stub"]})


def write(session: Session) -> None:
    session.ask("POST lsps", NEW_LSP)
    session.ask("PUT lsps/{name}", {"from": "B", "to": "D", "protection": {"method": "bypass"}}, name="new")
    session.ask("PUT lsps/{name}", {"from": "A", "to": "Y"}, name='ü "1"/\\')
    session.ask("DELETE lsps/{name}", name="new")
    for mode in "add", "update", "replace":
        session.ask(f"POST bulk/lsps?mode={mode}&filename=lsps.csv", "name,from,to,colour\nlisted,A,D,red\n")
    for lsps in "keep", "replace":
        session.ask(f"PUT network?lsps={lsps}&filename=network.json", (RELEASED / "network.json").read_bytes())
    session.ask("PATCH nodes/{name}", {"draining": True, "lat": 1.25, "lon": -2.5}, name="G")
    session.ask("PATCH srlgs/{srlg}", {"draining": True}, srlg="7")
    session.ask("PATCH links/{name}", {"metric": 12, "reverse": {"metric": 13}}, name="A-F")
    for query in "", "", "?force=true":
        session.ask(f"POST reoptimise{query}")
    # Under a pinned LSP, which is then locally repaired.
    session.ask("PATCH links/{name}", {"up": False}, name="B-C")
    for request in "GET plan", "GET lsps", "GET lsps/{name}", "GET summary":
        session.ask(request, name="pinned")
    session.ask("PUT overlay?filename=overlay.json", (RELEASED / "overlay.json").read_bytes())
    session.ask("GET overlay")
    session.ask("DELETE overlay")


def make_bad_requests(session: Session) -> None:
    session.ask("POST lsps", "{")
    session.ask("POST lsps", {**NEW_LSP, "to": "missing"})
    session.ask("POST lsps", {**NEW_LSP, "name": "pinned"})
    session.ask("PUT lsps/{name}", {"from": "A", "to": "D"}, {"If-None-Match": "*"}, name="pinned")
    session.ask("PATCH links/{name}", {"up": True}, {"If-Match": '"0"'}, name="B-C")
    session.ask("PATCH links/{name}", {"nonsense": 1}, name="B-C")
    for kind in "lsps", "links", "nodes", "bypasses":
        session.ask(f"GET {kind}/{{name}}", name="missing")
    for request in ("GET lsps?nonsense=1", "GET export?vendor=nonsense", "GET nonsense", "DELETE plan",
                    "POST feed/sweep"):
        session.ask(request)


def serve_the_sample(tour: Tour) -> None:
    with tour.serve("sample", "serve --network network.json --db sample.db --log-format json", STEADY) as session:
        events = session.server.events()
        for part in read_everything, use_every_query, compute, write, make_bad_requests:
            part(session)
        session.keep_events(events, type="plan", version=session.ask("PUT network", TRIANGLE)["version"])
        for route in "/healthz", "/metrics", "history?limit=1000", "backup", "feed", "pcep":
            session.ask(f"GET {route}")
        session.ask("HEAD plan")
        session.keep(Output("serve --log-format json", "the log", session.server.log(), "json", repeatable=False))


def serve_the_released_database(tour: Tour) -> None:
    shutil.copy(RELEASED_DATABASE, tour.folder / "released.db")
    with tour.serve("released database", "serve --db released.db", "[planning]\nreoptimise = false\n") as session:
        read_everything(session)


def serve_with_tokens(tour: Tour) -> None:
    tokens = {"admin": "a" * 16, "read": "r" * 16}
    settings = "[http]\nmax_body_bytes = 1024\n" + "".join(f'{role}_token = "{tokens[role]}"\n' for role in tokens)
    with tour.serve("tokens", "serve --network triangle.json", settings) as session:
        for token in None, tokens["read"], tokens["admin"]:
            session.server.token = token
            session.ask("GET session")
            session.ask("DELETE lsps/{name}", name="A-to-B")
        session.ask("POST lsps", " " * 1025)
        session.ask("GET plan", headers={"Origin": "https://elsewhere.example"})


def serve_a_router(tour: Tour) -> None:
    settings = STEADY + '[pcep]\npaused = true\n[feedback]\nsettle = "1h"\n'
    with tour.serve("PCEP", "serve --network network.json --pcep 127.0.0.1:0", settings, repeatable=False) as session:
        server, events = session.server, session.server.events()
        with closing(pcep.Router(pcep.endpoint_of(server)).open()) as router:
            own = pcep.report(1, "own", "10.255.0.1", "10.255.0.4", ["10.0.1.2", "10.0.2.2", "10.0.3.2"])
            router.send(pcep.message(pcep.REPORT, own), pcep.END_OF_SYNC)
            wait_until(lambda: server.get("pcep/pending")["total"] and server.get("lsps?q=own")["total"])
            backups = [{"plr": "B", "nodes": list("BFGD")}, {"plr": "C", "in_use": True, "nodes": list("CGD")}]
            session.ask("POST lsps/{name}/reports", {"backups": backups}, name="stub")
            session.ask("POST lsps/{name}/reports", {"backups": [{"plr": "A", "nodes": list("AFGD")}]}, name="own")
            session.keep_events(events, type="observed")
            for route in "pcep", "pcep/sessions", "pcep/lsps", "pcep/pending", "lsps", "summary", "/metrics":
                session.ask(f"GET {route}")
            session.ask("DELETE lsps/{name}", name="own")
            session.ask("POST lsps/{name}/retry", name="own")
            session.ask("PATCH pcep", {"paused": False})
            refusal = pcep.item(33, router.expect(pcep.INITIATE)[33]), pcep.item(13, bytes([0, 0, 19, 6]))
            router.send(pcep.message(pcep.ERROR, *refusal))
            wait_until(lambda: any("error" in lsp for lsp in server.get("pcep/lsps")["lsps"]))
            session.ask("GET pcep/lsps")
        wait_until(lambda: "error" in server.get("pcep/sessions")["sessions"][0])
        session.ask("GET pcep/sessions")


def serve_a_feed(tour: Tour) -> None:
    with tour.serve("BGP-LS", "serve --bgp 127.0.0.1:0 --asn 65000", STEADY, repeatable=False) as session:
        def feed() -> Any:
            return session.server.get("feed")

        with closing(Speaker.connect(int(feed()["listen"].rpartition(":")[2]))) as speaker:
            speaker.announce([*link_routes(1, 1, 2), node_route(1), node_route(2)], end_of_rib=True)
            wait_until(lambda: not feed()["stale"])
            for route in "feed", "summary", "/metrics":
                session.ask(f"GET {route}")
        wait_until(lambda: feed()["stale"])
        session.ask("GET feed")
        session.ask("POST feed/sweep")


def run_the_demo(tour: Tour) -> None:
    with tour.serve("demo", "demo draft02-figure", STEADY, repeatable=False) as session:
        wait_until(lambda: session.server.get("pcep")["backups"]["confirmed"] == 3)
        for route in "/openapi.json", "lsps", "pcep/lsps", "pcep/sessions":
            session.ask(f"GET {route}")
        session.ask("POST demo/failures", {"kind": "link", "name": "L-M", "silent": True})
        session.ask("GET demo")
        session.ask("DELETE demo/failures/{kind}/{name}", kind="link", name="L-M")


def tour_sessions(tour: Tour) -> None:
    for part in (serve_the_sample, serve_the_released_database, serve_with_tokens, serve_a_router, serve_a_feed,
                 run_the_demo):
        part(tour)
