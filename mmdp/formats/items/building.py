"""Makes an instance of a table of items: their names, their features, and what becomes of gaps."""

from collections import Counter
from collections.abc import Sequence
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from mmdp.core.errors import InputError, spelt
from mmdp.core.instance import Instance, Label
from mmdp.core.items import Items
from mmdp.formats.containers.numbers import listed, quoted
from mmdp.formats.items.frames import ItemTable
from mmdp.formats.items.kinds import as_text
from mmdp.formats.items.roles import Roles, find_roles
from mmdp.formats.layouts.labels import as_labels, clean_name, kept_positions
from mmdp.formats.layouts.totals import adds_up, doubted, left_out
from mmdp.formats.notices import no_negative_distance
from mmdp.formats.options import NOTHING, ReadOptions
from mmdp.formats.sections.footer import names_a_total

_SAMPLED_ITEMS = 10_000
_DOMINANT = 0.9  # of the spread of all features


def item_instance(table: ItemTable, options: ReadOptions) -> Instance:
    """The items in the metric `options.features`, with the table itself as their attributes."""
    frame = table.frame
    if len(frame) < 2:
        raise InputError(f"an instance needs at least 2 elements, and this has {len(frame)}")
    roles = find_roles(table, options)
    features, notices, count = roles.numbers + roles.categories, roles.notices, len(roles.numbers)
    x, names = _values(table, roles, features), _names(table, roles)
    is_kept = np.ones(len(x), bool)
    if options.ignore:
        kept = kept_positions([*map(str, names), *frame.columns], options.ignore)
        is_kept = np.isin(np.arange(len(x)), kept)
        if ignored := list(compress(names, ~is_kept)):
            way = f"a column with no title is called as in {spelt('ignore', 'column 1')}"
            notices.append(
                f"items that are ignored: {listed(ignored)}" + f"; {way}" * ("" in table.titles)
            )
    if NOTHING not in options.ignore:
        _drop_totals(as_text(frame.iloc[-3:, roles.names or 0]), x[:, :count], is_kept, notices)
    if not np.isfinite(x).all():
        x = _without_gaps(x, is_kept, table, roles, names, options)
    if options.features == "tanimoto":
        _refuse((x != 0) & (x != 1) & is_kept[:, None], table, features, "is not 0 or 1 in {}")
    if not is_kept.all():
        x, frame = x[is_kept], frame[is_kept].reset_index(drop=True)
        names = list(compress(names, is_kept))
    notices += _dominance(x[:, :count], [frame.columns[k] for k in roles.numbers], options)
    return Items.of(
        x[:, :count],
        x[:, count:],
        str(options.features),
        "",
        as_labels(names) if names and isinstance(names[0], str) else names,  # type: ignore[arg-type]
        standardize=options.standardize,
        negate=options.negate,
        subtract=options.subtract,
        format="features",
        notices=notices + [no_negative_distance()] * (not options.negate and not options.subtract),
        attributes=frame,
    )


def _values(table: ItemTable, roles: Roles, features: list[int]) -> NDArray[np.float64]:
    """A row an item. Where all features are floats already, it is the frame's own memory."""
    plain = [j for j, k in enumerate(features) if k not in roles.columns]
    numbers = table.frame.iloc[:, [features[j] for j in plain]].astype(np.float64).to_numpy()
    if len(plain) == len(features):
        return numbers
    x = np.empty((len(numbers), len(features)))
    x[:, plain] = numbers
    for j, k in enumerate(features):
        if k in roles.columns:
            x[:, j] = roles.columns[k].values
    return x


def _names(table: ItemTable, roles: Roles) -> Sequence[Label]:
    """Items keep their names, told apart if need be, or else are numbered."""
    numbers = range(table.first_number, table.first_number + len(table.frame))
    if roles.names is None:
        return numbers
    column = table.frame.iloc[:, roles.names]
    if column.dtype == np.int64 and column.is_unique and column.min() >= 0:
        return column.tolist()
    names = as_text(column)
    if not (joined := "".join(names)).isascii() or "'" in joined:
        names = list(map(clean_name, names))
    if all(names) and len(taken := set(names)) == len(names):
        return names
    taken, uses, changed = set(names), Counter[str](), []
    for i, name in enumerate(names):
        uses[name] += 1
        if not name or uses[name] > 1:
            while (
                new := f"{name} ({uses[name]})" if name else f"item {numbers[i]} ({uses[name]})"
            ) in taken:
                uses[name] += 1
            names[i] = new
            changed.append(new)
    way = f"{spelt('names')} chooses another column"
    roles.notices.append(f"repeated or missing names are told apart: {listed(changed)}; {way}")
    return names


