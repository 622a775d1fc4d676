"""The keys of an experiment's config, and errors that name the line and the cause."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, create_model
from pydantic_core import ErrorDetails

from mmdp.core.constraints import Constraints
from mmdp.core.errors import InputError, did_you_mean
from mmdp.core.options import OptionGroup
from mmdp.experiment.config.document import Document
from mmdp.experiment.store.manifest import Published, PublishedRow
from mmdp.formats.options import ReadOptions

FORMAT_VERSION = 1

_PACKAGE = Path(__file__).parents[2]
_EXPECTED = {
    "model_type": "should hold keys and values, as in 'key: value'",
    "list_type": "should be a list",
    "string_type": "should be a single word or phrase",
    "int_parsing": "should be a whole number",
    "int_type": "should be a whole number",
    "bool_parsing": "should be true or false",
    "float_parsing": "should be a number",
    "too_short": "should not be empty",
}


def _entries(key: str) -> BeforeValidator:
    """Lets one item stand for a list of one, and a bare word for `{key: word}`."""

    def expand(value: Any) -> Any:
        items = value if isinstance(value, list) else [] if value is None else [value]
        return [{key: item} if isinstance(item, str) or callable(item) else item for item in items]

    return BeforeValidator(expand)


def _keys_of(*groups: type[OptionGroup]) -> Any:
    """A model with the groups' options as its keys. The groups check the values themselves."""
    keys: dict[str, Any] = {name: (Any, None) for group in groups for name in group.declared()}
    return create_model("Options", __config__=ConfigDict(extra="forbid"), **keys)


InstanceOptions: Any = _keys_of(ReadOptions, Constraints)
Overrun = Literal["note", "stop"]


class InstanceEntry(InstanceOptions):
    """A set, a catalog name, a file, a folder or a glob."""

    path: str = Field(min_length=1)


class MethodEntry(BaseModel):
    """A `method`, a `command` or a file of `published` values. Other keys are its parameters."""

    model_config = ConfigDict(extra="allow")
    method: Any = None
    label: str | None = None
    time_limit: Any = None
    threads: Any = None
    stop_at_best_known: bool | None = None
    overrun: Overrun | None = None


class Config(InstanceOptions):
    """A whole config file."""

    format_version: int = Field(FORMAT_VERSION, ge=1)
    name: str | None = None
    instances: Annotated[list[InstanceEntry], _entries("path")] = Field(default_factory=list)
    methods: Annotated[list[MethodEntry], _entries("method"), Field(min_length=1)]
    repetitions: int = Field(1, ge=1)
    seed: int = Field(1, ge=0)
    time_limit: Any = None
    stop_at_best_known: bool = False
    overrun: Overrun = "note"
    published: Published | None = None


_SECTIONS: dict[tuple[str, ...], type[BaseModel]] = {
    (): Config,
    ("instances",): InstanceEntry,
    ("methods",): MethodEntry,
    ("published",): Published,
    ("published", "rows"): PublishedRow,
}


def find_config(source: str | Path) -> Path:
    """The file `source`, or the shipped config of that name."""
    path = Path(source).expanduser()
    # A wheel holds the repository's configs/ inside the package.
    folder = (
        _PACKAGE / "configs" if (_PACKAGE / "configs").is_dir() else _PACKAGE.parent / "configs"
    )
    shipped = {file.stem: file for file in sorted(folder.glob("*.yaml"))}
    if path.exists() and not path.is_dir():
        return path
    if str(source) in shipped:
        return shipped[str(source)]
    cause = "is a folder, not a config file" if path.is_dir() else "no such config file"
    hint = did_you_mean(path.stem, shipped)
    raise InputError(f"{cause}{hint}; the shipped configs are {', '.join(shipped)}", source)


def parse_config(document: Document) -> Config:
    """Check the document against the schema."""
    if not isinstance(document.data, dict):
        raise document.error("a config needs the keys 'instances' and 'methods'", ())
    version = str(document.data.get("format_version"))
    if version.isdecimal() and int(version) > FORMAT_VERSION:
        cause = f"format version {version} is of a later release; upgrade mmdp"
        raise document.error(cause, ("format_version",))
    try:
        config = Config.model_validate(document.data)
    except ValidationError as error:
        # A misspelt key also shows as a missing one; the spelling is the better message.
        first = min(error.errors(), key=lambda details: details["type"] != "extra_forbidden")
        raise document.error(_explain(first), first["loc"]) from None
    if config.name is not None and re.search(r"[/\\\x00-\x1f]|^[. ]*$", config.name):
        raise document.error(f"name must do as a folder's name, not '{config.name}'", ("name",))
    return config


def _explain(details: ErrorDetails) -> str:
    *section, key = (part for part in details["loc"] if isinstance(part, str))
    given = details["input"]
    if details["type"] == "extra_forbidden":
        known = list(_SECTIONS[tuple(section)].model_fields)
        return f"unknown key '{key}'{did_you_mean(key, known)}; the keys are {', '.join(known)}"
    if details["type"] == "missing":
        typos = [name for name in given if did_you_mean(name, [key])]
        if typos:
            return f"unknown key '{typos[0]}'{did_you_mean(typos[0], [key])}"
        return f"the key '{key}' is missing"
    expected = _EXPECTED.get(details["type"], details["msg"].removeprefix("Input "))
    subject = f"an item of {key}" if isinstance(details["loc"][-1], int) else key
    return f"{subject} {expected}" + (f", not '{given}'" if isinstance(given, str) else "")
