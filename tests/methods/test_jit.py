import os
import subprocess
import sys

SOLVE = [sys.executable, "-m", "mmdp", "solve", "standin-I1_150", "--method", "cdes"]


def test_says_so_once_and_compiles_only_what_the_run_needs(tmp_path):
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    cold, warm = (subprocess.run(SOLVE, env=env, capture_output=True, text=True) for _ in range(2))
    assert cold.stderr.count("compiling") == 1
    assert (warm.returncode, warm.stderr) == (0, "")
    compiled = sorted(path.name.split(".")[0] for path in tmp_path.rglob("*.nbc"))
    assert compiled == ["neighbourhoods", "subset"]


def test_works_where_no_cache_can_be_written():
    # Numba may look only in NUMBA_CACHE_DIR, which cannot be made.
    env = os.environ | {
        "NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator",
        "NUMBA_CACHE_DIR": f"{__file__}/cache",
    }
    done = subprocess.run(SOLVE, env=env, capture_output=True, text=True, check=True)
    assert "objective" in done.stdout


def test_a_processor_without_wide_vectors_gives_the_same_run(tmp_path):
    script = (
        "import mmdp; r = mmdp.solve('standin-I1_500', 'memetic'); print(r.selected, r.iterations)"
    )
    generic = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": str(tmp_path)}
    outputs = {
        subprocess.check_output([sys.executable, "-c", script], env=env) for env in (None, generic)
    }
    assert len(outputs) == 1
