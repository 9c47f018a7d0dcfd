"""Output that the subcommands of `gaffke-verify` share."""

from typing import Any

from gaffke.cli.console import Json, UsageError, printable, require_writable, write_whole
from verify.serialize import to_json

__all__ = ["Json", "UsageError", "print_json", "printable", "require_writable", "write_whole"]


def print_json(document: Any) -> None:
    print(to_json(document))
