"""From the counts of random probes to a level per relation and a strength per global.

The rules for relations and variables are those of Stamatatos and Stergiou (2009), section 4.2.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fzn_adaptive.engine.consistency_binding import LEVELS, STAGES, ProbeCounts
from fzn_adaptive.engine.engine import Switch
from fzn_adaptive.selectors.clustering import Clusters, fuzzy_c_means

if TYPE_CHECKING:
    from numpy.typing import NDArray

FRUITFUL_SHARE = 0.02  # of a strength's calls, for it to be chosen
_PAYING_NODES = 0.1  # the least share of the nodes at which something must prune, to be adopted
_PAYING_REVISIONS = 0.05
_PRIOR_CALLS = 20  # a global is judged as if it had had so many more calls, typical of its kind
_BC, _AC, _MAXRPC = (STAGES.index(stage) for stage in ("bc", "ac", "maxrpc"))


class Classification(NamedTuple):
    features: NDArray[np.float64]  # per relation: its share of fruitful revisions, then by stage
    clusters: Clusters
    levels: NDArray[np.uint8]  # indices into LEVELS


def classify_relations(counts: NDArray[Any]) -> Classification:
    """For at least one relation."""
    fruitful = np.column_stack([counts["fruitful"], counts["fruitful_by_stage"]])
    features = fruitful / np.maximum(counts["revisions"], 1)[:, None]
    clusters = fuzzy_c_means(features, 3)
    by_paths = clusters.centres[:, 1 + _MAXRPC]
    leads_by_paths = (by_paths == by_paths.max()) & (by_paths > 0)
    deletions, cluster = counts["deletions"], clusters.labels
    paths_delete_most = deletions[:, _MAXRPC] == np.maximum(deletions.max(axis=1), 1)
    rules = [
        ((cluster == 0) & (deletions[:, _BC] > deletions[:, _AC]), "bc"),
        (cluster == 0, "ac"),
        ((cluster == 2) & leads_by_paths[2] & paths_delete_most, "maxrpc"),
        ((cluster == 1) & leads_by_paths[1], "maxrpc"),
        ((cluster == 1) & (deletions[:, _MAXRPC] == 0), "ac"),
    ]
    codes = [LEVELS.index(level) for _, level in rules]
    levels = np.select([applies for applies, _ in rules], codes, LEVELS.index("h12"))
    return Classification(features, clusters, levels.astype(np.uint8))


def shaved_variables(counts: NDArray[Any]) -> NDArray[np.bool_]:
    return np.asarray(2 * counts["fruitful"] > counts["calls"])


def choose_strengths(switches: Sequence[Switch], trials: Sequence[Mapping[str, Any]]) -> list[str]:
    """The greatest strength that often adds to the weaker ones; the present one if none ran."""
    calls, fruitful = (_by_kind(switches, trials, name) for name in ("calls", "fruitful"))

    def choose(switch: Switch, trial: Mapping[str, Any]) -> str:
        for strength in reversed(switch.available[1:]):
            kind, own = (switch.name, strength), trial[strength]
            if not calls[kind]:
                return switch.strength
            expected = int(own["fruitful"]) + _PRIOR_CALLS * fruitful[kind] / calls[kind]
            if expected >= FRUITFUL_SHARE * (int(own["calls"]) + _PRIOR_CALLS):
                return strength
        return switch.available[0]

    return [choose(switch, trial) for switch, trial in zip(switches, trials, strict=True)]


def paying_levels(classification: Classification, counts: ProbeCounts) -> NDArray[np.uint8]:
    """The paper's levels for the clusters whose revisions often add something, else plain."""
    clusters, fruitful = classification.clusters, counts.relations["fruitful"]
    pays = (clusters.centres[:, 0] >= _PAYING_REVISIONS)[clusters.labels] & (fruitful > 0)
    pays &= fruitful[pays].sum() >= _PAYING_NODES * counts.nodes
    return np.where(pays, classification.levels, LEVELS.index("plain")).astype(np.uint8)


def paying_strengths(switches: Sequence[Switch], counts: ProbeCounts) -> list[str]:
    """A global is only ever raised, and only if all of its kind together earn their work.

    They do if their fruitful calls per node are at least their share of the work.
    """
    ticks, fruitful = (_by_kind(switches, counts.switches, name) for name in ("ticks", "fruitful"))

    def settle(switch: Switch, chosen: str) -> str:
        kind = switch.name, chosen
        is_raise = switch.available.index(chosen) > switch.available.index(switch.strength)
        needed = max(ticks[kind] / max(counts.ticks, 1), _PAYING_NODES) * counts.nodes
        return chosen if is_raise and fruitful[kind] >= needed else switch.strength

    return list(map(settle, switches, choose_strengths(switches, counts.switches)))


def _by_kind(
    switches: Sequence[Switch], trials: Sequence[Mapping[str, Any]], count: str
) -> Counter[tuple[str, str]]:
    totals: Counter[tuple[str, str]] = Counter()
    for switch, trial in zip(switches, trials, strict=True):
        for strength in switch.available:
            totals[switch.name, strength] += int(trial[strength][count])
    return totals
