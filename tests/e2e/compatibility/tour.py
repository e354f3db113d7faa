"""Runs one build of the program, and keeps all that it gives."""
import subprocess
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from server_harness import EventStream, Server, segment

RELEASED = Path(__file__).resolve().parent / "0.1.0"
RELEASED_DATABASE = RELEASED.parents[2] / "server" / "fixtures" / "0.1.0.db"

# "json" is one document or several in a row.
Form = Literal["text", "json", "csv", "metrics"]


@dataclass
class Output:
    # The part of the interface, such as "plan --json" or "GET /api/v1/lsps".
    subject: str
    # The command line or the request.
    cause: str
    body: str
    form: Form = "text"
    exit_status: int | None = None
    stderr: str = ""
    http_status: int | None = None
    headers: dict[str, str] = field(default_factory=dict)
    # False where the values depend on how threads and timers fall, so that only names and types can be compared.
    repeatable: bool = True


def as_text(content: bytes) -> str:
    return content.decode(errors="backslashreplace")


class Tour:
    """The program works in `folder` and is given relative paths, so that two tours' outputs can be equal."""

    def __init__(self, program: str, folder: Path) -> None:
        self.program, self.folder = program, folder
        self.outputs: dict[str, Output] = {}
        self.causes: Counter[str] = Counter()

    def keep(self, output: Output, place: str = "") -> Output:
        name = place + output.cause
        self.causes[name] += 1
        self.outputs[name if self.causes[name] == 1 else f"{name} (#{self.causes[name]})"] = output
        return output

    def write(self, name: str, content: str | bytes) -> None:
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)

    def run(self, line: str, stdin: str = "", cause: str = "") -> Output:
        """No argument in `line` may hold a space. `cause` names the run where the line does not."""
        words = line.split()
        result = subprocess.run([self.program, *words], cwd=self.folder, input=stdin.encode(), capture_output=True,
                                timeout=1800)
        form: Form = "text" if result.returncode > 1 else \
            "json" if "--json" in words or words[:1] == ["convert"] and "--help" not in words else \
            "csv" if "--csv" in words else "text"
        shaping = [flag for flag in ("--lsp", "--fail", "--json", "--csv", "--help") if flag in words[1:]]
        return self.keep(Output(" ".join(words[:1] + shaping), cause or f"byway {line}".strip(),
                                as_text(result.stdout), form, result.returncode, as_text(result.stderr)))

    def keep_files(self, pattern: str) -> None:
        for path in sorted(self.folder.glob(pattern)):
            self.keep(Output(path.name, f"file {path.relative_to(self.folder)}", as_text(path.read_bytes()),
                             "json" if path.suffix == ".json" else "text"))

    @contextmanager
    def serve(self, name: str, line: str, settings: str, repeatable: bool = True) -> Iterator["Session"]:
        command, *arguments = line.split()
        self.write("session.toml", settings)
        server = Server(self.folder, [*arguments, "--config", "session.toml"], command=command, program=self.program)
        try:
            yield Session(self, server, name, repeatable)
            self.keep(Output(command, f"byway {command}, on SIGTERM", "", exit_status=server.stop()), f"{name}: ")
        finally:
            server.kill()


@dataclass
class Session:
    """What goes through `server` itself, such as polling, is not kept."""
    tour: Tour
    server: Server
    name: str
    repeatable: bool

    def keep(self, output: Output) -> None:
        output.repeatable = output.repeatable and self.repeatable
        self.tour.keep(output, f"{self.name}: ")

    def ask(self, request: str, body: Any = None, headers: dict[str, str] | None = None, **names: str) -> Any:
        """`request` is such as "GET lsps/{name}/bero?format=hex". Gives the reply's JSON or bytes."""
        method, target = request.split()
        target = target if target.startswith("/") else "/api/v1/" + target
        url = target.format(**{key: segment(value) for key, value in names.items()})
        reply = self.server.request(method, url, body, headers)
        is_json = "json" in reply.headers.get("Content-Type", "")
        self.keep(Output(f"{method} {target.partition('?')[0]}", f"{method} {url}", as_text(reply.body),
                         "json" if is_json else "metrics" if target == "/metrics" else "text",
                         http_status=reply.status, headers={key.lower(): text for key, text in reply.headers.items()},
                         repeatable=target != "/api/v1/backup"))
        return reply.value

    def keep_events(self, stream: EventStream, **last: Any) -> None:
        """Up to the event that has these members."""
        while True:
            event, text = stream.next_with_text()
            self.keep(Output(f"event {event['type']}", f"event {event['type']}", text, "json"))
            if last.items() <= event.items():
                return
