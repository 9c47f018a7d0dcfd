"""Compiled kernels on disk. A file is named for all that went into it, and begins with its own checksum.

Numba's own cache would not do. It watches only the file of the entry point, and reads that from the disk; it
ignores settings such as NUMBA_BOUNDSCHECK; and it raises an error, or runs wrong code, on a damaged file.
Its choice of folders is kept.
"""

import contextlib
import hashlib
import os
import sys
from pathlib import Path

_CHECKSUM_BYTES = 32
_BESIDE_THE_KERNELS = Path(__file__).absolute().parent.parent / "_kernels" / "__pycache__"


def _users_folder() -> str:
    if sys.platform == "win32":
        return os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/AppData/Local")
    if sys.platform == "darwin":
        return os.path.expanduser("~/Library/Caches")
    return os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")


def _folders() -> list[Path]:
    """In order of preference. A folder that the user chose is the only one, if it can be written to."""
    usual = [_BESIDE_THE_KERNELS, Path(_users_folder(), "numba", "gaffke")]
    # Once loaded, Numba's settings also hold what came from its configuration file or from a program.
    settings = sys.modules.get("numba.core.config")
    if not (root := os.environ.get("NUMBA_CACHE_DIR") or getattr(settings, "CACHE_DIR", "")):
        return usual
    chosen = Path(root, "gaffke")
    with contextlib.suppress(OSError):
        chosen.mkdir(parents=True, exist_ok=True)
    return [chosen] if os.access(chosen, os.W_OK) else [chosen, *usual]


def _checksum(name: str, payload: bytes) -> bytes:
    return hashlib.sha256(name.encode() + payload).digest()


def holds(prefix: str) -> bool:
    """Whether the name of some file begins so."""
    for folder in _folders():
        with contextlib.suppress(OSError):
            if any(name.startswith(prefix) and name.endswith(".nbc") for name in os.listdir(folder)):
                return True
    return False


def read(name: str) -> bytes | None:
    """What was written under this name, if it is still whole."""
    for folder in _folders():
        path = folder / f"{name}.nbc"
        with contextlib.suppress(OSError):
            content = path.read_bytes()
            checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if checksum == _checksum(name, payload):
                return payload
            path.unlink()
    return None


def write(name: str, payload: bytes) -> None:
    """Keep `payload` in the first folder that takes it. Other processes see the whole file or none."""
    for folder in _folders():
        draft = folder / f"{os.urandom(8).hex()}.tmp"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(_checksum(name, payload) + payload)
            draft.replace(folder / f"{name}.nbc")
            return
        except OSError:
            continue
        finally:
            with contextlib.suppress(OSError):
                draft.unlink()
