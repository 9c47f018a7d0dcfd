"""The quick library checks, run against one mutant at a time in a forked process."""

import os
import resource
import signal
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np

from mutation import switch
from proofs.evidence import Refuted, Undecided
from verify.checks.library.comparison import Call, agrees_with_oracle
from verify.ledger.library import CLAIMS
from verify.outcome import check_seed

ENDINGS = ("survived", "refuted", "undecided", "crashed", "timed out")
SURVIVED, REFUTED, UNDECIDED, CRASHED, TIMED_OUT = ENDINGS
SLOWDOWN = 4
"""A mutant that takes this many times the CPU time of the original has hung."""


def _steps(seed: int) -> list[Callable[[], Any]]:
    """The ledger's checks, with the oracle's work done once and for all."""
    steps: list[Callable[[], Any]] = []
    for claim in CLAIMS:
        for check in claim.checks:
            arguments, own_seed = check.arguments("quick"), check_seed(seed, claim.id, check.name)
            if check.function is agrees_with_oracle:
                comparisons = arguments.pop("comparisons")(np.random.default_rng(own_seed), **arguments)
                steps += [comparison.signed_errors for comparison in comparisons]
            else:
                steps.append(partial(check.function, seed=own_seed, **arguments))
    return steps


class Trials:
    def __init__(self, seed: int, count: int) -> None:
        """Compile, see that the original passes, and note which steps reach each of `count` mutants."""
        self.steps = _steps(seed)
        self.reaching: list[list[int]] = [[] for _ in range(count)]
        # A call keeps its result for later steps. Here that would hide what they reach, and outlast the fork.
        with patch.object(Call, "result", property(Call.result.func)):
            for index, step in enumerate(self.steps):
                switch.reached[:count] = 0
                step()
                for number in np.flatnonzero(switch.reached[:count]):
                    self.reaching[number].append(index)
        self.limit = 0
        started = os.times().children_user
        if self._run(switch.NONE, list(range(len(self.steps)))) != SURVIVED:
            raise RuntimeError("the checks fail without any mutant")
        self.limit = 2 + int(SLOWDOWN * (os.times().children_user - started))

    def ending(self, number: int) -> str:
        """Steps that never reach the mutant cannot notice it, and are skipped."""
        return self._run(number, self.reaching[number]) if self.reaching[number] else SURVIVED

    def _run(self, number: int, indices: list[int]) -> str:
        switch.active[0] = number
        child = os.fork()
        if not child:
            os._exit(ENDINGS.index(self._in_child(indices)))
        status = os.waitpid(child, 0)[1]
        if os.WIFEXITED(status):
            return ENDINGS[os.WEXITSTATUS(status)]
        return TIMED_OUT if os.WTERMSIG(status) in (signal.SIGXCPU, signal.SIGALRM) else CRASHED

    def _in_child(self, indices: list[int]) -> str:
        try:
            warnings.simplefilter("ignore")
            os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32))
            if self.limit:
                resource.setrlimit(resource.RLIMIT_CPU, (self.limit, self.limit + 5))
                signal.alarm(30 * self.limit)
            for index in indices:
                self.steps[index]()
        except Refuted:
            return REFUTED
        except Undecided:
            return UNDECIDED
        except BaseException:
            return CRASHED
        return SURVIVED