def _drop_totals(last_names: list[str], x: NDArray, is_kept: NDArray, notices: list[str]) -> None:
    """Leave out the last rows, if they are named as totals and add up."""
    totals = dict(enumerate(last_names, len(x) - len(last_names)))
    n = max([1, *(i for i, name in totals.items() if not names_a_total(name)), len(x) - 4]) + 1
    extras = {i: totals[i] for i in range(n, len(x)) if is_kept[i]}
    if not extras:
        return
    terms = x[:n][is_kept[:n]].T
    if all(np.isfinite(x[i]).any() and adds_up(terms, x[i], name) for i, name in extras.items()):
        notices.append(left_out(list(extras.values())))
        is_kept[n:] = False
    else:
        notices += map(doubted, extras.values())


def _without_gaps(
    x: NDArray,
    is_kept: NDArray,
    table: ItemTable,
    roles: Roles,
    names: Sequence[Label],
    options: ReadOptions,
) -> NDArray[np.float64]:
    """Do with gaps as the user says, or as Gower does, or else refuse them."""
    features, count = roles.numbers + roles.categories, len(roles.numbers)
    drop, fill = spelt("missing", "drop"), spelt("missing", "mean")
    ways = f"{drop} leaves out such items, and {fill} fills them in"
    is_gap, is_told = ~np.isfinite(x) & is_kept[:, None], options.missing in ("drop", "mean")
    if not is_told:
        other = f"; if it holds codes, use {spelt('categorical')}"
        _refuse(is_gap & np.isinf(x), table, features, f"is no usable value of {{}}{other}. {ways}")
    if not (gaps := int(is_gap.sum())):
        return x
    gapped = np.flatnonzero(is_gap.any(axis=1)).tolist()
    found = f"{gaps:,} gap{'s' * (gaps > 1)} in {len(gapped):,} of the {is_kept.sum():,} items"
    x, shown = np.where(np.isinf(x), np.nan, x), listed([names[i] for i in gapped])
    if options.missing == "drop":
        is_kept[gapped] = False
        roles.notices.append(f"{found}, which are left out: {shown}")
    elif options.missing == "mean":
        known = np.ma.masked_invalid(x[is_kept, :count])
        np.copyto(x[:, :count], known.mean(axis=0).filled(0), where=is_gap[:, :count])
        roles.notices.append(
            f"{found}; those in numbers are filled with the feature's mean: {shown}"
        )
    elif options.features == "gower":
        roles.notices.append(f"{found}; each two are compared in the features that both have")
        if blank := list(compress(names, is_gap.all(axis=1))):
            roles.notices.append(
                f"items with no value at all are 0 from every other: {listed(blank)}"
            )
    else:
        _refuse(is_gap, table, features, f"gives no value of {{}}, with {found}. {ways}")
    return x


def _refuse(is_faulty: NDArray, table: ItemTable, features: list[int], fault: str) -> None:
    """Raise for the first faulty cell, if there is one. Its feature's title goes into `fault`."""
    if is_faulty.any():
        row, j = divmod(int(is_faulty.argmax()), len(features))
        title = f"the feature {quoted(table.frame.columns[features[j]])}"
        raise table.place(row, features[j], fault.format(title))


def _dominance(x: NDArray, titles: list[str], options: ReadOptions) -> list[str]:
    """The warning for a feature whose unit drowns the others."""
    if options.standardize or options.features in ("gower", "tanimoto") or min(x.shape) < 2:
        return []
    with np.errstate(all="ignore"):
        spreads = x[:: len(x) // _SAMPLED_ITEMS + 1].std(axis=0) ** (
            1 + (options.features != "manhattan")
        )
        share, title = spreads.max() / spreads.sum(), quoted(titles[int(spreads.argmax())])
    way = f"{spelt('standardize', True)} gives every feature the same weight"
    return [f"the feature {title} makes up {share:.0%} of the distances; {way}"] * bool(
        share > _DOMINANT
    )
