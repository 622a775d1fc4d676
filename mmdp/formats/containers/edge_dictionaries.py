"""NetworkX's edge lists end each line with a dictionary, such as {'weight': 0.8}."""

import re

from mmdp.formats.containers.numbers import quoted

_DICTIONARY = re.compile(r"""[\s,;](\{(?:\}|['"].*\}))\s*$""")
_WEIGHT = re.compile(r"""['"]weight['"]:\s*(?:np\.\w+\()?['"]?([^,'"})]*)""")
_KEY = re.compile(r"""['"]([^'"]+)['"]:""")


def have_weights(lines: list[str]) -> bool:
    """Whether any of these lines gives a weight in a dictionary."""
    return any("{" in line and _WEIGHT.search(line) for line in lines)


def without_dictionary(line: str, is_weighted: bool, notices: set[str]) -> str:
    """`line` with the weight, which defaults to 1, in place of its dictionary."""
    found = _DICTIONARY.search(line) if "{" in line else None
    if found is None:
        return line
    if other := next((key for key in _KEY.findall(found[1]) if key != "weight"), None):
        notices.add(f"of the edges' attributes only 'weight' is read, not {quoted(other)}")
    if weight := _WEIGHT.search(found[1]):
        return line[: found.start(1)] + weight[1]
    return line[: found.start(1)] + "1" if is_weighted else line[: found.start()]
