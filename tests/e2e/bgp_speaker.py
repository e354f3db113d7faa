"""A BGP-LS speaker for tests, written from RFC 9552 and sharing no code with the program."""
import socket
import struct
import threading

LINK_STATE = struct.pack("!HB", 16388, 71)
OPEN, UPDATE, NOTIFICATION, KEEPALIVE = 1, 2, 3, 4
TCP_MD5SIG = 14


def tlv(code, value):
    return struct.pack("!HH", code, len(value)) + value


def message(kind, body=b""):
    return b"\xff" * 16 + struct.pack("!HB", 19 + len(body), kind) + body


def attribute(flags, code, value):
    return struct.pack("!BBH", flags | 0x10, code, len(value)) + value


def update(attributes):
    return message(UPDATE, struct.pack("!HH", 0, len(attributes)) + attributes)


def open_message(asn, identifier, hold):
    capabilities = struct.pack("!BBHBB BBI", 1, 4, 16388, 0, 71, 65, 4, asn)
    return message(OPEN, struct.pack("!BHH4sBBB", 4, asn if asn < 65536 else 23456, hold, socket.inet_aton(identifier),
                                     len(capabilities) + 2, 2, len(capabilities)) + capabilities)


def announcement(route):
    nlri, values = route
    return update(attribute(0x40, 1, b"\0") + attribute(0x40, 2, b"") + attribute(0x40, 5, struct.pack("!I", 100))
                  + attribute(0x80, 14, LINK_STATE + b"\x04\x0a\xff\x00\x01\x00" + nlri) + attribute(0x80, 29, values))


def withdrawal(route):
    return update(attribute(0x80, 15, LINK_STATE + route[0]))


END_OF_RIB = withdrawal((b"", b""))


def descriptor(code, router):
    return tlv(code, tlv(512, struct.pack("!I", 65000)) + tlv(513, bytes(4)) + tlv(515, router.to_bytes(6, "big")))


def node_route(router):
    """An NLRI and its attribute, for the IS-IS router rN with the router ID 10.255.0.N."""
    return (tlv(1, b"\x02" + bytes(8) + descriptor(256, router)),
            tlv(1026, b"r%d" % router) + tlv(1028, struct.pack("!I", 0x0aff0000 + router)))


def link_routes(number, first, second, metric=10, held=0):
    """Both directions of a link of 10 Gbit/s from 10.0.NUMBER.1 to 10.0.NUMBER.2."""
    ends = [(router, struct.pack("!I", 0x0a000000 + 256 * number + host)) for host, router in ((1, first), (2, second))]
    values = (tlv(1090, struct.pack("!f", 1e10 / 8)) + tlv(1091, struct.pack("!f", (1e10 - held) / 8) * 8)
              + tlv(1092, struct.pack("!I", metric)) + tlv(1095, metric.to_bytes(3, "big")))
    return [(tlv(2, b"\x02" + bytes(8) + descriptor(256, near) + descriptor(257, far)
                 + tlv(259, local) + tlv(260, remote)), values) for (near, local), (far, remote) in (ends, ends[::-1])]


def sign(raw, peer, password):
    """Has the kernel use TCP-MD5 towards an IPv4 address."""
    address = struct.pack("=H2x4s120x", socket.AF_INET, socket.inet_aton(peer))
    raw.setsockopt(socket.IPPROTO_TCP, TCP_MD5SIG, address + struct.pack("=2xH4x80s", len(password), password.encode()))


class Speaker:
    """One session. A thread answers each KEEPALIVE with one, unless `silent` is set."""

    def __init__(self, raw, asn=65000, identifier="10.255.0.254", hold=90):
        self.raw, self.silent, self.notification, self.lock = raw, False, None, threading.Lock()
        raw.settimeout(None)
        self.send(open_message(asn, identifier, hold), message(KEEPALIVE))
        self.reader = threading.Thread(target=self._read, daemon=True)
        self.reader.start()

    @classmethod
    def connect(cls, port, source="127.0.0.1", password=None, timeout=30, **options):
        raw = socket.socket()
        try:
            raw.settimeout(timeout)
            raw.bind((source, 0))
            if password:
                sign(raw, "127.0.0.1", password)
            raw.connect(("127.0.0.1", port))
            return cls(raw, **options)
        except OSError:
            raw.close()
            raise

    def _read(self):
        try:
            with self.raw.makefile("rb") as stream:
                while len(header := stream.read(19)) == 19:
                    length, kind = struct.unpack("!HB", header[16:])
                    body = stream.read(length - 19)
                    if kind == NOTIFICATION:
                        self.notification = tuple(body[:2])
                    elif kind == KEEPALIVE and not self.silent:
                        self.send(message(KEEPALIVE))
        except OSError:
            return

    def send(self, *messages):
        with self.lock:
            self.raw.sendall(b"".join(messages))

    def announce(self, routes, end_of_rib=False):
        self.send(*map(announcement, routes), END_OF_RIB if end_of_rib else b"")

    def withdraw(self, routes):
        self.send(*map(withdrawal, routes))

    def ending(self):
        """Waits for the other side to close, and gives the code and subcode of its NOTIFICATION."""
        self.reader.join(60)
        return self.notification

    def close(self):
        try:
            self.raw.shutdown(socket.SHUT_RDWR)
        except OSError:
            pass  # the other side was first
        self.reader.join(60)
        self.raw.close()
