"""A PCEP router and a packet recorder for tests. They share no code with Byway."""
import ipaddress
import select
import socket
import struct
import subprocess
import threading

from harness import needs_tshark

OPEN, KEEPALIVE, REQUEST, REPLY, NOTIFICATION, ERROR, CLOSE = range(1, 8)
REPORT, UPDATE, INITIATE, START_TLS = range(10, 14)
DELEGATE, SYNC, REMOVE, ENABLED, UP, CREATED = 1, 2, 4, 8, 0x10, 0x80
ENTERPRISE = struct.pack("!I", 32473)
TCP_MD5SIG = 14


def packed(address):
    return ipaddress.ip_address(address).packed


def message(kind, *objects):
    body = b"".join(objects)
    return struct.pack("!BBH", 0x20, kind, 4 + len(body)) + body


def item(number, body=b"", kind=1, mandatory=False):
    return struct.pack("!BBH", number, kind << 4 | mandatory << 1, 4 + len(body)) + body


def tlv(kind, value):
    return struct.pack("!HH", kind, len(value)) + value + bytes(-len(value) % 4)


def open_message(bero=True, keepalive=30, dead_timer=120):
    return message(OPEN, item(1, bytes([0x20, keepalive, dead_timer, 1]) + tlv(16, struct.pack("!I", 5))
                              + (tlv(7, ENTERPRISE) if bero else b"")))


def hops(addresses):
    return b"".join(bytes([1 + (len(raw) > 4), 4 + len(raw)]) + raw + bytes([8 * len(raw), 0])
                    for raw in map(packed, addresses))


def attributes(bandwidth=0):
    """An LSPA that asks for local protection, and a BANDWIDTH in bit/s."""
    return item(9, bytes(12) + bytes([7, 7, 1, 0])) + item(5, struct.pack("!f", bandwidth / 8))


def request(number, source, destination, *more):
    return message(REQUEST, item(2, struct.pack("!II", 0, number), mandatory=True),
                   item(4, packed(source) + packed(destination), 2 if ":" in source else 1, True), *more)


def report(plsp_id, name, sender, endpoint, route, flags=UP | ENABLED, bandwidth=0):
    """The objects of one report."""
    identifiers = packed(sender) + struct.pack("!HH", 1, plsp_id & 0xffff) + packed(sender) + packed(endpoint)
    lsp = struct.pack("!I", plsp_id << 12 | flags) + tlv(17, name.encode()) + tlv(19 if ":" in sender else 18,
                                                                                  identifiers)
    return item(32, lsp) + item(7, hops(route)) + item(8, hops(route)) + attributes(bandwidth)


END_OF_SYNC = message(REPORT, item(32, bytes(4)))


def objects_of(raw):
    """The body of each object of a message, by class."""
    found, at = {}, 4
    while at < len(raw):
        length = int.from_bytes(raw[at + 2:at + 4], "big")
        found[raw[at]] = raw[at + 4:at + length]
        at += length
    return found


def split_messages(stream):
    """The whole messages at the front of a bytearray, which they leave."""
    while len(stream) >= 4 and len(stream) >= (length := int.from_bytes(stream[2:4], "big")):
        yield bytes(stream[:length])
        del stream[:length]


def endpoint_of(server):
    host, _, port = server.get("pcep")["listen"].rpartition(":")
    return host.strip("[]"), int(port)


class Router:
    def __init__(self, endpoint, source=None, md5=None, timeout=60):
        self.socket = socket.socket(socket.AF_INET6 if ":" in endpoint[0] else socket.AF_INET)
        self.received = []
        try:
            self.socket.settimeout(timeout)
            if source:
                self.socket.bind((source, 0))
            if md5:
                peer = (struct.pack("H", socket.AF_INET) + bytes(2) + packed(endpoint[0])).ljust(128, b"\0")
                self.socket.setsockopt(socket.IPPROTO_TCP, TCP_MD5SIG, peer + struct.pack("xxH4x80s", len(md5), md5))
            self.socket.connect(endpoint)
        except OSError:
            self.close()
            raise

    def send(self, *messages):
        self.socket.sendall(b"".join(messages))

    def read(self, size):
        data = b""
        while len(data) < size and (more := self.socket.recv(size - len(data))):
            data += more
        return data

    def receive(self):
        """The next message, or None when the connection has ended."""
        try:
            header = self.read(4)
        except ConnectionResetError:
            return None
        if not header:
            return None
        self.received.append(header + self.read(int.from_bytes(header[2:], "big") - 4))
        return self.received[-1]

    def expect(self, kind):
        """The objects of the next message but for keepalives, which must be of this kind."""
        while (raw := self.receive()) and raw[1] == KEEPALIVE != kind:
            pass
        assert raw and raw[1] == kind, f"expected message type {kind}, got {raw and raw.hex()}"
        return objects_of(raw)

    def open(self, **options):
        self.send(open_message(**options))
        self.expect(OPEN)
        self.expect(KEEPALIVE)
        self.send(message(KEEPALIVE))
        return self

    def close(self):
        self.socket.close()


class Recorder:
    """Passes connections on to a PCE, and keeps the messages of both directions."""

    def __init__(self, endpoint):
        self.endpoint, self.messages, self.running = endpoint, [], True
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.address = "127.0.0.1:%d" % self.listener.getsockname()[1]
        self.thread = threading.Thread(target=self.relay)
        self.thread.start()

    def relay(self):
        ends = {}
        while self.running:
            for ready in select.select([self.listener, *ends], [], [], 0.1)[0]:
                if ready is self.listener:
                    near, far = ready.accept()[0], socket.create_connection(self.endpoint)
                    ends.update({near: (far, bytearray()), far: (near, bytearray())})
                elif ready in ends:
                    self.forward(ready, ends)
        for end in [self.listener, *ends]:
            end.close()

    def forward(self, source, ends):
        other, stream = ends[source]
        try:
            data = source.recv(65536)
            other.sendall(data)
        except ConnectionError:
            data = b""
        stream += data
        self.messages += split_messages(stream)
        for end in [] if data else [source, other]:
            del ends[end]
            end.close()

    def close(self):
        self.running = False
        self.thread.join()


@needs_tshark
def tshark_findings(messages, path):
    """Has tshark read the messages as one TCP stream, and returns each one's type and expert findings."""
    capture, sequence = struct.pack("<IHHiIII", 0xa1b2c3d4, 2, 4, 0, 0, 1 << 18, 101), 1
    for raw in messages:
        packet = (struct.pack("!BxH4xBBxx", 0x45, 40 + len(raw), 64, 6) + packed("192.0.2.1") + packed("192.0.2.2")
                  + struct.pack("!HHIIBBH4x", 4189, 40000, sequence, 1, 0x50, 0x18, 65535) + raw)
        capture += struct.pack("<8xII", len(packet), len(packet)) + packet
        sequence += len(raw)
    path.write_bytes(capture)
    lines = subprocess.run(["tshark", "-r", path, "-T", "fields", "-e", "pcep.msg", "-e", "_ws.expert.message"],
                           capture_output=True, text=True, check=True).stdout.splitlines()
    return [(int(line.split("\t")[0]), line.split("\t")[1]) for line in lines]
