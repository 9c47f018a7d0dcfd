"""Running one check, and its control, in this process."""

import hashlib
import inspect
import time
import traceback
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from proofs.engine.record import Obligation, recording
from proofs.evidence import Evidence, Refuted, Undecided
from verify.claims import Check, Effort
from verify.serialize import plain

Outcome = Literal["passed", "failed", "undecided", "crashed", "timed out"]


@dataclass(frozen=True)
class Result:
    outcome: Outcome
    reason: str = ""
    """Why the check did not pass."""
    evidence: Evidence = field(default_factory=dict)
    """What the check returned, or its counterexample."""
    control: Literal["refuted", "survived", "undecided", "not run"] = "not run"
    control_reason: str = ""
    seconds: float = 0.0
    obligations: list[Obligation] = field(default_factory=list)
    """What the check itself, and not its control, submitted to SymPy and Z3."""


def check_seed(seed: int, claim_id: str, name: str) -> int:
    """A seed of the check's own, so that its evidence depends neither on `--only` nor on `--jobs`."""
    return int.from_bytes(hashlib.sha256(f"{seed}\n{claim_id}\n{name}".encode()).digest()[:4], "big")


def _call(check: Check, effort: Effort, seed: int, *, control: bool) -> tuple[Outcome, str, Evidence]:
    arguments = check.arguments(effort, control=control)
    if "seed" in inspect.signature(check.function).parameters:
        arguments.setdefault("seed", seed)
    try:
        evidence = check.function(**arguments)
        if not isinstance(evidence, dict):
            raise TypeError(f"a check must return its evidence, not {evidence!r}")
        return "passed", "", plain(evidence)
    except Refuted as refutation:
        return "failed", str(refutation), {"counterexample": plain(refutation.counterexample)}
    except Undecided as doubt:
        return "undecided", str(doubt), {}
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        stack = [f"{Path(frame.filename).name}:{frame.lineno} in {frame.name}" for frame in frames]
        return "crashed", f"{type(error).__name__}: {error}", {"traceback": stack}


def run_check(claim_id: str, check: Check, effort: Effort, seed: int) -> Result:
    """A check passes only if its statement holds and its control is refuted."""
    start = time.perf_counter()
    own_seed = check_seed(seed, claim_id, check.name)
    with recording() as obligations:
        outcome, reason, evidence = _call(check, effort, own_seed, control=False)
    if outcome != "passed":
        return Result(outcome, reason, evidence, seconds=time.perf_counter() - start, obligations=obligations)
    fate, why, _ = _call(check, effort, own_seed, control=True)
    seconds = time.perf_counter() - start
    if fate == "failed":
        return Result("passed", "", evidence, "refuted", why, seconds, obligations)
    if fate == "passed":
        reason = f"its control survived: {check.control.description}"
        return Result("failed", reason, evidence, "survived", "", seconds, obligations)
    reason = f"its control was not decided ({fate}): {why}"
    return Result("undecided", reason, evidence, "undecided", why, seconds, obligations)
