"""What the `gaffke` and `gaffke-verify` commands share: one-line errors, and files written whole."""

import os
import secrets
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer


class UsageError(Exception):
    """Bad usage or input. The command prints the message on one line and exits with status 2."""


def printable(text: str) -> str:
    """Someone's text with its control characters spelled out, so that it cannot steer a terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"gaffke-verify {version('gaffke-verify')}")
        raise typer.Exit


Version = Annotated[
    bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]


def new_app() -> typer.Typer:
    return typer.Typer(
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )


def run(app: typer.Typer, name: str, arguments: Sequence[str] | None) -> int:
    """Run a command and return its exit status."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return app(args=arguments, prog_name=name, standalone_mode=False) or 0
    except UsageError as error:
        message = str(error)
    except typer.TyperException as error:
        message = " ".join(getattr(error, "format_message", error.__str__)().split())
    print(f"{name}: {printable(message)}", file=sys.stderr)
    return 2


def _stage(path: Path, content: bytes) -> Path:
    """Write `content` to a new file beside `path`."""
    if path.is_dir():
        raise UsageError(f"cannot write {path}: it is a folder")
    staged = path.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with staged.open("xb") as file:
            try:
                file.write(content)
                file.flush()
            except BaseException:
                staged.unlink()
                raise
    except OSError as error:
        raise UsageError(f"cannot write {path}: {error.strerror}") from None
    return staged


def _is_stream(path: Path) -> bool:
    """A pipe or device such as /dev/stdout, which must be written to and never replaced."""
    return path.exists() and not path.is_file() and not path.is_dir()


def require_writable(path: Path) -> None:
    """Refuse, before any work is done, a file that could not be written afterwards."""
    if not _is_stream(path):
        _stage(path, b"").unlink()


def write_whole(path: Path, content: str | bytes) -> None:
    """Replace a file in one step, so that an interrupted command leaves the old one as it was."""
    data = content.encode() if isinstance(content, str) else content
    try:
        if _is_stream(path):
            path.write_bytes(data)
        else:
            target = path.resolve() if path.is_symlink() else path
            os.replace(_stage(target, data), target)
    except OSError as error:
        raise UsageError(f"cannot write {path}: {error.strerror}") from None
