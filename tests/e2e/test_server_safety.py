"""Who may use the server, its limits, and how it is set up and stopped."""
import http.client
import json
import os
import resource
import socket
import subprocess
import unittest

from harness import ROOT
from server_harness import ServerTest, wait_until

ADMIN, READER = "admin-" + "a" * 20, "reader/" + "r" * 20
TOKENS = f'[http]\nadmin_token = "{ADMIN}"\nread_token = "{READER}"\n'
LSP = {"name": "x", "from": "A", "to": "B"}
PAIR = {"nodes": [{"name": "A"}, {"name": "B"}], "links": [{"from": "A", "to": "B"}]}


class AccessTest(ServerTest):
    def test_listening_beyond_loopback_demands_a_token(self):
        self.assertIn("needs a token", self.byway("serve", "--check", "--http", "0.0.0.0:8080", status=2).stderr)
        self.byway("serve", "--check", "--http", "0.0.0.0:8080", "--config", self.write("s.toml", TOKENS))

    def test_every_route_demands_its_role(self):
        server = self.serve("--log-level", "debug", settings=TOKENS)
        open_routes, reader_writes = set(), set()
        for pattern, item in server.get("/openapi.json")["paths"].items():
            for method, operation in item.items():
                def status(token):
                    headers = {"Authorization": "Bearer " + token} if token else {}
                    return server.request(method.upper(), pattern, None, headers).status
                if status(None) != 401:
                    open_routes.add(pattern)
                    continue
                self.assertEqual([status(ADMIN[:-1]), status(ADMIN + "a")], [401, 401])
                self.assertEqual(status(READER) == 403, operation["x-role"] == "admin", pattern)
                self.assertNotIn(status(ADMIN), (401, 403))
                if method != "get" and status(READER) != 403:
                    reader_writes.add(pattern)
        self.assertEqual(open_routes, {"/healthz", "/openapi.json", "/api/v1/session"})
        self.assertEqual(reader_writes, {"/api/v1/compute", "/api/v1/what-if"})
        server.get("plan?token=" + ADMIN, status=401)
        self.assertIn("401", server.log())
        self.assertNotIn(ADMIN[:-1], server.log())
        self.assertNotIn(READER, server.log())

    def test_a_browser_gives_its_token_as_a_subprotocol(self):
        server = self.serve(settings=TOKENS)
        self.assertEqual(server.events().status, 401)
        self.assertEqual(server.events({"Sec-WebSocket-Protocol": "byway, byway.bearer.00"}).status, 401)
        stream = server.events({"Sec-WebSocket-Protocol": "byway, byway.bearer." + READER.encode().hex()})
        self.assertEqual((stream.headers["Sec-WebSocket-Protocol"], stream.next()["type"]), ("byway", "hello"))

    def test_other_origins_can_neither_read_nor_change(self):
        server = self.serve("--network", self.write("n.json", PAIR), settings='[http]\norigins = "https://noc.test"')
        rebound = f"other.test:{server.address[1]}"
        for headers in [{"Origin": "http://other.test"}, {"Origin": "null"}, {"Origin": "http://127.0.0.1:1"},
                        {"Host": rebound}, {"Host": rebound, "Origin": "http://" + rebound},
                        {"Host": "localhost.other.test"}, {"Sec-Fetch-Site": "cross-site"}]:
            with self.subTest(headers):
                reply = server.request("GET", "plan", headers=headers)
                self.assertEqual((reply.status, reply.headers["Access-Control-Allow-Origin"]), (403, None))
                server.post("lsps", LSP, headers={"Content-Type": "text/plain", **headers}, status=403)
                self.assertEqual(server.events(headers).status, 403)
        self.assertEqual(server.get("lsps")["total"], 0)
        for headers in [{"Origin": server.url}, {"Host": "localhost"},
                        {"Host": "noc.test", "Origin": "https://noc.test"}]:
            server.get("plan", headers=headers)
            self.assertEqual(server.events(headers).status, 101)

    def test_tls(self):
        subprocess.run("openssl req -x509 -newkey ed25519 -nodes -keyout key.pem -out cert.pem -subj /CN=byway "
                       "-addext subjectAltName=IP:127.0.0.1".split(), cwd=self.folder, check=True, capture_output=True)
        self.write("token", ADMIN + "\r\n")
        server = self.serve("--network", "backbone", token=ADMIN, authority=self.folder / "cert.pem", settings="""
            [http]
            tls_certificate = "cert.pem"
            tls_key = "key.pem"
            admin_token_file = "token"
            """)
        self.assertTrue(server.url.startswith("https://"))
        stream = server.events()
        self.assertEqual(stream.next()["version"], 1)
        server.put("network", {**server.get("network"), "lsps": []})
        self.assertEqual(stream.next(type="plan")["version"], 2)
        server.url = server.url.replace("https", "http")
        self.assertRaises((OSError, http.client.HTTPException), server.get, "/healthz")


