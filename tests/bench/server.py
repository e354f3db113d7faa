#!/usr/bin/env python3
"""Times the server through its REST API, on loopback.

    tests/bench/server.py [ROUTERS [LSPS [METHOD]]]     by default 2000 10000 detour
"""
import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))
from harness import SHARED  # noqa: E402
from server_harness import Server, segment  # noqa: E402


def timed(action, *arguments, **options):
    began = time.perf_counter()
    action(*arguments, **options)
    return time.perf_counter() - began


def report(what, seconds):
    median, tail = statistics.median(seconds), sorted(seconds)[len(seconds) * 99 // 100]
    print(f"{what:<44} median {median * 1e3:8.2f} ms   99% {tail * 1e3:8.2f} ms   ({len(seconds)} times)", flush=True)


def memory(server):
    status = dict(line.split(":") for line in Path(f"/proc/{server.process.pid}/status").read_text().splitlines())
    now, peak = (int(status[key].split()[0]) // 1024 for key in ("VmRSS", "VmHWM"))
    return f"{now} MiB, at most {peak} MiB"


def download(server, path):
    connection = server.connect()
    connection.request("GET", "/api/v1/" + path)
    response = connection.getresponse()
    while response.read(1 << 20):
        pass
    connection.close()


def measure(server, case, rounds):
    dice, connection = random.Random(1), server.connect()

    def call(method, path, body=None):
        return timed(server.call, method, path, body, connection=connection)

    def compute():
        return call("POST", "compute", {**dice.choice(case["lsps"]), "name": "extra"})

    def read():
        return call("GET", "lsps/" + segment(dice.choice(case["lsps"])["name"]))

    def fail(what, links):
        times = [[call("PATCH", "links/" + segment(link), {"up": up}) for up in (False, True)] for link in links]
        report(what + " fails", [pair[0] for pair in times])
        report("  it comes back", [pair[1] for pair in times])

    fail("any link", [link["name"] for link in dice.sample(case["links"], rounds)])
    # This way a link is drawn as often as it has LSPs.
    paths = [server.get("lsps/" + segment(lsp["name"]))["path"] for lsp in dice.sample(case["lsps"], rounds // 2)]
    fail("a link of a random LSP", [dice.choice(path["links"]) for path in paths if path])
    more = [{**dice.choice(case["lsps"]), "name": f"more{i}"} for i in range(rounds)]
    report("POST /lsps", [call("POST", "lsps", lsp) for lsp in more])
    report("POST /compute", [compute() for _ in range(20 * rounds)])
    report("GET /lsps/{name}", [read() for _ in range(20 * rounds)])

    with ThreadPoolExecutor(1) as pool:
        replan = pool.submit(timed, server.post, "reoptimise?force=true")
        during = []
        while not replan.done():
            during.append((compute(), read()))
            time.sleep(0.001)
    print(f"a full replan took {replan.result():.2f} s; meanwhile:")
    report("  POST /compute", [pair[0] for pair in during])
    report("  GET /lsps/{name}", [pair[1] for pair in during])
    print(f"GET /plan took {timed(download, server, 'plan'):.2f} s; memory {memory(server)}")


def main(routers="2000", lsps="10000", method="detour"):
    if not SHARED.is_dir():
        return print("skipped: ../shared is not there")
    options = json.dumps({"lsps": int(lsps), "routed": False, "method": method})
    text = subprocess.check_output([sys.executable, SHARED / "tools" / "make-case", f"carrier:{routers}", options])
    with tempfile.TemporaryDirectory(prefix="byway-bench-") as name:
        folder = Path(name)
        (folder / "settings.toml").write_text("[planning]\nreoptimise = false")
        arguments = "--db", "state.db", "--config", "settings.toml"
        server = Server(folder, arguments)
        try:
            print(f"PUT /network took {timed(server.put, 'network', text):.2f} s; memory {memory(server)}", flush=True)
            measure(server, json.loads(text), 100 if int(lsps) <= 20000 else 10)
            server.kill()
            began = time.perf_counter()
            server = Server(folder, arguments)
            print(f"a restart took {time.perf_counter() - began:.2f} s; memory {memory(server)}; "
                  f"database {(folder / 'state.db').stat().st_size >> 20} MiB")
        finally:
            server.kill()


if __name__ == "__main__":
    main(*sys.argv[1:])
