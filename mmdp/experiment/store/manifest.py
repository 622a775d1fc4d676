"""`experiment.json`: which of a folder's stored runs make up the current table."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from mmdp.catalog.best_known import BestKnown
from mmdp.core.errors import InputError
from mmdp.core.files import write_text
from mmdp.experiment.wording import list_settings

FILE_NAME = "experiment.json"
FORMAT_VERSION = 1


class PublishedRow(BaseModel):
    """One row of a table in a paper."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)
    method: str
    dev: float | None = None
    best: float | None = None
    score: float | None = None
    cpu: float | None = None


class Published(BaseModel):
    """Figures from a paper, shown apart from ours for comparison."""

    model_config = ConfigDict(extra="forbid")
    source: str
    rows: list[PublishedRow] = Field(min_length=1)


class InstanceInfo(BaseModel):
    """An instance without its distances. `size` is that of its subsets, where it is fixed.

    `content` is a digest of what its constraints come to, where they name groups or files.
    """

    name: str
    n: int
    fingerprint: str
    best_known: BestKnown | None = None
    constraints: dict[str, Any] = Field(default_factory=dict)
    size: int | None = None
    content: str | None = None

    @property
    def objective(self) -> str:
        """The name of the objective."""
        return str(self.constraints.get("objective", "mean"))


class QuotedValue(BaseModel):
    """A paper's value on one instance. It stands for any within `rounding` of it."""

    value: float
    rounding: float
    seconds: float | None = None


class RowInfo(BaseModel):
    """A row of the table. `setups` has the identifier of its runs on each instance, in order.

    `settings` are those that the config gives, and `seed` is the config's. A row from a paper has
    no setups, but `quoted` values and the name of their `source` file.
    """

    label: str
    method: str
    deterministic: bool
    setups: list[str]
    settings: dict[str, Any] = Field(default_factory=dict)
    quoted: list[QuotedValue | None] | None = None
    source: str | None = None
    seed: int | None = None


class Manifest(BaseModel):
    """The plan of the experiment that was last started in a folder."""

    format_version: int = FORMAT_VERSION
    name: str
    description: str
    repetitions: int = Field(ge=1)
    instances: list[InstanceInfo] = Field(min_length=1)
    rows: list[RowInfo] = Field(min_length=1)
    published: Published | None = None

    @model_validator(mode="after")
    def _covers_every_instance(self) -> Self:
        if any(len(row.quoted or row.setups) != len(self.instances) for row in self.rows):
            raise ValueError("a row does not have one setup for each instance")
        return self

    @property
    def measured_rows(self) -> list[RowInfo]:
        """The rows that have runs of their own."""
        return [row for row in self.rows if not row.quoted]

    def repetitions_of(self, row: RowInfo) -> int:
        """How often this row runs on each instance."""
        return 1 if row.deterministic else self.repetitions


def tell_apart(instances: Sequence[InstanceInfo]) -> None:
    """Add to a name that several instances have their constraints, or else a digest."""
    for mark in (
        lambda i: list_settings(i.constraints),
        lambda i: i.fingerprint[:8],
        lambda i: (i.content or "")[:8],
    ):
        marks = defaultdict(set)
        for info in instances:
            marks[info.name].add(mark(info))
        for info in instances:
            if len(marks[info.name]) > 1 and mark(info):
                info.name += f" ({mark(info)})"


def write_manifest(folder: Path, manifest: Manifest) -> None:
    """Make `manifest` the folder's current plan."""
    write_text(folder / FILE_NAME, manifest.model_dump_json(indent=1) + "\n")


def read_manifest(folder: Path) -> Manifest | None:
    """The folder's current plan, or None if it holds none."""
    path = folder / FILE_NAME
    try:
        content = path.read_bytes()
    except FileNotFoundError:
        return None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", path) from None
    refuse_newer(content, FORMAT_VERSION, path)
    try:
        return Manifest.model_validate_json(content)
    except ValidationError:
        raise InputError("is damaged or not ours; move it away and try again", path) from None


class _Versioned(BaseModel):
    format_version: int


def refuse_newer(content: bytes, newest: int, path: Path, line: int | None = None) -> None:
    """Raise InputError if this JSON object says that a later release wrote it."""
    try:
        version = _Versioned.model_validate_json(content).format_version
    except ValidationError:
        return
    if version > newest:
        cause = f"has format version {version}, and this release reads up to {newest}; upgrade mmdp"
        raise InputError(cause, path, line)


def digest(*parts: Any) -> str:
    """A short hash of JSON data. Stored identifiers depend on it, so it must never change."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:20]
