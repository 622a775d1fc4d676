"""Decodes text as people save it."""

from pathlib import Path

from mmdp.core.errors import InputError


def read_text(path: str | Path) -> str:
    """The text of a small file."""
    try:
        return Path(path).read_text(encoding="utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise InputError(f"cannot be read: {error}", path) from error
