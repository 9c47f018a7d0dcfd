"""What is cached is keyed by the code that was compiled, and a damaged file is never used."""

import os

import pytest

from gaffke._engine import cache

PRODUCT = """
import gaffke
from gaffke._betting import products
{before}
with gaffke.execution.using("compiled"):
    print(gaffke.combine_evalues([2, 4], method="product"))
"""
PLAIN = PRODUCT.format(before="")


def cached(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*.nbc")}


def test_an_upgrade_under_a_running_process_does_not_poison_the_cache(run, install):
    upgrade = """
import pathlib
source = pathlib.Path("gaffke/_kernels/betting.py")
source.write_text(source.read_text().replace("product, power = 1.0, 0", "product, power = 1.0, 1"))
"""
    assert run(PRODUCT.format(before=upgrade), install) == ["0.125"]
    assert run(PLAIN, install) == ["0.0625"]


def test_the_name_follows_every_constant_and_kernel_that_is_reached(monkeypatch):
    from gaffke._kernels import descent, elementary, law

    names = [law.solve._name()]
    monkeypatch.setattr(descent, "_MAX_REPEATS", 7)
    names.append(law.solve._name())
    monkeypatch.setattr(elementary.squared, "__code__", (lambda x: x + x).__code__)
    names.append(law.solve._name())
    monkeypatch.undo()
    assert len(set(names)) == 3 and law.solve._name() == names[0]


def test_the_cache_serves_until_the_toolchain_changes_or_a_file_is_damaged(run, install):
    assert run(PLAIN, install) == ["0.125"]
    first = cached(install)
    (path,) = first
    assert run(PLAIN, install) == ["0.125"] and cached(install) == first

    size = path.stat().st_size
    os.truncate(path, size // 2)
    assert run(PLAIN, install) == ["0.125"] and path.stat().st_size > size * 0.9

    run(PLAIN, install, NUMBA_BOUNDSCHECK=1)
    with (install / "gaffke" / "_engine" / "intrinsics.py").open("a") as source:
        source.write("CHANGED = True\n")
    run(PLAIN, install)
    assert len(cached(install)) == 3


def test_an_install_with_nowhere_to_cache(run, install):
    # A file in the place of each folder stops the superuser too, as permissions would not.
    blocked = install / "gaffke" / "_kernels" / "__pycache__"
    blocked.touch()
    assert run(PLAIN, install, HOME=blocked, XDG_CACHE_HOME=blocked, NUMBA_CACHE_DIR=blocked) == ["0.125"]
    assert not cached(install)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    return tmp_path / "gaffke"


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[:-1],
        lambda content: bytes(len(content)),
        lambda content: content[:500] + bytes([content[500] ^ 1]) + content[501:],
    ],
    ids=["empty", "truncated", "zeros", "one bit"],
)
def test_a_damaged_file_is_discarded(folder, damage):
    cache.write("kernel", payload := bytes(range(256)) * 4)
    assert cache.holds("kern") and cache.read("kernel") == payload
    (path,) = folder.iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert cache.read("kernel") is None and not cache.holds("kern")


def test_a_file_under_another_name_is_not_used(folder):
    cache.write("old", b"code")
    (folder / "old.nbc").rename(folder / "new.nbc")
    assert cache.read("new") is None


def test_a_full_disk_leaves_nothing_behind(folder, monkeypatch):
    def write_half(path, content):
        path.write_text("half")
        raise OSError("No space left on device")

    monkeypatch.setattr(cache.Path, "write_bytes", write_half)
    cache.write("kernel", b"code")
    assert list(folder.iterdir()) == []


def test_the_users_folder_serves_an_install_that_cannot_be_written_to(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setattr("numba.core.config.CACHE_DIR", "")
    monkeypatch.setattr(cache, "_BESIDE_THE_KERNELS", tmp_path / "file" / "__pycache__")
    monkeypatch.setattr(cache, "_users_folder", lambda: tmp_path / "home")
    cache.write("kernel", b"code")
    assert cache.read("kernel") == b"code" and len(cached(tmp_path / "home")) == 1


def test_compiling_leaves_the_garbage_collector_as_it_was(run, install):
    program = PRODUCT.format(before="import gc; gc.set_threshold(123, 4, 5)") + "print(*gc.get_threshold())"
    assert " ".join(run(program, install)) == "0.125 123 4 5"
