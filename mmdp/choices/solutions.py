"""Reads a solution: our JSON, what `mmdp solve` prints, its table, or a list of elements."""

import json
import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeVar

from mmdp.choices.selections import members_in_table, selection_text
from mmdp.core.constraints import Constraints
from mmdp.core.elements import positions_by_name, why_unknown
from mmdp.core.errors import InputError
from mmdp.core.instance import Instance
from mmdp.core.options import OptionGroup
from mmdp.core.result import FORMAT_VERSION
from mmdp.formats.containers.delimiters import SPACES, is_comment, split
from mmdp.formats.containers.numbers import is_number, is_word, quoted, whole_number
from mmdp.formats.containers.source import shown_name
from mmdp.formats.layouts.labels import clean_name
from mmdp.formats.options import ReadOptions

_JSON_START = re.compile(r'\s*(\{\s*"|\[\s*")')
_FIELD = re.compile(r"(selected|objective|size)\s*[:=,;\s]\s*(\S.*)", re.IGNORECASE)
_HEADING = re.compile(r'"?(selected|solution|elements?|names?|labels?|ids?|x|sep=.)"?[:,;]*', re.I)
_CLAIMED_NUMBER = re.compile(r"-?\d+(\.\d+)?([eE][+-]?\d{1,3})?(?!\S)")

Mention = tuple[str, int | None]  # an element as written, and its line
Claims = dict[str, Decimal]  # any of objective, total, size and n, with the digits as written
Group = TypeVar("Group", bound=OptionGroup)


