"""Tries the strengths of the globals in the search itself, and keeps those that conflicts rest on.

A global that probing has raised is tried at that strength. If it is not worth it, or was not
raised, it is tried at the strength that it was given. Failing that it gets its weakest, which
still enforces it.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence

from fzn_adaptive.engine import consistency_binding as binding
from fzn_adaptive.engine.engine import Switch
from fzn_adaptive.search.session import Session
from fzn_adaptive.selectors.contributions import WORTH_TO_KEEP, WORTH_TO_RAISE, worths

_ROUND_GROWTH = 4
_FIRST_SHARE, _LATER_SHARE = 0.1, 0.03  # of the work so far, for one trial's propagation


class StrengthTrials:
    def __init__(self, session: Session, switches: Sequence[Switch], first_round: int) -> None:
        """The `switches` have the strengths that they were given. `first_round` is in ticks."""
        self.explored = 0  # the ticks of the strengths that were not worth them
        self._session = session
        self._switches = switches
        self._next_round = first_round
        self._least_ticks = int(_FIRST_SHARE * first_round) + 1
        self._ticks = 0  # of the trial under way
        self._on_trial: dict[Switch, str] = {}

    @property
    def is_running(self) -> bool:
        return bool(self._on_trial)

    def review(self) -> bool:
        """Between turns. Returns whether a round has just ended."""
        session = self._session
        if not self._on_trial:
            if session.counts.ticks >= self._next_round:
                self._next_round = _ROUND_GROWTH * session.counts.ticks
                self._start(self._candidates())
            return False
        if binding.ledger_total(session.engine).ticks >= self._ticks:
            self._start(self._judge())
        if not self._on_trial:
            self._describe()
        return not self._on_trial

    def _present_strengths(self) -> dict[int, str]:
        return {switch.propagator: switch.strength for switch in self._session.engine.switches()}

    def _candidates(self) -> dict[Switch, str]:
        now = self._present_strengths()
        strengths = {
            switch: max(now[switch.propagator], switch.strength, key=switch.available.index)
            for switch in self._switches
        }
        return {switch: at for switch, at in strengths.items() if at != switch.available[0]}

    def _start(self, strengths: dict[Switch, str]) -> None:
        session = self._session
        self._on_trial = strengths
        if strengths:
            self._ticks = max(int(_LATER_SHARE * session.counts.ticks), self._least_ticks)
            session.check(binding.open_ledger(session.engine, self._ticks))
        for switch, strength in strengths.items():
            session.engine.set_strength(switch.propagator, strength)

    def _judge(self) -> dict[Switch, str]:
        """Returns what is to be tried next."""
        engine = self._session.engine
        total, accounts = binding.ledger_total(engine), binding.close_ledger(engine)
        kinds = defaultdict(list)
        for switch, strength in self._on_trial.items():
            kinds[switch.name, strength].append(switch)
        again = {}
        for (_, tried), switches in kinds.items():
            of_kind = [accounts[switch.propagator] for switch in switches]
            for switch, worth in zip(switches, worths(of_kind, total), strict=True):
                is_raise = tried != switch.strength
                if worth >= (WORTH_TO_RAISE if is_raise else WORTH_TO_KEEP):
                    engine.set_strength(switch.propagator, tried)
                    continue
                self.explored += accounts[switch.propagator].ticks
                lower = switch.strength if is_raise else switch.available[0]
                engine.set_strength(switch.propagator, lower)
                if lower != switch.available[0]:
                    again[switch] = lower
        return again

    def _describe(self) -> None:
        now = self._present_strengths()
        counts = Counter(f"{s.name} at {now[s.propagator]}" for s in self._switches)
        listed = ", ".join(f"{count:,} {what}" for what, count in sorted(counts.items()))
        self._session.remarks.append(f"trials chose: {listed}")
