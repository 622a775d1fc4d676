"""Phrases that plans and reports share."""

from collections.abc import Sequence

HOW_TO_RESUME = "The runs stored so far are safe; run the same command again to go on"


def list_names(names: Sequence[str], most: int = 12) -> str:
    """The names for a sentence, cut short after `most`."""
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def counted(count: int, noun: str) -> str:
    """A count with its noun, as in 1 run or 1,200 runs."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def list_instances(names: Sequence[str]) -> str:
    """A phrase for a caption that counts and names instances."""
    return f"{counted(len(names), 'instance')} ({list_names(names)})"
