"""Compiling a folder of Coq sources, each after those that it requires, several at a time."""

import re
import shutil
import subprocess
import time
from collections.abc import Callable, Sequence
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import NamedTuple

LIBRARY = ("-Q", ".", "Gaffke")
POLL_SECONDS = 0.05
LONGEST_MESSAGE = 400

Progress = Callable[[int, int, Sequence[str]], None]
"""Told how many files are done, of how many, and which are being compiled."""


class CoqMissing(Exception):
    pass


class Failure(NamedTuple):
    module: str
    """The file that Coq refused: the one asked about, or one that it requires."""
    message: str


def coq_version() -> str:
    """The version of the Coq on the path."""
    advice = "install it with 'apt-get install coq' on Debian or Ubuntu, or 'opam install coq.8.16.1'"
    if not (shutil.which("coqc") and shutil.which("coqdep")):
        raise CoqMissing(f"--formal needs Coq, and coqc or coqdep is not on the path: {advice}")
    done = subprocess.run(["coqc", "--print-version"], capture_output=True, text=True, errors="replace")
    if done.returncode or not done.stdout.split():
        raise CoqMissing(f"--formal needs Coq, and the coqc on the path does not run: {advice}")
    return done.stdout.split()[0]


def _requirements(folder: Path) -> dict[str, set[str]]:
    modules = sorted(path.stem for path in folder.glob("*.v"))

    def ask(names: Sequence[str]) -> subprocess.CompletedProcess[str]:
        command = ["coqdep", *LIBRARY, *(f"{name}.v" for name in names)]
        return subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")

    together = ask(modules)
    # One file that coqdep cannot read makes it drop them all. That file's own error comes from coqc.
    listing = "".join(ask([name]).stdout for name in modules) if together.returncode else together.stdout
    needs = dict(re.findall(r"^(\w+)\.vo [^:\n]*:(.*)$", listing, re.MULTILINE))
    return {name: set(re.findall(r"(\w+)\.vo\b", needs.get(name, ""))) & set(modules) for name in modules}


def _error(log: Path, status: int) -> str:
    text = log.read_text(encoding="utf-8", errors="replace")
    found = re.search(r"(?:line (\d+), characters[^\n]*\n)?Error:(.*)", text, re.DOTALL)
    if not found:
        return f"coqc ended with status {status}"
    message = (f"line {found[1]}: " if found[1] else "") + " ".join(found[2].split())
    return message if len(message) <= LONGEST_MESSAGE else f"{message[:LONGEST_MESSAGE]} ..."


def compile_folder(folder: Path, jobs: int, timeout: float, progress: Progress) -> dict[str, Failure]:
    """Compile every source in place, allowing each `timeout` seconds. The result names those that failed."""
    needs = _requirements(folder)
    order = TopologicalSorter(needs)
    try:
        order.prepare()
    except CycleError as cycle:
        return dict.fromkeys(needs, Failure(cycle.args[1][0], "it requires itself, through other files"))
    failures: dict[str, Failure] = {}
    ready: list[str] = []
    running: dict[str, tuple[subprocess.Popen[bytes], float]] = {}
    finished = 0

    def finish(name: str, failure: Failure | None) -> None:
        nonlocal finished
        if failure:
            failures[name] = failure
        order.done(name)
        finished += 1

    try:
        while order.is_active():
            # Files that others wait for go first, so that no core is left idle at the end.
            ready = sorted([*ready, *order.get_ready()], key=lambda n: sum(n in v for v in needs.values()))
            while ready and len(running) < jobs:
                name = ready.pop()
                if broken := sorted(needs[name] & failures.keys()):
                    finish(name, failures[broken[0]])
                    continue
                with (folder / f"{name}.log").open("wb") as log:
                    command = ["coqc", "-q", "-noglob", *LIBRARY, f"{name}.v"]
                    process = subprocess.Popen(
                        command, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log
                    )
                running[name] = process, time.monotonic()
            progress(finished, len(needs), list(running))
            time.sleep(POLL_SECONDS)
            for name, (process, began) in list(running.items()):
                if (status := process.poll()) is not None:
                    failure = Failure(name, _error(folder / f"{name}.log", status)) if status else None
                elif time.monotonic() - began > timeout:
                    process.kill()
                    process.wait()
                    failure = Failure(name, f"Coq did not finish within {timeout:g} s")
                else:
                    continue
                del running[name]
                finish(name, failure)
    finally:
        for process, _ in running.values():
            process.kill()
            process.wait()
    return failures
