"""What outside programs may rely on in a tour's outputs: names, types and statuses, and no plan's values."""
import json
import re
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from compatibility.tour import Output
from openapi_check import OpenApi

JSON_TYPES = {dict: "object", list: "array", str: "string", bool: "boolean", int: "integer", float: "number",
              type(None): "null"}
PROMISED_HEADERS = {"etag", "location", "allow", "www-authenticate", "retry-after", "content-disposition"}
# Their values follow the release, or what was asked.
OPEN_LABELS = {"version", "le", "route", "status"}


class Fact(NamedTuple):
    """Such as ("plan --json", ".summary", "lsps:integer"). The word has no spaces."""
    subject: str
    place: str
    word: str


def json_documents(text: str) -> Iterator[Any]:
    while text := text.lstrip():
        document, end = json.JSONDecoder().raw_decode(text)
        yield document
        text = text[end:]


def type_of(name: str, value: Any) -> str:
    kind = JSON_TYPES[type(value)]
    return "number" if kind == "integer" and re.search(r"seconds|utilisation|stretch|ratio", name) else kind


def members(value: Any, place: str = ".") -> Iterator[tuple[str, str]]:
    if not isinstance(value, dict):
        return
    for name, member in value.items():
        yield place, f"{name}:{type_of(name, member)}"
        inside = f"{place.rstrip('.')}.{name}"
        yield from members(member, inside)
        # The fields of a message nest to any depth.
        inside = place if place.endswith(f".{name}[]") else inside + "[]"
        for element in member if isinstance(member, list) else []:
            if not isinstance(element, dict):
                yield place, f"{name}[]:{type_of(name, element)}"
            yield from members(element, inside)


def options_in(help_text: str) -> Iterator[tuple[str, str]]:
    for flag, syntax in re.findall(r"^  (?:-\w,)?(--[\w-]+)(?: (\S+))?", help_text, re.MULTILINE):
        if not syntax or syntax.startswith("["):
            yield "alone", flag
        if syntax:
            yield "with a value", flag
        if "|" in syntax:
            yield from ((flag, choice) for choice in syntax.split("|"))


def metrics_in(text: str) -> Iterator[tuple[str, str]]:
    for name, kind, samples in re.findall(r"^# TYPE (\w+) (\w+)\n((?:[^#].*\n?)*)", text, re.MULTILINE):
        yield name, kind
        for label, value in re.findall(r'(\w+)="([^"]*)"', samples):
            yield name, f"{label}=" + ("*" if label in OPEN_LABELS else value)


def described_members(api: OpenApi, schema: Any, place: str) -> Iterator[tuple[str, str]]:
    for name, member in api.flattened(schema).get("properties", {}).items():
        described = api.flattened(member)
        yield place, f"{name}:{described['type']}" if "type" in described else name
        yield from ((f"{place}.{name}", str(choice)) for choice in described.get("enum", []))
        if "$ref" not in (inner := member.get("items", member)):
            yield from described_members(api, inner, f"{place}.{name}")


def described_in(document: Any) -> Iterator[Fact]:
    """The OpenAPI document also has the members and choices that a tour does not bring about."""
    api = OpenApi(document)
    for (method, route), operation in api.operations().items():
        names = [api.resolve(parameter)["name"] for parameter in operation.get("parameters", [])]
        yield from (Fact("OpenAPI routes", f"{method} {route}", word) for word in [*operation["responses"], *names])
    for name, schema in document["components"]["schemas"].items():
        yield from (Fact("OpenAPI schemas", *found) for found in described_members(api, schema, name))


def facts_of_reply(output: Output) -> Iterator[Fact]:
    subject, failed = output.subject, (output.http_status or 0) >= 400
    yield Fact(subject, "status", str(output.http_status))
    if media_type := output.headers.get("content-type", "").partition(";")[0]:
        yield Fact("problem details" if failed else subject, "content type", media_type)
    yield from (Fact(subject, "headers", name) for name in PROMISED_HEADERS & set(output.headers))
    if not failed:
        yield from (Fact(subject, "query", pair) for pair in urlsplit(output.cause.split()[1]).query.split("&"))


def facts_of(output: Output) -> Iterator[Fact]:
    subject = "problem details" if (output.http_status or 0) >= 400 else output.subject
    if output.cause.startswith("setting "):
        key, value = output.cause.removeprefix("setting ").split(" = ")
        yield Fact("settings" if output.exit_status == 0 else "refused settings", key, value)
    elif output.exit_status is not None:
        yield Fact("exit status", output.cause, str(output.exit_status))
    if output.http_status:
        yield from facts_of_reply(output)
    if subject.endswith("--help"):
        yield from (Fact(subject, *option) for option in options_in(output.body))
    elif subject == "GET /openapi.json":
        yield from described_in(json.loads(output.body))
    elif output.form == "json":
        yield from (Fact(subject, *member) for document in json_documents(output.body) for member in members(document))
    elif output.form == "metrics":
        yield from (Fact("metrics", *found) for found in metrics_in(output.body))
    elif output.form == "csv":
        yield from (Fact(subject, "columns", name) for name in output.body.splitlines()[0].split(","))


def interface_of(outputs: Iterable[Output]) -> set[Fact]:
    """A member is an integer only if it never has a fraction."""
    facts = {fact for output in outputs for fact in facts_of(output) if fact.word}
    return {fact for fact in facts if as_number(fact) == fact or as_number(fact) not in facts}


def as_number(fact: Fact) -> Fact:
    return fact._replace(word=re.sub(r":integer$", ":number", fact.word))


def missing_from(offered: set[Fact], promised: set[Fact]) -> set[Fact]:
    return promised - offered - set(map(as_number, offered))


def to_text(facts: set[Fact]) -> str:
    words: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for subject, place, word in sorted(facts):
        words[subject][place].append(word)
    lines = []
    for subject, places in words.items():
        lines += ["", f"[{subject}]"]
        for place, listed in places.items():
            lines += textwrap.wrap(" ".join(listed), 120, initial_indent=f"{place} = ", subsequent_indent="    ",
                                   break_long_words=False, break_on_hyphens=False)
    return "\n".join(lines) + "\n"


def from_text(text: str) -> set[Fact]:
    facts, subject = set(), ""
    for line in text.replace("\n    ", " ").splitlines():
        if line.startswith("["):
            subject = line[1:-1]
        elif line and not line.startswith("#"):
            place, words = line.split(" = ")
            facts |= {Fact(subject, place, word) for word in words.split()}
    return facts
