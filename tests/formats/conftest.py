import numpy as np
import pytest

from mmdp.core.errors import InputError
from mmdp.formats.options import ReadOptions
from mmdp.formats.reader import read_file


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Read text or bytes as a file."""
    path = tmp_path_factory.mktemp("formats") / "sample.txt"

    def read(content, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_file(path, ReadOptions(**options))

    return read


@pytest.fixture(scope="session")
def refusal(read):
    """The error that reading gives, from its line number on."""

    def refusal(content, **options):
        with pytest.raises(InputError) as caught:
            read(content, **options)
        _, name, rest = str(caught.value).partition("sample.txt")
        assert name
        return rest.lstrip(",: ")

    return refusal


@pytest.fixture(scope="session")
def upper():
    """An instance's upper triangle by rows."""
    return lambda instance: instance.distances()[np.triu_indices(instance.n, 1)].tolist()
