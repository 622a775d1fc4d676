import os
import resource
import subprocess
import sys

import numba
import pytest

from mmdp.search.compilation import Announcer

SOLVE = [sys.executable, "-m", "mmdp", "solve", "standin-I1_150", "--method", "cdes"]


def test_says_so_once_and_compiles_only_what_the_run_needs(tmp_path):
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    cold, warm = (subprocess.run(SOLVE, env=env, capture_output=True, text=True) for _ in range(2))
    assert cold.stderr.count("compiling") == 1
    assert "compiling the paper's methods" in cold.stderr
    assert "Each part is compiled once" in cold.stderr
    assert (warm.returncode, warm.stderr) == (0, "")
    compiled = sorted(path.name.split(".")[0] for path in tmp_path.rglob("*.nbc"))
    assert compiled == ["neighbourhoods", "subset"]


def test_names_each_part_once_and_no_function_of_the_user():
    notices = []
    announcer = Announcer(notices.append)
    for module in ("mine", "mmdp.methods.tabu.a", "mmdp.methods.tabu.b", "mmdp.methods.exact.c"):
        announcer.on_start(module, lambda: True)
        announcer.on_end()
    assert notices[0].startswith("compiling tabu search for this machine")
    assert notices[1:] == ["compiling the prover"]


@pytest.mark.skipif(
    not hasattr(numba.config, "CACHE_LOCATOR_CLASSES"),
    reason="this Numba cannot be kept from looking in other folders",
)
def test_says_when_no_cache_can_be_written():
    # Numba may look only in NUMBA_CACHE_DIR, which cannot be made.
    env = os.environ | {
        "NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator",
        "NUMBA_CACHE_DIR": f"{__file__}/cache",
    }
    done = subprocess.run(SOLVE, env=env, capture_output=True, text=True, check=True)
    assert "objective" in done.stdout
    assert "NUMBA_CACHE_DIR" in done.stderr
    assert "compiled once" not in done.stderr


def test_a_full_disk_costs_only_the_cache(tmp_path):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "PYTHONDONTWRITEBYTECODE": "1"}
    done = subprocess.run(SOLVE, env=env, capture_output=True, text=True, preexec_fn=limit_files)
    assert (done.returncode, done.stderr.count("cannot be kept")) == (0, 1)
    assert "objective" in done.stdout
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_without_the_compiler_there_is_a_plain_message():
    env = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run(SOLVE, env=env, capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr == "error: the search runs only as compiled code; unset NUMBA_DISABLE_JIT\n"


def test_a_processor_without_wide_vectors_gives_the_same_run(tmp_path):
    script = (
        "import mmdp; r = mmdp.solve('standin-I1_500', 'memetic'); print(r.selected, r.iterations)"
    )
    generic = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": str(tmp_path)}
    outputs = {
        subprocess.check_output([sys.executable, "-c", script], env=env) for env in (None, generic)
    }
    assert len(outputs) == 1
