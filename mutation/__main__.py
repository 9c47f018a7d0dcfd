"""Usage: python -m mutation [--sample N] [--seed N] [--faults] [--only TEXT]"""

import argparse
import os
import random
import shutil
import sys
import tempfile
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parent.parent
NOT_NUMERICS = {"__init__", "_arguments", "_samples", "_threads", "compiler", "lanes", "workspace"}
"""Argument checks, threads, memory layout and code generation."""


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m mutation", description="See docs/mutation.md.")
    parser.add_argument("--sample", type=int, default=400, help="how many of Cosmic Ray's mutants to draw")
    parser.add_argument("--seed", type=int, default=0, help="for the draw and for the checks")
    parser.add_argument("--faults", action="store_true", help="instead, put each result off by 1e-9")
    parser.add_argument("--only", default="", metavar="TEXT", help="only files with this in their path")
    options = parser.parse_args()
    if options.sample < 1 or options.seed < 0:
        parser.error("--sample must be positive and --seed not negative")
    paths = sorted([*ROOT.glob("gaffke/*.py"), *ROOT.glob("gaffke/_kernels/*.py")])
    files = [path.relative_to(ROOT).as_posix() for path in paths if path.stem not in NOT_NUMERICS]
    options.files = [file for file in files if options.only in file]
    if not options.files:
        parser.error(f"no file of the numerics has {options.only!r} in its path")
    return options


def main(scratch: Path) -> None:
    options = _options()
    # Compiled code holds this process's address of the switch, so it must never reach a lasting cache.
    os.environ["NUMBA_CACHE_DIR"] = str(scratch / "cache")
    os.environ["NUMBA_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    from mutation import mutants, switch

    shutil.copytree(ROOT / "gaffke", scratch / "gaffke", ignore=shutil.ignore_patterns("__pycache__"))
    if options.faults:
        chosen = [fault for file in options.files for fault in mutants.small_faults(scratch, file)]
    else:
        sites = [site for file in options.files for site in mutants.sites(scratch, file)]
        drawn = random.Random(options.seed).sample(sites, min(options.sample, len(sites)))
        chosen = [site.mutant(scratch) for site in drawn]
        print(f"{len(chosen)} of {len(sites)} mutants", flush=True)
    chosen.sort(key=lambda mutant: (mutant.file, mutant.where))
    for file in options.files:
        numbered = [(number, mutant) for number, mutant in enumerate(chosen) if mutant.file == file]
        (scratch / file).write_text(switch.weave((scratch / file).read_text(), numbered))
    sys.path.insert(0, str(scratch))
    from mutation.trial import SURVIVED, Trials

    trials, tally = Trials(options.seed, len(chosen)), Counter[str]()
    for number, mutant in enumerate(chosen):
        switch.changed[0] = 0
        ending = trials.ending(number)
        if not trials.reaching[number]:
            ending = "not reached"
        elif options.faults and ending == SURVIVED and not switch.changed[0]:
            ending = "no number changed"
        tally[ending] += 1
        if ending in (SURVIVED, "not reached"):
            print(f"{ending}: {mutant}", flush=True)
    print(", ".join(f"{count} {ending}" for ending, count in tally.most_common()))
    meant = len(chosen) - tally["no number changed"]
    killed = meant - tally[SURVIVED] - tally["not reached"]
    print(f"Score: {killed} of {meant} killed ({killed / max(meant, 1):.1%})")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
