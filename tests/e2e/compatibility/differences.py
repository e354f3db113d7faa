"""How two builds' outputs for the same cause differ, apart from times."""
import difflib
import itertools
import json
import re
from collections.abc import Iterator
from typing import Any

from compatibility.interface import interface_of, json_documents
from compatibility.tour import Output

TIMES = [(re.compile(pattern, re.MULTILINE), mask) for pattern, mask in (
    (r'("(?:solve_seconds|due_in_seconds|since_unix_ms)": ?)[-+.\de]+', r"\g<1>0"),
    (r'("time": ?)"[^"]*"', r'\1""'),
    (r"\b(in|took) [\d.,]+ (?:µs|ms|s)\b", r"\1 TIME"),
    (r"^(byway_\w+_seconds_(?:bucket|sum)\b.*) \S+$", r"\1 TIME"),
    # These follow the moment of asking: a connection that the client has closed may not be counted out yet.
    (r"^(byway_http_connections|process_resident_memory_bytes) \S+$", r"\1 SOME"))]
# The length follows the digits of the times.
CHANGING_HEADERS = {"date", "content-length"}
ABSENT = object()


def without_times(text: str) -> str:
    for pattern, mask in TIMES:
        text = pattern.sub(mask, text)
    return text


def shown(value: Any) -> str:
    return "absent" if value is ABSENT else json.dumps(value, ensure_ascii=False)[:100]


def value_differences(old: Any, new: Any, place: str = "") -> Iterator[str]:
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            yield from value_differences(old.get(key, ABSENT), new.get(key, ABSENT), f"{place}.{key}")
    elif isinstance(old, list) and isinstance(new, list):
        for index, pair in enumerate(itertools.zip_longest(old, new, fillvalue=ABSENT)):
            yield from value_differences(*pair, f"{place}[{index}]")
    elif old != new or type(old) is not type(new):
        yield f"{place or '.'}: {shown(old)} became {shown(new)}"


def json_differences(old: str, new: str) -> Iterator[str]:
    try:
        values = [list(json_documents(text)) for text in (old, new)]
    except ValueError:
        yield from line_differences(old, new)
        return
    if len(values[0]) == len(values[1]) == 1:
        values = [documents[0] for documents in values]
    found = list(value_differences(values[0], values[1]))
    yield from found
    if not found:
        at = next(at for at, pair in enumerate(itertools.zip_longest(old, new)) if pair[0] != pair[1])
        around = slice(max(0, at - 30), at + 40)
        yield f"the same JSON, written differently: {old[around]!r} became {new[around]!r}"


def line_differences(old: str, new: str) -> Iterator[str]:
    lines = difflib.unified_diff(old.split("\n"), new.split("\n"), n=0, lineterm="")
    yield from (line[:200] for line in itertools.islice(lines, 2, None) if not line.startswith("@@"))


def differences(old: Output, new: Output) -> Iterator[str]:
    yield from value_differences(old.exit_status, new.exit_status, "exit status")
    yield from value_differences(old.http_status, new.http_status, "status")
    if not old.repeatable:
        before, after = interface_of([old]), interface_of([new])
        yield from (f"{'-' if fact in before else '+'}{fact.place} {fact.word}" for fact in sorted(before ^ after))
        return
    headers = [{name: text for name, text in output.headers.items() if name not in CHANGING_HEADERS}
               for output in (old, new)]
    yield from value_differences(headers[0], headers[1], "header")
    yield from (f"stderr {line}" for line in line_differences(without_times(old.stderr), without_times(new.stderr)))
    bodies = without_times(old.body), without_times(new.body)
    if old.form == "metrics":  # their order means nothing
        yield from line_differences(*("\n".join(sorted(body.splitlines())) for body in bodies))
    elif bodies[0] != bodies[1]:
        yield from (json_differences if old.form == "json" else line_differences)(*bodies)
