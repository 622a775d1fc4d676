"""`published: values.csv` as a method: rows of the table that quote a paper's values."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from mmdp.catalog.names import Family, find_entry
from mmdp.core.errors import InputError
from mmdp.experiment.config.schema import MethodEntry
from mmdp.experiment.plan.instances import PlannedInstance
from mmdp.experiment.plan.published_file import Figure, read_figures
from mmdp.experiment.store.manifest import QuotedValue, RowInfo
from mmdp.experiment.wording import counted, list_names

_SINGLE_PRECISION = 1e-6  # relative; some papers summed in it


@dataclass(frozen=True)
class PublishedMethod:
    """One method's figures, and the file that they are from."""

    label: str
    figures: list[Figure]
    path: Path

    def on(
        self, instances: Sequence[PlannedInstance], notify: Callable[[str], None]
    ) -> RowInfo | None:
        """The row on these instances, or None if it has a value for none of them."""
        by_name = defaultdict(list)
        for i, instance in enumerate(instances):
            for name in {instance.info.name.lower(), instance.published_name.lower()}:
                by_name[name].append(i)
        quoted: list[QuotedValue | None] = [None] * len(instances)
        reasons = {"stand-ins never have one"} if any(map(_is_stand_in, instances)) else set()
        # One that states its size comes last, and so prevails.
        for figure in sorted(self.figures, key=lambda figure: figure.size or 0):
            named = by_name[figure.instance]
            fitting = [i for i in named if _is_for(figure, instances[i])]
            if len(fitting) > 1:
                exact = [i for i in fitting if instances[i].info.name.lower() == figure.instance]
                fitting = exact or fitting
            if len(fitting) == 1:
                quoted[fitting[0]] = self._quoted(figure, instances[fitting[0]])
            elif fitting:
                reasons.add("where several have one name, give a size, or the name as shown here")
            elif figure.size and any(not instances[i].info.size for i in named):
                reasons.add("a value with a size is for an instance whose size is fixed at that")
            elif named and figure.is_total and not figure.size:
                reasons.add("a total is for the objective mean at a fixed size")
        lacking = [i.info.name for i, value in zip(instances, quoted, strict=True) if not value]
        if lacking:
            which = f"{counted(len(lacking), 'instance')} ({list_names(lacking, 3)})"
            left_out = "" if any(quoted) else ", so it is left out"
            lack = f"{self.label} has no published value for {which}{left_out}"
            notify("; ".join([lack, *sorted(reasons)]))
        if not any(quoted):
            return None
        return RowInfo(
            label=self.label,
            method="published",
            deterministic=True,
            setups=[],
            quoted=quoted,
            source=self.path.name,
        )

    def _quoted(self, figure: Figure, instance: PlannedInstance) -> QuotedValue:
        """The figure as a value of the objective. Raises InputError for a misplaced total."""
        printed, size = figure.printed, instance.info.size
        if not size or instance.info.objective != "mean":
            return printed
        if figure.is_total:
            shares = {"value": printed.value / size, "rounding": printed.rounding / size}
            return printed.model_copy(update=shares)
        lowest = (printed.value - printed.rounding) * (1 - _SINGLE_PRECISION)
        if lowest / size <= instance.ceiling < lowest:
            raise InputError(
                f"{printed.value:.12g} is too large for a mean of {size:,} elements of "
                f"{instance.info.name}, and looks like a total; call the column 'total'",
                self.path,
                figure.line,
            )
        return printed


def _is_for(figure: Figure, instance: PlannedInstance) -> bool:
    """Whether a figure of this instance's name can be for this very problem."""
    info = instance.info
    if _is_stand_in(instance) or figure.size not in (None, info.size):
        return False
    if figure.is_total and not (info.size and info.objective == "mean"):
        return False
    if info.best_known or figure.instance != instance.published_name.lower():
        return True
    # A namesake of a catalog entry has no best known value if its distances or constraints differ.
    return bool(figure.size and instance.recorded_as) or not find_entry(instance.published_name)


def _is_stand_in(instance: PlannedInstance) -> bool:
    entry = find_entry(instance.published_name)
    return entry is not None and entry.family is Family.STAND_IN


def read_published(
    entry: MethodEntry, folder: Path, notify: Callable[[str], None]
) -> list[PublishedMethod]:
    """The methods in the entry's file. Any `label` is put before each name, or around {method}."""
    given = {key: value for key, value in entry if value is not None}
    if other := given.keys() - {"published", "label"}:
        raise InputError(f"published values are not run, and take no '{min(other)}'")
    if not isinstance(given["published"], str):
        raise InputError("published, as a method, names a file")
    path = folder / Path(given["published"]).expanduser()
    label = entry.label or "{method}"
    label += "" if "{method}" in label else " {method}"
    by_label = defaultdict(list)
    for figure in read_figures(path, notify):
        by_label[label.replace("{method}", figure.method)].append(figure)
    return [PublishedMethod(label, figures, path) for label, figures in by_label.items()]
