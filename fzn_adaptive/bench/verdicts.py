"""Hold each run's claims against its check, every other run, and the known answer."""

import math
from collections import defaultdict
from dataclasses import dataclass

from fzn_adaptive.bench.journal import Results
from fzn_adaptive.bench.records import Check, InstanceRecord, Known, Run, RunKey, Status, Validity

_FLOAT_TOLERANCE = 1e-6
_OVERRUN_TOLERANCE_SECONDS = 0.5


@dataclass(frozen=True)
class Verdict:
    run: Run
    wrong: str = ""  # why the run scores nothing
    disputed: str = ""  # a conflict that the evidence does not settle
    unchecked: str = ""  # why the solution could not be checked

    @property
    def solved(self) -> bool:
        return not self.wrong and self.run.status is not Status.UNKNOWN

    @property
    def proved(self) -> bool:
        return self.solved and self.run.status in (Status.OPTIMAL, Status.UNSAT)

    @property
    def closed(self) -> bool:
        """Nothing is left to find out about the instance."""
        return self.proved or (self.solved and not optimises(self.run))

    @property
    def erred(self) -> bool:
        return bool(self.wrong or self.run.error)

    @property
    def overran(self) -> bool:
        return self.run.overrun_seconds > _OVERRUN_TOLERANCE_SECONDS or self.run.late_solutions > 0

    @property
    def cost(self) -> float:
        return cost(self.run, self.run.objective)

    @property
    def status(self) -> str:
        if self.wrong:
            return "WRONG"
        if self.run.error:
            return f"{self.run.status}, error" if self.solved else "error"
        return str(self.run.status)


def optimises(run: Run) -> bool:
    return run.method in ("minimize", "maximize")


def cost(run: Run, objective: float | None) -> float:
    """An objective of the run's instance, turned so that lower is better."""
    if objective is None:
        return math.inf
    return -objective if run.method == "maximize" else objective


def beats(one: float, other: float) -> bool:
    """Is one cost lower than the other? Integers are compared exactly."""
    if isinstance(one, int) and isinstance(other, int):
        return one < other
    close = math.isclose(one, other, rel_tol=_FLOAT_TOLERANCE, abs_tol=_FLOAT_TOLERANCE)
    return one < other and not close


def judge(results: Results) -> dict[RunKey, Verdict]:
    by_instance = defaultdict(list)
    for run in results.runs.values():
        check = None
        if run.solutions:
            pending = Check(*run.check_key, Validity.UNCHECKED, "the check has not been run yet")
            check = results.checks.get(run.check_key, pending)
        by_instance[run.instance].append((run, check))
    verdicts = {}
    for name, runs in by_instance.items():
        evidence = _Evidence(results.instances[name], runs)
        verdicts.update({run.key: evidence.verdict(run, check) for run, check in runs})
    return verdicts


class _Evidence:
    """All that is known of one instance.

    A checked solution outweighs the known answer, which outweighs proofs and unchecked solutions.
    Between a proof and an unchecked solution there is no deciding.
    """

    def __init__(self, instance: InstanceRecord, runs: list[tuple[Run, Check | None]]) -> None:
        self._instance = instance
        self._valid = [run for run, check in runs if check and check.validity is Validity.VALID]
        self._known_holds = not any(self._beats_known(run) for run in self._valid)
        self._unchecked = [
            run
            for run, check in runs
            if check and check.validity is Validity.UNCHECKED and not self._refuted_by_known(run)
        ]
        self._proofs = [run for run, _ in runs if not self._false_proof(run)]

    def verdict(self, run: Run, check: Check | None) -> Verdict:
        validity = check.validity if check else None
        if check and validity is Validity.WRONG:
            return Verdict(run, wrong=check.detail)
        if validity is Validity.UNCHECKED and self._refuted_by_known(run):
            return Verdict(run, wrong=f"its solution contradicts {self._known_text()}")
        if reason := self._false_proof(run):
            return Verdict(run, wrong=reason)
        unchecked = check.detail if check and validity is Validity.UNCHECKED else ""
        return Verdict(run, disputed=self._dispute(run, validity), unchecked=unchecked)

    def _false_proof(self, run: Run) -> str:
        if run.status is Status.UNSAT and run.solutions:
            return "it claims unsatisfiability after giving a solution"
        if run.status is Status.OPTIMAL and not run.solutions:
            return "it claims a complete search but gives no solution"
        for witness in self._valid:
            if _refutes(witness, run):
                return f"it claims {_claim(run)}, but {witness.entrant} found {_find(witness)}"
        if self._known_holds and self._known_refutes_proof(run):
            return f"it claims {_claim(run)}, against {self._known_text()}"
        return ""

    def _dispute(self, run: Run, validity: Validity | None) -> str:
        if self._beats_known(run):
            return f"its solution contradicts {self._known_text()}, which a check has disproved"
        for witness in self._unchecked:
            if _refutes(witness, run):
                found = f"{witness.entrant} found {_find(witness)}, unchecked"
                return f"it claims {_claim(run)}, but {found}"
        for proof in self._proofs if validity is Validity.UNCHECKED else []:
            if _refutes(run, proof):
                return f"its solution is unchecked, and {proof.entrant} claims {_claim(proof)}"
        return ""

    def _refuted_by_known(self, run: Run) -> bool:
        return self._known_holds and self._beats_known(run)

    def _beats_known(self, run: Run) -> bool:
        known, best = self._instance.known, self._instance.known_objective
        if known is Known.OPTIMAL:
            return beats(cost(run, run.objective), cost(run, best))
        return known is Known.UNSAT and bool(run.solutions)

    def _known_refutes_proof(self, run: Run) -> bool:
        if run.status is Status.UNSAT:
            return self._instance.known not in (Known.NOTHING, Known.UNSAT)
        best = cost(run, self._instance.known_objective)
        return run.status is Status.OPTIMAL and beats(best, cost(run, run.objective))

    def _known_text(self) -> str:
        known, best = self._instance.known, self._instance.known_objective
        return f"the known answer ({known}{'' if best is None else f' {best}'})"


def _refutes(witness: Run, proof: Run) -> bool:
    if proof.status is Status.OPTIMAL:
        return beats(cost(witness, witness.objective), cost(witness, proof.objective))
    return proof.status is Status.UNSAT


def _claim(run: Run) -> str:
    return "unsatisfiability" if run.status is Status.UNSAT else f"that {run.objective} is optimal"


def _find(run: Run) -> str:
    return "a solution" if run.objective is None else str(run.objective)
