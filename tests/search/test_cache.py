"""Each `fresh` kernel stands for a new process, with nothing compiled in memory."""

import numba
import pytest

from mmdp.search import cache
from mmdp.search.jit import kernel


def halved(x):
    return x / 2


@pytest.fixture(autouse=True)
def cache_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))


def is_loaded(argument):
    fresh = kernel(halved)
    assert fresh(argument) == argument / 2
    return bool(fresh.stats.cache_hits)


DAMAGE = {
    "empty": lambda content: b"",
    "cut": lambda content: content[: len(content) // 2],
    "one bit": lambda content: content[:900] + bytes([content[900] ^ 1]) + content[901:],
    "zeros": lambda content: bytes(len(content)),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_a_miss_and_is_replaced(tmp_path, damage):
    assert not is_loaded(3)
    (file,) = tmp_path.rglob("*.nbc")
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert not is_loaded(3)
    assert is_loaded(3)


def test_versions_for_other_types_share_no_file_and_no_index(tmp_path):
    assert not is_loaded(3)
    assert not is_loaded(2.5)
    assert is_loaded(3)
    assert is_loaded(2.5)
    assert [path.suffix for path in tmp_path.rglob("*") if path.is_file()] == [".nbc", ".nbc"]


IMPORTS = {
    "plain": "from mmdp.parts.helper import f",
    "second name": "from mmdp.parts import other, helper",
    "parentheses": "from mmdp.parts.helper import (\n    f,\n    g,\n)",
    "modules in parentheses": "from mmdp.parts import (\n    other,  # (why)\n    helper as h,\n)",
    "joined lines": "from mmdp.parts \\\n    import other, \\\n    helper",
    "whole module": "import os, mmdp.parts.helper as h",
    "indented": "try:\n    from mmdp.parts.helper import f\nfinally:\n    pass",
    "after a semicolon": "import os; from mmdp.parts.helper import *",
    "relative": "from .helper import f",
    "relative module": "from . import helper",
    "from the parent": "from ..parts.helper import f",
    "through a package": "from mmdp.package import f",
}


@pytest.mark.parametrize("form", IMPORTS)
def test_an_edit_to_an_imported_file_is_noticed_and_no_other(tmp_path, monkeypatch, form):
    monkeypatch.setattr(cache, "_ROOT", tmp_path)

    def digest_after(name, text):
        (file := tmp_path / "mmdp" / name).parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text)
        cache._sources_digest.cache_clear()
        return cache._sources_digest(tmp_path / "mmdp/parts/kernels.py")

    digest_after("package/__init__.py", "from mmdp.parts.helper import f")
    digest_after("parts/helper.py", "f = 1")
    before = digest_after("parts/kernels.py", IMPORTS[form])
    assert digest_after("parts/unused.py", "f = 2") == before
    assert digest_after("parts/helper.py", "f = 2") != before
