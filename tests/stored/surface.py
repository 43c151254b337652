"""Prints all that a program may rely on, for whichever release is first on PYTHONPATH."""

import inspect
import json
import os
import pkgutil
import re
import subprocess
import sys
import tempfile
from importlib import import_module
from urllib.request import ProxyHandler, build_opener

from typer.main import get_command

import markings
from markings import cli


def commands(command, path="markings"):
    yield f"command {path}"
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    yield from (f"argument {path} {index}" for index, _ in enumerate(arguments))
    for each in command.params:
        if each not in arguments:
            takes = "" if each.is_flag else " VALUE..." if each.multiple else " VALUE"
            yield from (f"option {path} {name}{takes}" for name in (*each.opts, *each.secondary_opts))
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{path} {name}")


def exports():
    for name in markings.__all__:
        yield f"export {name}"
        if inspect.isfunction(found := getattr(markings, name)):
            for index, each in enumerate(inspect.signature(found).parameters.values()):
                place = index if each.kind == each.POSITIONAL_OR_KEYWORD else each.kind.name
                yield f"parameter {name} {each.name} {place}"


def fields(schema, spec, path, within=()):
    if "$ref" in schema:
        if schema["$ref"] in within:  # a mark may hold the mark that it updates
            return
        within = (*within, schema["$ref"])
        schema = spec["components"]["schemas"][schema["$ref"].rpartition("/")[2]]
    properties = schema.get("properties", {})
    path += f"({kind['const']})" if "const" in (kind := properties.get("kind", {})) else ""
    for name, inner in properties.items():
        yield f"{path}.{name}"
        yield from fields(inner, spec, f"{path}.{name}", within)
    for inner in (*schema.get("anyOf", ()), *schema.get("oneOf", ()), *filter(None, [schema.get("items")])):
        yield from fields(inner, spec, path, within)


def routes():
    command = [sys.executable, "-m", "markings", "serve", "--port", "0"]
    with tempfile.TemporaryDirectory() as home:
        server = subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=os.environ | {"MARKINGS_HOME": home})
        with server:
            try:
                address = re.search(r"http://\S+", server.stdout.readline())[0]
                spec = json.load(build_opener(ProxyHandler({})).open(f"{address}/openapi.json"))
            finally:
                server.kill()
    for path, operations in spec["paths"].items():
        for method, operation in operations.items():
            route = f"{method} {path}"
            yield f"route {route}"
            yield from (f"route {route} ?{each['name']}" for each in operation.get("parameters", ()))
            for name, body in {"request": operation.get("requestBody", {}), **operation["responses"]}.items():
                for content in body.get("content", {}).values():
                    yield from fields(content.get("schema", {}), spec, f"field {route} {name} ")


def files():
    """The models of the settings, templates, sets and stocks, wherever the release keeps them."""
    for module in pkgutil.walk_packages(markings.__path__, "markings."):
        may_need_windows = any(part in module.name for part in (".printers.", ".desktop.", ".windows"))
        if not module.name.endswith("__main__") and not may_need_windows:
            import_module(module.name)
    wanted = ("Printer", "Numbering", "TemplateSpec", "RowSpec", "TagSet", "Stock")
    for module in [module for name, module in sys.modules.items() if name.startswith("markings.")]:
        for name in wanted:
            yield from (f"file {name}.{field}" for field in getattr(vars(module).get(name), "model_fields", ()))
        yield from (f"setting {name}" for name in vars(module).get("SETTINGS", ()))


def surface():
    return sorted({*commands(get_command(cli.application())), *exports(), *routes(), *files()})


if __name__ == "__main__":
    print(*surface(), sep="\n")
