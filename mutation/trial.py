"""The quick library checks, run against one mutant at a time in a forked process."""

import os
import pickle
import resource
import signal
import time
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np

from mutation import switch
from mutation.mutants import FAULT
from proofs.evidence import Refuted, Undecided
from verify.checks.library.comparison import Call, agrees_with_oracle
from verify.ledger.library import CLAIMS
from verify.outcome import check_seed

KILLED = REFUTED, UNDECIDED, CRASHED, TIMED_OUT = "refuted", "undecided", "crashed", "timed out"
SURVIVED = WITHIN_TOLERANCE, SAME_RESULTS, NOT_REACHED = "within tolerance", "same results", "not reached"
ENDINGS = KILLED + SURVIVED
SLOWDOWN = 4
"""A mutant that takes this many times the CPU time of the original has hung."""
MEMORY = 2**32

Step = Callable[..., Any]
"""Returns its findings or raises, like a check, and takes the `bias` of the check's control."""


def quick_steps(seed: int) -> tuple[list[Step], list[Step]]:
    """The ledger's checks, one comparison at a time, with the oracle's work done once and for all.

    Those that compile the kernels come apart from those that interpret them.
    """
    compiled: list[Step] = []
    interpreted: list[Step] = []
    for claim in CLAIMS:
        for check in claim.checks:
            steps = interpreted if check.name.endswith("interpreted") else compiled
            arguments, own_seed = check.arguments("quick"), check_seed(seed, claim.id, check.name)
            if check.function is agrees_with_oracle:
                comparisons = arguments.pop("comparisons")(np.random.default_rng(own_seed), **arguments)
                steps += [comparison.signed_errors for comparison in comparisons]
            else:
                steps.append(partial(check.function, seed=own_seed, **arguments))
    return compiled, interpreted


class Trials:
    def __init__(self, steps: list[Step], count: int, reserve: Sequence[Step] = ()) -> None:
        """See that the original passes, and note which steps reach each of `count` mutants.

        The steps in `reserve` are slow, and serve only for mutants that no other step reaches.
        """
        self.steps = [*steps, *reserve]
        self.findings: list[bytes] = []
        self.seconds: list[float] = []
        self.reaching: list[list[int]] = [[] for _ in range(count)]
        self._record(range(len(steps)), np.ones(count, dtype=bool))
        if (unreached := np.array([not indices for indices in self.reaching])).any():
            self._record(range(len(steps), len(self.steps)), unreached)
        if self._run(switch.NONE, list(range(len(self.findings)))) != SAME_RESULTS:
            raise RuntimeError("with no mutant on, the checks do not repeat their results")

    def _record(self, indices: range, wanted: Any) -> None:
        # A call keeps its result for later steps. That would hide what they reach, and outlast the fork.
        with patch.object(Call, "result", property(vars(Call)["result"].func)):
            for index in indices:
                switch.reached[: len(wanted)], start = 0, time.process_time()
                self.findings.append(pickle.dumps(self.steps[index]()))
                self.seconds.append(time.process_time() - start)
                for number in np.flatnonzero(switch.reached[: len(wanted)] * wanted):
                    self.reaching[number].append(index)

    def ending(self, number: int) -> str:
        """Steps that never reach the mutant cannot notice it, and are skipped."""
        return self._run(number, self.reaching[number]) if self.reaching[number] else NOT_REACHED

    def watch(self, number: int) -> str:
        """The ending if every result that passes through this branch is off by FAULT."""
        indices = self.reaching[number]
        if not indices:
            return NOT_REACHED
        # A step's bias moves the oracle's values, which is as good as moving the library's.
        return max((self._judge(indices, bias) for bias in (FAULT, -FAULT)), key=ENDINGS.index)

    def _judge(self, indices: list[int], bias: float = 0.0) -> str:
        try:
            same = [pickle.dumps(self.steps[index](bias=bias)) == self.findings[index] for index in indices]
        except Refuted:
            return REFUTED
        except Undecided:
            return UNDECIDED
        return SAME_RESULTS if all(same) else WITHIN_TOLERANCE

    def _run(self, number: int, indices: list[int]) -> str:
        switch.active[0], switch.changed[0] = number, 0
        child = os.fork()
        if not child:
            os._exit(ENDINGS.index(self._in_child(indices)))
        status = os.waitpid(child, 0)[1]
        switch.active[0] = switch.NONE
        if os.WIFEXITED(status):
            return ENDINGS[os.WEXITSTATUS(status)] if os.WEXITSTATUS(status) < len(ENDINGS) else CRASHED
        return TIMED_OUT if os.WTERMSIG(status) == signal.SIGXCPU else CRASHED

    def _in_child(self, indices: list[int]) -> str:
        try:
            warnings.simplefilter("ignore")
            os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
            limit = 2 + int(SLOWDOWN * sum(self.seconds[index] for index in indices))
            resource.setrlimit(resource.RLIMIT_CPU, (limit, limit + 5))
            return self._judge(indices)
        except BaseException:
            return CRASHED
