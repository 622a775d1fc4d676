"""Lists what programs can rely on. `python -m tests.surface` prints what is not yet released."""

import dataclasses
import inspect
import json
from pathlib import Path

import typer

import mmdp
from mmdp.catalog.listing import list_available
from mmdp.catalog.summary import summarise
from mmdp.cli.app import app

# Shared between the packages, but not on docs/python.md and so not promised.
INTERNAL = {
    f"Instance.{name}"
    for name in (
        *("attributes", "block", "dtype", "nameless", "nbytes", "pair_distances", "pair_sum"),
        *("row", "sums_to", "upper_rows", "within"),
    )
}


def commands(command, path="mmdp"):
    for position, parameter in enumerate(command.params):
        if parameter.param_type_name == "argument":
            yield f"{path} argument {position}"
            continue
        kind = "switch" if parameter.is_flag else "repeatable" if parameter.multiple else "value"
        yield from (f"{path} {flag} {kind}" for flag in parameter.opts)
    for name, child in getattr(command, "commands", {}).items():
        yield f"{path} {name}"
        yield from commands(child, f"{path} {name}")


def arguments(name, function):
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        place = position if parameter.kind is parameter.POSITIONAL_OR_KEYWORD else "keyword"
        default = parameter.default
        is_plain = default is None or isinstance(default, int | str | tuple)
        shown = f" = {default!r}" if is_plain else ""
        if not parameter.name.startswith("_"):
            yield f"{name}({place}: {parameter.name}{shown})"


def python_names():
    for name in mmdp.__all__:
        yield f"mmdp.{name}"
        thing = getattr(mmdp, name)
        if inspect.isclass(thing):
            yield from (f"{name} is {base.__name__}" for base in thing.__mro__[1:-1])
            fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
            for member in {*vars(thing), *(field.name for field in fields)}:
                if not member.startswith("_") and f"{name}.{member}" not in INTERNAL:
                    yield f"{name}.{member}"
                    if inspect.isroutine(value := getattr(thing, member, None)):
                        yield from arguments(f"{name}.{member}", value) if callable(value) else ()
            thing = vars(thing).get("__init__")
        if callable(thing):
            yield from arguments(name, thing)


def json_keys():
    instance = mmdp.read("standin-I1_150")
    yield from (f"solve JSON: {key}" for key in mmdp.solve(instance, "cdes").to_dict())
    yield from (f"info JSON: {key}" for key in summarise(instance))
    yield from (f"list JSON: {key}" for key in list_available()[0])


def surface():
    return sorted({*commands(typer.main.get_command(app)), *python_names(), *json_keys()})


if __name__ == "__main__":
    released = json.loads((Path(__file__).parent / "released-surface.json").read_text())
    print(json.dumps([line for line in surface() if line not in released], indent=0))
