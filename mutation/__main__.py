"""Usage: python -m mutation [--faults | --branches] [--sample N] [--seed N] [--only TEXT]"""

import argparse
import os
import random
import sys
import tempfile
from collections import Counter
from pathlib import Path

from mutation import mutants

ROOT = Path(__file__).parent.parent
NOT_NUMERICS = {
    "__init__",
    "__main__",
    "_arguments",
    "_samples",
    "_threads",
    "execution",
    "workspace",
}
"""Argument checks, threads, memory layout, and how the kernels are run."""
SAMPLE = 500


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m mutation", description="See docs/reference/mutation.md.")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--faults", action="store_true", help="put each returned value off by 1e-9")
    mode.add_argument("--branches", action="store_true", help="put what passes each branch off by 1e-9")
    parser.add_argument("--sample", type=int, metavar="N", help=f"try N: by default {SAMPLE} edits, or all")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="for the sample and for the checks")
    parser.add_argument("--only", default="", metavar="TEXT", help="only files with this in their path")
    options = parser.parse_args()
    if (options.sample is not None and options.sample < 1) or options.seed < 0:
        parser.error("--sample must be positive and --seed not negative")
    paths = sorted([*ROOT.glob("gaffke/*.py"), *ROOT.glob("gaffke/_kernels/*.py")])
    files = [path.relative_to(ROOT).as_posix() for path in paths if path.stem not in NOT_NUMERICS]
    options.sources = {file: (ROOT / file).read_text("utf-8") for file in files if options.only in file}
    if not options.sources:
        parser.error(f"no file of the numerics has {options.only!r} in its path")
    return options


def _choose(options: argparse.Namespace) -> list[mutants.Mutant]:
    find = mutants.small_faults if options.faults else mutants.branches if options.branches else mutants.edits
    found = [mutant for file, source in options.sources.items() for mutant in find(file, source)]
    wanted = options.sample or (SAMPLE if find is mutants.edits else len(found))
    chosen = random.Random(options.seed).sample(found, min(wanted, len(found)))
    print(f"Trying {len(chosen)} of {len(found)} mutants", flush=True)
    return sorted(chosen, key=lambda mutant: (mutant.file, mutant.where))


def main(cache: str) -> int:
    options = _options()
    chosen = _choose(options)
    os.environ["NUMBA_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    if any("_kernels" in mutant.file for mutant in chosen):
        # Compiled mutants hold this process's address of the switch, so they must reach no lasting cache.
        os.environ["NUMBA_CACHE_DIR"] = cache
    # These imports wait for the settings above, and the library's for the weaving.
    from mutation import switch, weaving

    weaving.install(ROOT, options.sources, chosen)
    from gaffke import execution
    from mutation import trial
    from proofs.evidence import Refuted, Undecided

    execution.compile_all()
    try:
        compiled, interpreted = trial.quick_steps(options.seed)
        trials = trial.Trials(compiled, len(chosen), interpreted)
    except (Refuted, Undecided) as failure:
        print(f"The checks do not pass with no mutant on: {failure}", file=sys.stderr)
        return 1
    tally, idle = Counter[str](), 0
    for number, mutant in enumerate(chosen):
        ending = trials.watch(number) if options.branches else trials.ending(number)
        if ending == trial.SAME_RESULTS and (options.branches or (options.faults and not switch.changed[0])):
            idle += 1
            continue
        tally[ending] += 1
        if ending in trial.SURVIVED:
            print(f"{ending}: {mutant}", flush=True)
    if idle:
        print(f"Left out: {idle} that met only zeros, infinities and values that are not doubles")
    print(", ".join(f"{tally[ending]} {ending}" for ending in trial.ENDINGS if tally[ending]))
    killed = sum(tally[ending] for ending in trial.KILLED)
    print(f"Score: {killed} of {tally.total()} killed ({killed / max(tally.total(), 1):.1%})")
    return 0


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(main(folder))
