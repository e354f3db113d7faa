"""Holds a server's replies against its own OpenAPI document."""
import re
from urllib.parse import urlsplit

TYPES = {"object": dict, "array": list, "string": str, "boolean": bool, "integer": int, "number": (int, float)}


class OpenApi:
    def __init__(self, document):
        self.document, self.seen = document, set()

    def operations(self):
        return {(method.upper(), pattern): operation for pattern, item in self.document["paths"].items()
                for method, operation in item.items()}

    def resolve(self, part):
        if "$ref" not in part:
            return part
        target = self.document
        for key in part["$ref"].split("/")[1:]:
            target = target[key]
        return target

    def flattened(self, schema):
        schema = self.resolve(schema)
        if "allOf" not in schema:
            return schema
        parts = [self.flattened(part) for part in schema["allOf"]]
        return {"type": "object", "required": [key for part in parts for key in part.get("required", [])],
                "properties": {key: value for part in parts for key, value in part["properties"].items()}}

    def faults(self, value, schema, place="reply"):
        """Stricter than JSON Schema: a member that a schema with properties does not list is a fault."""
        schema = self.flattened(schema)
        if value is None:
            return [] if schema.get("nullable") else [f"{place} is null"]
        if choices := schema.get("oneOf") or schema.get("anyOf"):
            return min((self.faults(value, choice, place) for choice in choices), key=len)
        kind = schema.get("type")
        if kind and (not isinstance(value, TYPES[kind]) or isinstance(value, bool) != (kind == "boolean")):
            return [f"{place} is {value!r}, not {kind}"]
        if value not in schema.get("enum", [value]):
            return [f"{place} is {value!r}, which is not listed"]
        if kind == "array":
            return [fault for item in value for fault in self.faults(item, schema["items"], place + "[]")]
        if kind != "object":
            return []
        found = [f"{place} lacks {key}" for key in schema.get("required", []) if key not in value]
        for key, member in value.items():
            described = schema.get("properties", {}).get(key) or schema.get("additionalProperties")
            if isinstance(described, dict):
                found += self.faults(member, described, f"{place}.{key}")
            elif not described and "properties" in schema:
                found.append(f"{place}.{key} is not described")
        return found

    def check(self, method, path, reply):
        """For Server.watch."""
        for (listed, pattern), operation in self.operations().items():
            if listed == method and re.fullmatch(re.sub(r"{\w+}", "[^/]+", pattern), urlsplit(path).path):
                break
        else:
            assert method == "HEAD" or reply.status in (404, 405), f"{method} {path} is not described"
            return
        if reply.status < 400:
            self.seen.add((method, pattern))
        described = self.resolve(operation["responses"][str(reply.status) if reply.status < 400 else "default"])
        if not reply.body:
            assert "content" not in described, f"{method} {path} has no body"
            return
        media_type = reply.headers["Content-Type"].split(";")[0]
        schema = described["content"][media_type]["schema"]
        if media_type.endswith("json"):
            faults = sorted(set(self.faults(reply.value, schema)))
            assert not faults, f"{method} {path}: {faults}"
