"""The cache of compiled code, tried on a small kernel in processes of their own."""

import os
import subprocess
import sys

import pytest

KERNEL = """
from ovenplan.solvers.jit import kernel
from part import answer

@kernel
def ask():
    return answer()

print(ask(), sum(ask.stats.cache_hits.values()))
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "main.py").write_text(KERNEL)

    def run(answer, cache="cache", script="main.py"):
        part = f"from ovenplan.solvers.jit import inline\n@inline\ndef answer():\n    return {answer}\n"
        (tmp_path / "part.py").write_text(part)
        env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / cache), "PYTHONDONTWRITEBYTECODE": "1"}
        done = subprocess.run([sys.executable, script], cwd=tmp_path, env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return tuple(map(int, done.stdout.split()))

    return run


def test_a_change_in_a_kernel_that_is_called_is_noticed(run):
    assert [run(1), run(1), run(2)] == [(1, 0), (1, 1), (2, 0)]


def flip_the_middle(content):
    middle = len(content) // 2
    return content[:middle] + bytes(byte ^ 1 for byte in content[middle : middle + 8]) + content[middle + 8 :]


def test_a_damaged_cache_is_rebuilt(run, tmp_path):
    run(1)
    for damage in lambda _: b"", lambda whole: whole[:100], flip_the_middle:
        (path,) = (tmp_path / "cache").rglob("*.kernel")
        path.write_bytes(damage(path.read_bytes()))
        assert [run(1), run(1)] == [(1, 0), (1, 1)]


def test_a_cache_that_cannot_be_written_never_runs_stale_code(run, tmp_path):
    (tmp_path / "a file").write_text("")
    assert [run(1, "a file/cache"), run(2, "a file/cache")] == [(1, 0), (2, 0)]
    assert not list(tmp_path.rglob("*.kernel"))


def test_a_version_of_numba_that_was_not_tried_gets_its_own_compiler(run, tmp_path):
    (tmp_path / "later.py").write_text(
        "import sys, numba\n"
        "numba.version_info = numba.version_info._replace(short=(9, 0))\n"
        "sys.modules['ovenplan.solvers.pipeline'] = None\n"
        "import main\n"
    )
    assert run(1, script="later.py") == (1, 0)