class LimitsTest(ServerTest):
    def test_bodies_and_heads_beyond_the_limits_are_refused(self):
        server = self.serve(settings="[http]\nmax_body_bytes = 2000\nmax_upload_bytes = 50000")
        self.assertIn("2000 bytes", server.post("lsps", " " * 2001, status=413)["detail"])
        server.post("lsps", iter([b" " * 1500] * 2), status=413)
        server.put("network", " " * 3_000_000, status=413)
        server.put("network", iter([b" " * 40_000, json.dumps(PAIR).encode()]))
        self.assertIn("deep", server.post("compute", "[" * 900 + "]" * 900, status=400)["detail"])
        server.get("plan", headers={"X-Long": "x" * 20_000}, status=431)
        # The refusal does not wait for the body.
        promised = b"PUT /api/v1/network HTTP/1.1\r\nContent-Length: 99999999999\r\nExpect: 100-continue\r\n\r\n"
        self.assertTrue(server.exchange(promised).startswith(b"HTTP/1.1 413"))

    def test_http_framing(self):
        server = self.serve()
        for broken in (b"\x00\xff\r\n\r\n", b"GET /healthz\r\n\r\n", b"GET / HTTP/1.1\r\nContent-Length: -1\r\n\r\n",
                       b"POST /api/v1/lsps HTTP/1.1\r\nTransfer-Encoding: gzip\r\n\r\nGET /healthz HTTP/1.1\r\n\r\n",
                       b"POST /api/v1/lsps HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\nzz\r\n"):
            reply = server.exchange(broken)
            self.assertEqual((reply[:12], reply.count(b"HTTP/1.1 ")), (b"HTTP/1.1 400", 1), broken)
        piped = server.exchange(b"HEAD /api/v1/plan HTTP/1.1\r\n\r\nGET /api/v1/plan HTTP/1.0\r\n\r\n")
        self.assertEqual(piped.count(b"200 OK"), 2)
        self.assertEqual(json.loads(piped.split(b"\r\n\r\n")[2])["version"], 0)

    def test_connections_are_limited(self):
        server = self.serve(settings="[http]\nmax_connections = 3")
        held = [server.connect() for _ in range(3)]
        for connection in held:
            server.get("/healthz", connection=connection)
        self.assertIn("3 connections", server.get("/healthz", status=503)["detail"])
        for connection in held:
            connection.close()
        wait_until(lambda: server.request("GET", "/healthz").status == 200)

    def test_idle_event_streams_cost_no_threads(self):
        resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
        server = self.serve("--network", self.write("n.json", PAIR), settings="[http]\nmax_connections = 1100")
        before = len(os.listdir(f"/proc/{server.process.pid}/task"))
        streams = [server.events() for _ in range(1000)]
        wait_until(lambda: len(os.listdir(f"/proc/{server.process.pid}/task")) <= before + 1)
        server.post("lsps", LSP)
        self.assertEqual({stream.next(type="plan")["version"] for stream in streams}, {2})

    def test_a_websocket_client_may_send_only_a_little(self):
        stream = self.serve().events()
        stream.next(type="hello")
        stream.send_frame(1, b"x" * 1024)
        stream.send_frame(9, b"still there")
        self.assertEqual(stream.frame(), (10, b"still there"))
        stream.send_frame(1, b"x" * 1025)
        self.assertEqual(stream.frame(), (8, (1009).to_bytes(2, "big")))

    def test_two_large_uploads_go_at_a_time(self):
        server = self.serve(settings="[http]\nmax_body_bytes = 2000")
        head = b"PUT /api/v1/network HTTP/1.1\r\nContent-Length: 3000\r\nExpect: 100-continue\r\n\r\n"
        with socket.create_connection(server.address) as first, socket.create_connection(server.address) as second:
            for upload in (first, second):
                upload.sendall(head)
                self.assertEqual(upload.recv(12), b"HTTP/1.1 100")
            self.assertTrue(server.exchange(head).startswith(b"HTTP/1.1 503"))
            server.put("network", PAIR)
        wait_until(lambda: server.request("PUT", "network", json.dumps(PAIR).ljust(3000)).status == 200)

    def test_idle_and_slow_clients_are_dropped(self):
        server = self.serve(settings='[http]\nidle_time = "300ms"')
        self.assertEqual(server.exchange(b""), b"")
        self.assertIn(b" 408 ", server.exchange(b"GET /healthz HTT"))
        self.assertIn(b" 408 ", server.exchange(b"POST /api/v1/lsps HTTP/1.1\r\nContent-Length: 9\r\n\r\n{"))
        silent = server.events()
        self.assertEqual([frame[0] for frame in iter(silent.frame, None)], [1, 9])

    def test_a_reader_that_stalls_is_dropped(self):
        server = self.serve("--network", "backbone", settings='[http]\nidle_time = "1s"')
        with socket.socket() as stalled:
            stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
            stalled.connect(server.address)
            stalled.sendall(b"GET /api/v1/plan HTTP/1.1\r\n\r\n" * 500)
            stalled.recv(1)
            wait_until(lambda: server.metrics()["byway_http_connections"] == 1)
        self.assertLess(server.metrics()['byway_http_requests_total{route="GET /api/v1/plan",status="200"}'], 100)


