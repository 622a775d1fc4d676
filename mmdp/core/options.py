"""Groups of options, declared once for the command line, Python and configs.

A group is a frozen dataclass whose fields come from `option`. It travels through the layers as
one object, and `spreading` shows its fields as separate arguments where users call in.
"""

import dataclasses
import inspect
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import wraps
from typing import Any, ClassVar, TypeVar

from mmdp.core.errors import InputError, did_you_mean, spelt

T = TypeVar("T")
# Takes the option's name and a value, as text or as Python has it, and returns its usual form.
Parser = Callable[[str, Any], Any]


@dataclass(frozen=True)
class Option:
    """How an option is checked and described. One with no `metavar` is a switch."""

    parse: Parser
    metavar: str | None
    help: str
    repeatable: bool = False

    def parsed(self, name: str, value: Any) -> Any:
        """The usual form of `value`. That of a repeatable option is a tuple."""
        if not self.repeatable:
            return self.parse(name, value)
        is_single = isinstance(value, str | bytes | Mapping) or not hasattr(value, "__iter__")
        return tuple(self.parse(name, item) for item in ([value] if is_single else value))


def option(parse: Parser, metavar: str | None, help: str, repeatable: bool = False) -> Any:
    """A field of an option group. It defaults to None, to () if repeatable, or to off."""
    default = () if repeatable else None if metavar else False
    metadata = {"option": Option(parse, metavar, help, repeatable)}
    return dataclasses.field(default=default, metadata=metadata)


@dataclass(frozen=True)
class OptionGroup:
    """Checks its options as it is made. None stands for an option's default."""

    TITLE: ClassVar[str]  # of the group in `--help`

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            given, declared = getattr(self, field.name), field.metadata["option"]
            value = field.default if given is None else declared.parsed(spelt(field.name), given)
            object.__setattr__(self, field.name, value)

    @classmethod
    def declared(cls) -> dict[str, Option]:
        """The group's options, by name."""
        return {field.name: field.metadata["option"] for field in dataclasses.fields(cls)}

    def given(self) -> dict[str, Any]:
        """The options that are not at their defaults, as JSON data."""
        values = ((field, getattr(self, field.name)) for field in dataclasses.fields(self))
        return {
            field.name: _as_json(value)
            for field, value in values
            if value is not field.default and value != ()
        }


def _as_json(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(value)
    return str(value) if isinstance(value, str) else value


def one_of(*choices: str) -> Parser:
    """A parser that takes one of these words."""

    def parse(name: str, value: object) -> str:
        if isinstance(value, str) and value.lower() in choices:
            return value.lower()
        raise InputError(f"{name} can be {_listed(choices)}, not '{value}'" + hint(value))

    def hint(value: object) -> str:
        return did_you_mean(str(value), choices)

    return parse


def yes_or_no(name: str, value: object) -> str:
    """A parser that also takes True and False, which is how YAML reads yes and no."""
    words = {"true": "yes", "false": "no"}
    return one_of("yes", "no")(name, words.get(str(value).lower(), value))


def switch(name: str, value: object) -> bool:
    """The parser of an option that is on or off."""
    return yes_or_no(name, value) == "yes"


def _listed(choices: Collection[str]) -> str:
    return f"one of {', '.join(choices)}" if len(choices) > 1 else f"only {min(choices)}"


def spreading(
    annotate: Callable[[type[OptionGroup], str], Any] | None = None, **groups: type[OptionGroup]
) -> Callable[[Callable[..., T]], Callable[..., T]]:
    """Show each of these arguments of a function as the keyword arguments of its group.

    `annotate(group, name)` gives an option's annotation, if that is not its field's type.
    """

    def spread(parameter: inspect.Parameter) -> list[inspect.Parameter]:
        if (group := groups.get(parameter.name)) is None:
            return [parameter]
        return [
            inspect.Parameter(
                field.name,
                inspect.Parameter.KEYWORD_ONLY,
                default=False if field.default is False else None,
                annotation=annotate(group, field.name) if annotate else field.type,
            )
            for field in dataclasses.fields(group)
        ]

    def decorate(function: Callable[..., T]) -> Callable[..., T]:
        @wraps(function)
        def gathering(*args: Any, **kwargs: Any) -> T:
            gathered = {
                name: group(**{key: kwargs.pop(key, None) for key in group.declared()})
                for name, group in groups.items()
            }
            if clash := next(iter(gathered.keys() & kwargs.keys()), None):
                raise InputError(f"there is no argument '{clash}'; give its options one by one")
            return function(*args, **kwargs, **gathered)

        signature = inspect.signature(function)
        parameters = [new for old in signature.parameters.values() for new in spread(old)]
        gathering.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
        gathering.__annotations__ = {
            p.name: p.annotation for p in parameters if p.annotation is not p.empty
        }
        return gathering

    return decorate
