"""Identifies an experiment's instances by content, without holding all their matrices."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mmdp.catalog.best_known import find_best_known, identify, known_fingerprint, published_value
from mmdp.catalog.names import Family, find_entry
from mmdp.core.constraints import Constraints
from mmdp.core.errors import InputError
from mmdp.core.feasible import FeasibleSet
from mmdp.core.instance import Instance, Label
from mmdp.core.objectives.registry import DEFAULT
from mmdp.experiment.config.document import Document
from mmdp.experiment.plan.sources import Source
from mmdp.experiment.store.manifest import InstanceInfo, digest, tell_apart
from mmdp.experiment.wording import list_instances, list_settings
from mmdp.formats.notices import notices_for

KEPT_BYTES = 128 * 2**20  # matrices beyond this much are read again when their turn comes
_STAND_FOR_CONTENT = {"group_by", "include_from", "exclude_from"}
_MOST_BOUNDED = 10_000  # elements; beyond that, looking at every row takes too long
_ABOVE_RECORD = 1.25  # times a best known value is more than any new record, and less than twice


@dataclass
class PlannedInstance:
    """An instance of the plan. `labelling` is a digest of its elements' labels.

    `constraints` hold what their files say. `limitation` is a digest of the objective and of the
    subsets that they allow, or None for the mean of any subset.
    `recorded_as` is the name under which its distances are on record, if they are.
    `published_name` is what a paper would call it.
    """

    source: Source
    info: InstanceInfo
    labelling: str
    is_integer: bool
    limitation: str | None = None
    recorded_as: str | None = None
    kept: Instance | None = None
    constraints: Constraints = field(default_factory=Constraints)
    published_name: str = field(init=False)

    def __post_init__(self) -> None:
        self.published_name = self.recorded_as or self.info.name

    @cached_property
    def ceiling(self) -> float:
        """A value that no mean at its fixed size exceeds."""
        best, size = self.info.best_known, self.info.size
        if best and best.by_content and best.value > 0:
            return _ABOVE_RECORD * best.value
        if not size or self.info.n > _MOST_BOUNDED:
            return math.inf
        instance = self.load()
        # No member adds more than its size − 1 largest distances.
        sums = [_sum_of_largest(instance.row(i), size - 1) for i in range(instance.n)]
        return _sum_of_largest(np.array(sums), size) / (2 * size * instance.scale)

    def load(self) -> Instance:
        """The instance, which must still be what it was when the plan was made."""
        instance = self.kept or self.source.read()
        identity = (instance.fingerprint, _labelling(instance.labels))
        if identity != (self.info.fingerprint, self.labelling):
            raise InputError("changed while the experiment was running", self.source.location)
        return instance


def survey(
    sources: Sequence[Source], document: Document, notify: Callable[[str], None]
) -> list[PlannedInstance]:
    """Read each source once. Copies of an instance count once; namesakes get distinct names."""
    found: dict[tuple[str, str | None], PlannedInstance] = {}
    room = KEPT_BYTES
    for source in {(s.location, s.options, repr(s.constraints)): s for s in sources}.values():
        planned = _from_catalog_records(source) or _from_content(source, document, notify)
        identity = (planned.info.fingerprint, planned.limitation)
        if first := found.get(identity):
            notify(f"{source.location} has the same distances as {first.info.name}; it counts once")
            continue
        found[identity] = planned
        if planned.kept and planned.kept.nbytes <= room:
            room -= planned.kept.nbytes
        else:
            planned.kept = None
    tell_apart([planned.info for planned in found.values()])
    return list(found.values())


def describe(instances: Sequence[PlannedInstance]) -> str:
    """A phrase that says which instances these are."""
    groups = defaultdict(list)
    for planned in instances:
        info = planned.info
        groups[planned.source.set_description, list_settings(info.constraints)].append(info.name)
    return "; ".join(
        (described or list_instances(names)) + (f", with {constraints}" if constraints else "")
        for (described, constraints), names in sorted(groups.items(), key=lambda g: not g[0][0])
    )


def _from_catalog_records(source: Source) -> PlannedInstance | None:
    """Lai and Hao's instances are slow to build, and their fingerprints are on record."""
    entry = find_entry(source.location) if isinstance(source.location, str) else None
    if source.options.given() or source.constraints.given():
        return None
    if entry and entry.family is Family.LAI_HAO and (fingerprint := known_fingerprint(entry)):
        best = published_value(entry)
        info = InstanceInfo(name=entry.name, n=entry.n, fingerprint=fingerprint, best_known=best)
        return PlannedInstance(
            source, info, _labelling(range(1, entry.n + 1)), True, None, entry.name
        )
    return None


def _from_content(
    source: Source, document: Document, notify: Callable[[str], None]
) -> PlannedInstance:
    instance = source.read()
    for notice in notices_for(instance, source.constraints):
        notify(f"{instance.name}: {notice}")
    with document.blaming(*source.place):
        source.constraints.require_size_for_objective()
        constraints = source.constraints_on(instance)
        feasible = constraints.feasible_set(instance)
    limitation, given = _limitation(feasible, constraints.measure.name), source.constraints.given()
    if not isinstance(given.get("group_by", ""), str):
        given["group_by"] = "(listed)"
    if not limitation:  # so the paper's methods can run
        constraints = Constraints(group_by=constraints.group_by)
    info = InstanceInfo(
        name=instance.name.encode(errors="backslashreplace").decode(),
        n=instance.n,
        fingerprint=instance.fingerprint,
        best_known=find_best_known(instance, constraints),
        constraints=given,
        content=limitation if given.keys() & _STAND_FOR_CONTENT else None,
        size=feasible.min_size if feasible.has_fixed_size else None,
    )
    return PlannedInstance(
        source,
        info,
        _labelling(instance.labels),
        instance.is_integer,
        limitation,
        identify(instance),
        instance,
        constraints,
    )


def _limitation(feasible: FeasibleSet, objective: str) -> str | None:
    if feasible.is_free and objective == DEFAULT:
        return None
    forced = (mask.nonzero()[0].tolist() for mask in (feasible.included, feasible.excluded))
    # Only if they apply, so that runs which were stored without them keep their identity.
    later = [objective] * (objective != DEFAULT) + [part.tolist() for part in feasible.quotas or ()]
    return digest(feasible.min_size, feasible.max_size, *forced, *later)


def _sum_of_largest(values: np.ndarray, count: int) -> float:
    return float(np.partition(values, -count)[-count:].sum(dtype=np.float64))


def _labelling(labels: Sequence[Label]) -> str:
    return digest([str(label) for label in labels])