class OperationTest(ServerTest):
    def test_check_names_the_line_and_touches_nothing(self):
        for settings, cause in [
            ("[http]\nlisen = 1", 's.toml:2: http.lisen: there is no such setting; did you mean "listen"?'),
            ("[planning]\n\nhold_time = 'soon'", "s.toml:3: planning.hold_time"),
            ("[http\n", "s.toml:1"),
            ("[http]\nadmin_token = 'tiny'", "16 to 512"),
            ("[http]\ntls_certificate = 'none.pem'", "none.pem"),
            ("[network]\nfile = 'none.json'", "none.json"),
        ]:
            error = self.byway("serve", "--check", "--config", self.write("s.toml", settings), status=2).stderr
            self.assertIn(cause, error)
            self.assertNotIn("tiny", error)
        self.byway("serve", "--check", "--config", ROOT / "deploy" / "byway.toml", "--db", "new.db")
        self.assertFalse((self.folder / "new.db").exists())

    def test_a_flag_overrides_the_file_even_with_a_default(self):
        server = self.serve("--network", "draft02-figure", "--strategy", "joint",
                            settings='[planning]\nstrategy = "local"\nobjective = "metric"')
        summary = server.get("plan")["summary"]
        self.assertEqual((summary["strategy"], summary["objective"]), ("joint", "metric"))

    def test_a_port_in_use_is_refused(self):
        host, port = self.serve().address
        self.assertIn("in use", self.byway("serve", "--http", f"{host}:{port}", status=2).stderr)

    def test_sigterm_stops_cleanly_and_the_log_is_json(self):
        server = self.serve("--db", "state.db", "--network", self.write("n.json", PAIR), "--log-format", "json")
        idle = server.connect()
        self.addCleanup(idle.close)
        server.post("lsps", {**LSP, "name": 'a"b\\{}%v'}, connection=idle)
        stream = server.events()
        stream.next(type="hello")
        self.assertEqual(server.stop(), 0)
        self.assertEqual(stream.frame(), (8, (1001).to_bytes(2, "big")))
        messages = [json.loads(line)["message"] for line in server.log().splitlines()]
        self.assertIn('Add LSP a"b\\{}%v, on request from 127.0.0.1', messages)
        self.assertEqual(messages[-1], "stopped")
        self.assertEqual([path.name for path in self.folder.glob("state.db*")], ["state.db"])


if __name__ == "__main__":
    unittest.main()
