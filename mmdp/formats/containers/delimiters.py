"""Finds what separates the cells of a text file, and splits its lines."""

import csv
import re
from collections import Counter

from mmdp.core.errors import InputError
from mmdp.formats.containers.numbers import is_number, is_word, join_thousands

SPACES = " "  # any run of white space
_BY_PRECEDENCE = ("\t", ";", "|", ",", SPACES)
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])|%|//|```")
_TRAILING_COMMENT = re.compile(r"""(?<=[\d."])\s+(#|//)(\s[^"]*|[^\d"]*)$""")
_TOKEN = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_QUOTED = re.compile(r'"[^"]*"')
_TWO_READINGS = re.compile(r"[-+−\d.eE]+,[-+−\d.eE]+")  # 3,5: one number, or two?
_SAMPLED_CHARACTERS = 400


def is_comment(line: str) -> bool:
    """Whether `line` is a comment, a code fence or a ruled line."""
    line = line.strip()
    is_ruled = not line.strip("-=|:+ ") and ("---" in line or "===" in line)
    return is_ruled or _COMMENT.match(line) is not None


def split(line: str, delimiter: str) -> list[str]:
    """The cells of `line`, without quotes, padding or a comment at the end."""
    comment = _TRAILING_COMMENT.search(line) if "#" in line or "//" in line else None
    if comment and not (delimiter == "\t" and "\t" in comment[2].rstrip()):  # or else it is a name
        line = line[: comment.start()]
    if delimiter == SPACES or (delimiter not in line and _is_spaced_numbers(line)):
        if '"' not in line:
            return join_thousands(line).split()
        return [bare or text.replace('""', '"').strip() for text, bare in _TOKEN.findall(line)]
    if '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise InputError(f"a line cannot be split into cells: {error}") from None
    else:
        cells = line.split(delimiter)
    return list(map(str.strip, cells))


def find_delimiter(lines: list[str]) -> str:
    """The delimiter that the numbers in `lines` vote for. Titles hold few, and so count little."""
    votes: Counter[str] = Counter()
    undecided = []
    for whole_line in lines:
        line = _TRAILING_COMMENT.sub("", whole_line[:_SAMPLED_CHARACTERS])
        if is_number(line.strip().strip('"')) or _TWO_READINGS.fullmatch(line.strip()):
            undecided.append(line.strip().strip('"'))
        else:
            delimiter = _delimiter_of(line)
            cells = split(line, delimiter)
            numbers = sum(map(is_number, cells))
            if delimiter != SPACES or (len(cells) > 1 and not is_word(cells[-1])):
                votes[delimiter] += numbers
    if not votes.total() and not undecided:  # names alone
        bare = [_QUOTED.sub("", line) for line in lines]
        usual = (mark for mark in _BY_PRECEDENCE if 2 * sum(mark in x for x in bare) > len(bare))
        return next(usual, SPACES)
    if votes.total() > len(undecided) / 2 or not undecided:
        return max(_BY_PRECEDENCE, key=lambda delimiter: votes[delimiter])
    # One column of decimal commas is n and then 1, 3, 6 … values; less is a tiny table. If the
    # line above the values has a comma too, as x,y does, they are two columns of whole numbers.
    is_column = len(undecided) >= 4 or (len(undecided) == 2 and undecided[0] == "2")
    is_paired = all("," in line for line in lines[max(len(lines) - len(undecided) - 1, 0) :])
    return SPACES if is_column and not is_paired and all(map(is_number, undecided)) else ","


def _delimiter_of(line: str) -> str:
    bare = _QUOTED.sub("0", line)
    for delimiter in "\t;|":
        cells = [cell.strip() for cell in bare.split(delimiter)]
        if len(cells) > 1 and any(map(is_number, cells)):
            mixed = delimiter == "\t" and any(map(_is_spaced_numbers, cells))
            return SPACES if mixed else delimiter
    tokens = bare.split()
    only_decimal_commas = all(
        token.count(",") == 1 and token[0] != "," and is_number(token)
        for token in tokens
        if "," in token
    )
    return SPACES if only_decimal_commas and '","' not in line else ","


def _is_spaced_numbers(text: str) -> bool:
    tokens = join_thousands(text).split()
    return len(tokens) > 1 and all(map(is_number, tokens))
