"""Runs `byway serve` on loopback, and talks to it as a client does."""
import base64
import hashlib
import http.client
import json
import os
import select
import socket
import ssl
import struct
import subprocess
import time
from urllib.parse import quote, urlsplit

from harness import BYWAY, BywayTest


def segment(name):
    """A name as one segment of a URL's path."""
    return quote(name, safe="")


def wait_until(condition, seconds=60):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise AssertionError("the awaited condition never held")
        time.sleep(0.02)
    return value


class Reply:
    def __init__(self, response):
        self.status, self.headers, self.body = response.status, response.headers, response.read()
        is_json = "json" in self.headers.get("Content-Type", "") and self.body
        self.value = json.loads(self.body) if is_json else self.body


class EventStream:
    """The client's side of a WebSocket (RFC 6455)."""

    def __init__(self, connection, headers):
        key = base64.b64encode(os.urandom(16))
        connection.request("GET", "/api/v1/events", headers={
            "Upgrade": "websocket", "Connection": "Upgrade", "Sec-WebSocket-Version": "13",
            "Sec-WebSocket-Key": key, **headers})
        self.socket, self.input = connection.sock, connection.sock.makefile("rb")
        self.status = int(self.input.readline().split()[1])
        self.headers = http.client.parse_headers(self.input)
        proof = base64.b64encode(hashlib.sha1(key + b"258EAFA5-E914-47DA-95CA-C5AB0DC85B11").digest()).decode()
        assert self.status != 101 or self.headers["Sec-WebSocket-Accept"] == proof

    def send_frame(self, opcode, payload=b""):
        size = bytes([0x80 | len(payload)]) if len(payload) < 126 else struct.pack("!BH", 0xfe, len(payload))
        self.socket.sendall(bytes([0x80 | opcode]) + size + bytes(4) + payload)

    def frame(self):
        """The next opcode and payload, or None at the end."""
        if len(head := self.input.read(2)) < 2:
            return None
        size = head[1] if head[1] < 126 else int.from_bytes(self.input.read(2 if head[1] == 126 else 8), "big")
        return head[0] & 0xf, self.input.read(size)

    def next(self, **wanted):
        """The next event that has these fields."""
        return self.next_with_text(**wanted)[0]

    def next_with_text(self, **wanted):
        while frame := self.frame():
            opcode, payload = frame
            if opcode == 9:
                self.send_frame(10, payload)
            elif opcode == 1 and wanted.items() <= (event := json.loads(payload)).items():
                return event, payload.decode()
        raise AssertionError(f"the stream ended before {wanted}")

    def close(self):
        self.input.close()
        self.socket.close()


class Server:
    """A path that does not begin with a slash is under /api/v1/."""

    def __init__(self, folder, arguments, token=None, prefix=(), authority=None, command="serve", program=BYWAY,
                 **options):
        self.token, self.authority, self.streams = token, authority, []
        self.watch = lambda method, path, reply: None
        self.log_file = folder / f"server-{time.monotonic_ns()}.log"
        listen = [] if "--http" in arguments else ["--http", "127.0.0.1:0"]
        with self.log_file.open("wb") as log:
            self.process = subprocess.Popen([*prefix, program, command, *listen, *map(str, arguments)], cwd=folder,
                                            stdout=subprocess.PIPE, stderr=log, text=True, **options)
        with self.process.stdout as output:
            self.url = output.readline().strip() if select.select([output], [], [], 600)[0] else ""
        if not self.url:
            self.kill()
            raise AssertionError("the server did not start:\n" + self.log())
        self.address = urlsplit(self.url).hostname, urlsplit(self.url).port

    def connect(self):
        if self.url.startswith("https"):
            context = ssl.create_default_context(cafile=self.authority)
            return http.client.HTTPSConnection(*self.address, timeout=300, context=context)
        return http.client.HTTPConnection(*self.address, timeout=300)

    def credentials(self):
        return {"Authorization": "Bearer " + self.token} if self.token else {}

    def request(self, method, path, body=None, headers=None, connection=None):
        path = path if path.startswith("/") else "/api/v1/" + path
        if isinstance(body, (dict, list)):
            body = json.dumps(body)
        used = connection or self.connect()
        try:
            used.request(method, path, body.encode() if isinstance(body, str) else body,
                         {**self.credentials(), **(headers or {})})
            reply = Reply(used.getresponse())
        finally:
            if not connection:
                used.close()
        self.watch(method, path, reply)
        return reply

    def call(self, method, path, body=None, status=None, **options):
        """The reply's JSON or bytes, if it has this status; by default, any 2xx."""
        reply = self.request(method, path, body, **options)
        assert reply.status == status if status else reply.status // 100 == 2, \
            f"{method} {path}: {reply.status} {reply.body[:2000]}"
        return reply.value

    def get(self, path, **options):
        return self.call("GET", path, **options)

    def post(self, path, body=None, **options):
        return self.call("POST", path, body, **options)

    def put(self, path, body=None, **options):
        return self.call("PUT", path, body, **options)

    def patch(self, path, body=None, **options):
        return self.call("PATCH", path, body, **options)

    def delete(self, path, body=None, **options):
        return self.call("DELETE", path, body, **options)

    def events(self, headers=None):
        self.streams.append(EventStream(self.connect(), self.credentials() if headers is None else headers))
        return self.streams[-1]

    def metrics(self):
        """Each sample by its name and labels, as written."""
        lines = self.get("/metrics").decode().splitlines()
        return {line.rpartition(" ")[0]: float(line.rpartition(" ")[2]) for line in lines if line[0] != "#"}

    def log(self):
        return self.log_file.read_text()

    def stop(self):
        """Sends SIGTERM, and returns the exit status."""
        self.process.terminate()
        return self.process.wait(60)

    def kill(self):
        self.process.kill()
        self.process.wait()
        for stream in self.streams:
            stream.close()

    def exchange(self, data):
        """Sends raw bytes, and returns all that comes back until the server closes."""
        with socket.create_connection(self.address, timeout=60) as raw, raw.makefile("rb") as replies:
            raw.sendall(data)
            return replies.read()


class ServerTest(BywayTest):
    def serve(self, *arguments, settings=None, **options):
        if settings is not None:
            arguments += ("--config", self.write("settings.toml", settings))
        server = Server(self.folder, arguments, **options)
        self.addCleanup(server.kill)
        return server
