"""Everything that outside programs can name, one line each. Run this module to add what is new to surface.txt."""

from pathlib import Path

import click

from ringwatch.api.app import create_app
from ringwatch.cli import main
from ringwatch.detectors.catalog import Catalog

PINNED = Path(__file__).with_name("surface.txt")


def commands(command=main, path="ringwatch"):
    yield path
    for parameter in command.params:
        for name in [*parameter.opts, *parameter.secondary_opts] if isinstance(parameter, click.Option) else []:
            yield f"{path} {name}"
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from commands(command.get_command(context, name), f"{path} {name}")


def fields(schema, schemas, prefix="", seen=()):
    """Field names as they appear in JSON, so that renaming a Python class changes nothing."""
    if reference := schema.get("$ref"):
        if reference not in seen:
            yield from fields(schemas[reference.rpartition("/")[2]], schemas, prefix, (*seen, reference))
        return
    for part in [*schema.get("anyOf", []), schema.get("items"), schema.get("additionalProperties")]:
        if isinstance(part, dict):
            yield from fields(part, schemas, prefix, seen)
    for name, part in schema.get("properties", {}).items():
        yield prefix + name
        yield from fields(part, schemas, f"{prefix}{name}.", seen)


def routes():
    document = create_app(None).openapi()
    schemas = document["components"]["schemas"]
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            route = f"{method.upper()} {path}"
            yield route
            yield from (f"{route} {each['in']} {each['name']}" for each in operation.get("parameters", []))
            answers = [("answers", each) for status, each in operation["responses"].items() if status.startswith("2")]
            for verb, body in [("takes", operation.get("requestBody", {})), *answers]:
                for content in body.get("content", {}).values():
                    yield from (f"{route} {verb} {name}" for name in fields(content.get("schema", {}), schemas))


def detectors():
    for name, template in Catalog().templates.items():
        yield from (f"detector {name}@{version}" for version in template.files)
        yield from (f"detector {name}.{parameter}" for parameter in template.manifest.params)


def offered():
    return {*commands(), *routes(), *detectors()}


def pinned():
    return set(PINNED.read_text(encoding="utf-8").splitlines()) if PINNED.exists() else set()


if __name__ == "__main__":
    PINNED.write_text("".join(f"{line}\n" for line in sorted(pinned() | offered())), encoding="utf-8")
