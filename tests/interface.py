"""The public interface of the installed cuppers as plain data. Run it to pin a release:

python tests/interface.py > tests/released/interface.json
"""

import dataclasses
import importlib
import inspect
import json

import click

import cuppers
from cuppers.cli import main

PACKAGES = ("", ".analysis", ".plot", ".reference", ".sklearn", ".spaces")
# The operators and protocols that a program can rely on.
SPECIAL = {
    f"__{name}__"
    for name in ("add", "array", "bool", "getitem", "iter", "len", "mul", "neg", "pow", "sub")
}
# Users are handed these, and never call their constructors.
HANDED_OUT = {"Bar", "Barcode", "Element", "Persistence", "Ring", "TorusTest", "Quasiperiodicity"}


def parameters(function):
    """The name, kind and default of each."""
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def members(kind):
    """A class's public methods with their parameters, and its attributes with `None`."""
    own = [base for base in kind.__mro__ if base.__module__.startswith("cuppers")]
    names = {name for base in own for name in vars(base)}
    if dataclasses.is_dataclass(kind):
        names |= {field.name for field in dataclasses.fields(kind)}
    called = SPECIAL if kind.__name__ in HANDED_OUT else SPECIAL | {"__init__"}
    for name in sorted(names):
        if name in called or not name.startswith("_"):
            member = getattr(kind, name, None)
            yield name, parameters(member) if inspect.isroutine(member) else None


def names():
    """Every public name, with its parameters if it is called."""
    ring = cuppers.persistence([[0.0]]).ring(0)
    public = {"cuppers.Ring": type(ring), "cuppers.Element": type(ring[0])}
    for package in PACKAGES:
        module = importlib.import_module(f"cuppers{package}")
        public |= {f"cuppers{package}.{name}": getattr(module, name) for name in module.__all__}
    found = {}
    for name, value in public.items():
        if inspect.isclass(value):
            found[name] = None
            found |= {f"{name}.{member}": listed for member, listed in members(value)}
        else:
            found[name] = parameters(value)
    return found


def flags():
    """Every command's arguments and flags: how many values each takes, its default and choices."""
    context = click.Context(main)
    commands = {name: main.get_command(context, name) for name in main.list_commands(context)}
    found = {}
    for name, command in {"": main, **commands}.items():
        for each in command.params:
            facts = each.to_info_dict()
            for spelling in each.opts + each.secondary_opts:
                found[f"{name} {spelling}".strip()] = {
                    "values": 0 if facts.get("is_flag") else facts["nargs"],
                    "required": facts["required"],
                    "default": facts["default"],
                    "choices": list(facts["type"].get("choices", ())),
                }
    return found


if __name__ == "__main__":
    entries = (f"{json.dumps(k)}: {json.dumps(v)}" for k, v in (names() | flags()).items())
    print("{\n" + ",\n".join(entries) + "\n}")
