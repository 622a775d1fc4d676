"""Turns one of the config's methods into a recipe: a built-in method, a function or a command."""

import dataclasses
import json
import shlex
from pathlib import Path
from typing import Any

from mmdp.core.constraints import Constraints
from mmdp.core.errors import InputError, did_you_mean
from mmdp.experiment.config.schema import MethodEntry
from mmdp.experiment.config.time_limits import TimeLimit
from mmdp.experiment.work import Recipe
from mmdp.methods.plugins.command import Command, find_command
from mmdp.methods.plugins.pickled_function import PickledFunction
from mmdp.methods.plugins.user_code import find_code
from mmdp.methods.registry import find_method
from mmdp.search.runner import check_settings

_KINDS = ("method", "command", "published")


def kind_of(entry: MethodEntry) -> str:
    """The key that says what the entry is. Beside `method`, the other two are parameters."""
    given = [key for key, value in entry if value is not None]
    if kind := next((kind for kind in _KINDS if kind in given), None):
        return kind
    for key in entry.model_extra or ():
        if hint := did_you_mean(key, _KINDS):
            raise InputError(f"unknown key '{key}'{hint}")
    raise InputError("the key 'method' is missing, or else 'command' or 'published'")


def find_recipe(entry: MethodEntry, folder: Path) -> Recipe:
    """What the entry runs, with no parameters yet. Its files are looked for in `folder`."""
    if kind_of(entry) == "command":
        words = _words(dict(entry)["command"])
        return Recipe(shlex.join(words), command=Command(words, str(folder), "", {}))
    if callable(entry.method):
        pickled = PickledFunction.of(entry.method)
        return Recipe(pickled.name, code=pickled)
    if not isinstance(entry.method, str):
        raise InputError("method should be a single word or phrase")
    name = str(entry.method)
    if ":" in name:
        return Recipe(name, code=find_code(name, [folder, Path()]))
    return Recipe(find_method(name).name)


def configured(recipe: Recipe, time_limit: TimeLimit) -> Recipe:
    """The recipe checked, with its version and with all its parameters."""
    try:
        json.dumps(recipe.options, allow_nan=False)
    except (TypeError, ValueError) as error:
        raise InputError(f"parameters are stored as JSON: {error}") from None
    if recipe.command:
        folders = [Path(recipe.command.folder), Path()]
        command = find_command(recipe.command.words, recipe.options, folders)
        if "time_limit" in command.placeholders and not time_limit.steps:
            raise InputError("the command has {time_limit}, and the config sets none")
        recipe = dataclasses.replace(recipe, command=command)
    elif not recipe.code and (misplaced := recipe.options.keys() & Constraints.declared()):
        raise InputError(
            f"{min(misplaced)} is set at the top level or on an instance, not a method"
        )
    method, params = recipe.build()
    check_settings(method, 0, recipe.threads)
    return dataclasses.replace(
        recipe,
        options=recipe.options if recipe.command else dataclasses.asdict(params),
        version=method.version,
        deterministic=method.deterministic,
    )


def _words(command: Any) -> tuple[str, ...]:
    try:
        words = shlex.split(command) if isinstance(command, str) else command
    except ValueError as error:
        raise InputError(f"the command cannot be split into words: {error}") from None
    if not isinstance(words, list) or not words or not str(words[0]):
        raise InputError('a command is a list of words, such as [./solver, "{instance}"]')
    for word in words:
        if not isinstance(word, str | int | float) or "\0" in str(word):
            raise InputError(
                'a command\'s words are text; put braces in quotes, as in "{instance}"'
            )
    return tuple(map(str, words))