@dataclass(frozen=True)
class Solution:
    """A solution as written. Its options say how to read the instance, so they are known first."""

    text: str
    source: str | Path | None = None

    @classmethod
    def read(cls, path: str | Path) -> "Solution":
        """Read `path`, or standard input for "-"."""
        return cls(selection_text(path), shown_name(path))

    def reading(self, given: ReadOptions, applied: Collection[str] = ()) -> ReadOptions:
        """The `given` options, and those that it was stored with and that are not `applied` yet."""
        stored = self._stored("reading", ReadOptions).given()
        return ReadOptions(**{k: stored[k] for k in stored if k not in applied} | given.given())

    def constraints(self, given: Constraints) -> Constraints:
        """Those that are `given` now, or if none is, those that it was found under.

        Its objective stands until another is given, since its claimed value is of that one.
        """
        stored = self._stored("constraints", Constraints)
        chosen = given if given.given().keys() - {"objective"} else stored
        return replace(chosen, objective=given.objective or stored.objective)

    def subset_of(self, instance: Instance) -> tuple[list[int], Claims]:
        """Its positions from 0, and its claims. Elements go by the instance's numbers or names."""
        subsets, claims = self.subsets_of(instance)
        if (size := len(subsets[0])) < 2:
            raise InputError(
                f"a solution has at least 2 elements, and this has {size}", self.source
            )
        return subsets[0], claims

    def subsets_of(self, instance: Instance) -> tuple[list[list[int]], Claims]:
        """With the further subsets of `top` after the first, whose claims these are."""
        positions = positions_by_name(instance)
        with self._blamed():
            if (data := _json_object(self.text, Decimal)) is not None:
                others = data["others"] if isinstance(data.get("others"), list) else []
                subsets = [_from_json(x)[0] for x in (data, *others) if isinstance(x, dict)]
                claims = _from_json(data)[1]
            elif listed := members_in_table(self.text, positions):
                subsets, claims = listed, {}
            else:
                mentions, claims = _from_list(self.text, positions)
                subsets = [mentions]
            return [_indices(mentions, positions, instance) for mentions in subsets], claims

    def _stored(self, key: str, group: type[Group]) -> Group:
        with self._blamed():
            stored = (_json_object(self.text) or {}).get(key) or {}
            if not isinstance(stored, dict) or stored.keys() - group.declared():
                raise InputError(f'its "{key}" is not what `mmdp solve` writes')
            return group(**stored)

    @contextmanager
    def _blamed(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(error.cause, self.source, error.line) from None


def _json_object(text: str, number: type[Decimal] | None = None) -> dict[str, Any] | None:
    """What `text` holds, or None if it is not meant as JSON."""
    bare = "\n".join("" if is_comment(line) else line for line in text.split("\n"))
    if not _JSON_START.match(bare):
        return None
    try:
        data = json.loads(bare, parse_float=number, parse_int=number, strict=False)
    except json.JSONDecodeError as error:
        raise InputError(f"is not valid JSON: {error.msg}", line=error.lineno) from None
    except (RecursionError, ArithmeticError, ValueError):
        raise InputError("is JSON, but not a solution") from None
    data = {"selected": data} if isinstance(data, list) else data
    if _claim("format_version", data.get("format_version") or 0) > FORMAT_VERSION:
        raise InputError("was written by a newer release; upgrade mmdp to read it")
    return data


def _from_json(data: dict[str, Any]) -> tuple[list[Mention], Claims]:
    numbers = {key: data.get(key) for key in ("objective", "total", "size", "n")}
    claims = {key: _claim(key, value) for key, value in numbers.items() if value is not None}
    selected = data.get("selected")
    if not isinstance(selected, list) or not all(isinstance(x, str | Decimal) for x in selected):
        raise InputError('needs "selected": a list of element numbers or names')
    return [(str(element), None) for element in selected], claims


def _claim(key: str, value: object, line: int | None = None) -> Decimal:
    spelling = str(value).strip().replace("−", "-").replace(",", "" if key == "size" else ".")
    number = _CLAIMED_NUMBER.match(spelling)
    if number is None:
        raise InputError(f"{key} is {quoted(value)}, not a finite number", line=line)
    return Decimal(number[0])


def _from_list(text: str, known: dict[str, int]) -> tuple[list[Mention], Claims]:
    numbered = all(map(str.isdecimal, known))
    mentions: list[Mention] = []
    claims = {}
    lines = list(enumerate(map(str.strip, text.split("\n")), 1))
    if text.startswith("instance  "):  # the output of `mmdp solve`
        lines = [(number, line) for number, line in lines if _FIELD.fullmatch(line)]
    for number, line in lines:
        if not line or (is_comment(line) and line not in known):
            continue
        cells = _cells(line, known)
        if cells and cells[0] not in known:
            field = _FIELD.fullmatch(line)
            if field and field[1].lower() != "selected":
                claims[field[1].lower()] = _claim(field[1].lower(), field[2], number)
                continue
            if field:
                cells = _cells(field[2], known)
            elif not mentions and (_HEADING.fullmatch(line) or (numbered and _is_title(cells))):
                continue
        mentions += [(cell, number) for cell in cells]
    return mentions, claims


def _is_title(cells: list[str]) -> bool:
    return (
        is_word(cells[0])
        and not any(map(str.isdigit, cells[0]))
        and (2 * sum(map(is_number, cells)) < len(cells))
    )


def _cells(line: str, known: dict[str, int]) -> list[str]:
    """The split of `line` that leaves the fewest unknown elements: names may hold any character."""
    inner = line[1:-1] if line[0] + line[-1] in ("[]", "{}", "()") else line
    readings = [[line], *(split(inner, delimiter) for delimiter in ("\t", ";", ",", SPACES))]
    readings.append([cell.strip("'") for cell in split(inner, ",")])  # a Python list
    readings.append(re.split(r"[\s,;]+", inner))
    cleaned = [[clean_name(cell) for cell in cells if cell] for cells in readings]

    def share_known(cells: list[str]) -> float:
        found = sum(1 if cell in known else is_number(cell) / 3 for cell in cells)
        return found / len(cells) if cells else 1

    return max(cleaned, key=share_known)


def _indices(mentions: list[Mention], positions: dict[str, int], instance: Instance) -> list[int]:
    indices: dict[int, None] = {}
    for written, line in mentions:
        name = written if written in positions else clean_name(written)
        if name not in positions and isinstance(instance.labels[0], int) and is_number(name):
            name = name if "," in name else str(whole_number(name))  # 3.0 and 03 are 3
        if name not in positions:
            raise InputError(why_unknown(written, positions, instance), line=line)
        if positions[name] in indices:
            raise InputError(f"{quoted(written)} is selected twice", line=line)
        indices[positions[name]] = None
    return list(indices)
