"""Reads a config file, and remembers the line of every value.

Scalars stay text, so that `007`, `no` and `1.10` survive as names.
"""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import yaml

from mmdp.core.errors import InputError
from mmdp.experiment.config.document import Document, Place, Unquoted
from mmdp.formats.containers.text import read_text

MAX_VALUES = 200_000  # counted with aliases expanded
_STANDARD_TAG = re.compile(r"tag:yaml\.org,2002:\w+")
# What text pasted from a web page or a word processor has in place of a plain space.
_ODD_SPACES = re.compile(r"^[ \xa0]+|(?<=[-:,])[ \t\xa0]+|[ \t\xa0]+(?=#|$)", re.MULTILINE)


class _Loader(yaml.SafeLoader):
    def resolve(self, kind: Any, value: Any, implicit: Any) -> Any:
        """Keep the tag of text for what has quotes or `!!str`. YAML would give it to `1e3` too."""
        tag = super().resolve(kind, value, implicit)
        return "tag:yaml.org,2002:unquoted" if tag.endswith(":str") and implicit[0] else tag

    def scan_flow_scalar(self, style: Any) -> Any:
        try:
            token = super().scan_flow_scalar(style)
            # JSON spells an emoji as two surrogates. One alone is no character.
            token.value = token.value.encode("utf-16", "surrogatepass").decode("utf-16")
        except (ValueError, OverflowError):
            problem = "a \\u or \\U escape stands for no character"
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=self.get_mark()) from None
        return token


class YamlDocument(Document):
    """A config file."""

    def __init__(self, path: Path, notify: Callable[[str], None]) -> None:
        super().__init__(None, path.stem, path.parent)
        self.path = path
        self._lines: dict[Place, int] = {}
        self._values = 0
        notices: set[str] = set()
        text = _ODD_SPACES.sub(lambda match: " " * len(match[0]), read_text(path, notices))
        for notice in notices:
            notify(f"{path}: {notice}")
        if text.lstrip()[:1].isdigit():
            raise InputError("starts with a number: is this an instance, not a config?", path)
        try:
            root = yaml.compose(text, _Loader)
            self.data = None if root is None else self._convert(root, ())
        except yaml.MarkedYAMLError as error:
            raise self._syntax_error(error) from None
        except yaml.reader.ReaderError as error:
            line = text.count("\n", 0, error.position) + 1
            raise InputError("holds a control character", path, line) from None
        except RecursionError:
            raise InputError("is nested too deeply, or refers to itself", path) from None

    def error(self, cause: str, place: Place) -> InputError:
        """An error at the line of `place`, or of the nearest value that holds it."""
        while place and place not in self._lines:
            place = place[:-1]
        return InputError(cause, self.path, self._lines.get(place))

    def _convert(self, node: yaml.Node, place: Place) -> Any:
        self._values += 1
        if self._values > MAX_VALUES:
            raise InputError(f"holds more than {MAX_VALUES:,} values", self.path)
        if not _STANDARD_TAG.fullmatch(node.tag):
            raise self.error("a value that starts with '!' needs quotes", place)
        if isinstance(node, yaml.MappingNode):
            return self._convert_mapping(node, place)
        if isinstance(node, yaml.SequenceNode):
            for i, item in enumerate(node.value):
                self._lines[*place, i] = item.start_mark.line + 1
            return [self._convert(item, (*place, i)) for i, item in enumerate(node.value)]
        if node.tag.endswith(":null"):
            return None
        return node.value if node.tag.endswith(":str") else Unquoted(node.value)

    def _convert_mapping(self, node: yaml.MappingNode, place: Place) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for key, value in node.value:
            line = key.start_mark.line + 1
            if not isinstance(key, yaml.ScalarNode):
                raise InputError("a key must be a plain name", self.path, line)
            if key.value in own:
                raise InputError(f"'{key.value}' is given twice", self.path, line)
            if key.tag.endswith(":merge"):
                for source in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                    if not isinstance(source, yaml.MappingNode):
                        raise InputError("'<<' takes keys and values to merge", self.path, line)
                    lines = {(*place, k): self._lines[*place, k] for k in [*merged, *own]}
                    merged = self._convert(source, place) | merged  # the earlier one wins
                    self._lines.update(lines)
            else:
                self._lines[*place, key.value] = line
                own[key.value] = self._convert(value, (*place, key.value))
        return merged | own

    def _syntax_error(self, error: yaml.MarkedYAMLError) -> InputError:
        cause, mark = f"is not valid YAML: {error.problem}", error.problem_mark
        if "'\\t'" in cause:
            cause = "YAML is indented with spaces, and this line has a tab"
        elif "alias" in f"{error.context} {error.problem}":
            cause += "; a value that starts with '*' needs quotes"
        elif error.context and error.context_mark:
            cause += f" ({error.context} from line {error.context_mark.line + 1})"
        return InputError(cause, self.path, mark.line + 1 if mark else None)
