"""What an OpenAPI document promises."""

import json

from tests.promises.facts import demands, offers


def openapi_facts(document):
    facts, seen = set(), set()

    def shape(thing, schema, way):
        """`way` is "sent" for what a client sends and "given" for what it gets."""
        sent = way == "sent"
        if name := schema.get("$ref", "").rpartition("/")[2]:
            facts.update(offers(thing, name))
            if (name, way) not in seen:
                seen.add((name, way))
                shape(f"{way} {name}", document["components"]["schemas"][name], way)
        for key in ("allOf", "anyOf", "oneOf"):
            for choice in schema.get(key, ()):
                shape(thing, choice, way)
        types = schema.get("type", [])
        # A reader must cope with each type that it may be given, null among them.
        facts.update(
            (offers if sent else demands)(thing, *([types] if isinstance(types, str) else types))
        )
        facts.update(offers(thing, *map(json.dumps, schema.get("enum", ()))))
        if sent and "default" in schema:
            facts.update(offers(thing, f"the default {json.dumps(schema['default'])}"))
        for name, field in schema.get("properties", {}).items():
            facts.update(offers(f"{thing}.{name}", "itself") if not sent else ())
            shape(f"{thing}.{name}", field, way)
        required = schema.get("required", ())
        facts.update(demands(thing, *required) if sent else offers(thing, *required))
        for key in ("items", "additionalProperties"):
            if isinstance(schema.get(key), dict):
                shape(f"{thing}[]", schema[key], way)

    def content(thing, body, way):
        for media, described in body.get("content", {}).items():
            facts.update(offers(thing, media))
            shape(f"{thing} {media}", described.get("schema", {}), way)

    for path, item in document["paths"].items():
        for method in sorted(item.keys() - {"parameters"}):
            route, operation = f"{method.upper()} {path}", item[method]
            facts.update(offers(route, f"the name {operation['operationId']}"))
            for parameter in operation.get("parameters", ()):
                name = f"{parameter['in']} {parameter['name']}"
                facts.update(offers(route, name))
                facts.update(demands(route, name) if parameter.get("required") else ())
                shape(f"{route} {name}", parameter.get("schema", {}), "sent")
            body = operation.get("requestBody", {})
            facts.update(demands(route, "a body") if body.get("required") else ())
            content(f"{route} body", body, "sent")
            for status, reply in operation["responses"].items():
                facts.update(offers(route, status))
                content(f"{route} {status}", reply, "given")
    return facts
