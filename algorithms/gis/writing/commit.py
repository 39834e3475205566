"""Put the staged outputs of a run in place: all of them, or none."""

from __future__ import annotations

import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Callable

from ..gdal_calls import layers_of, opened, reason
from .datasets import DATABASES, WORKBOOKS, contents, is_same, real
from .geopackages import Transaction, transaction
from .plans import Plan, plan_for
from .staging import Stage, put_sheet
from .swap import Swap


def final_plan(stage: Stage) -> Plan:
    destination = stage.destination
    # A database is one file, and is staged under a name of our own.
    return plan_for(destination, () if destination.driver in DATABASES else stage.made())


def commit(
    staged: Sequence[tuple[Stage, Plan]],
    direct: Mapping[str, Callable[[], str]],
    check_cancel: Callable[[], None],
) -> dict[str, str]:
    """Return the id of each output. `direct` holds the writes that cannot be undone."""
    swap, tables = Swap(), {stage.destination.name: plan.table for stage, plan in staged}
    try:
        with ExitStack() as open_files:
            transactions: list[tuple[Plan, Transaction]] = []
            for group in _by_file(staged):
                stage, plan = group[0]
                with _blaming(plan):
                    if plan.is_transaction:
                        begun = open_files.enter_context(transaction(plan.main))
                        transactions.append((plan, begun))
                        tables.update(_put_tables(begun, group, check_cancel))
                    else:
                        _gather(group, check_cancel)
                        _bring(swap, stage, plan)
                check_cancel()
            check_cancel()  # for the last time
            ids = {name: write() for name, write in direct.items()}
            if staged:
                with _blaming(*(plan for _, plan in staged)):
                    swap.carry_out()
            for plan, begun in transactions:
                with _blaming(plan):
                    begun.commit()
    except BaseException:
        swap.undo()
        raise
    swap.tidy()
    for stage, plan in staged:
        ids[stage.destination.name] = _id(replace(plan, table=tables[stage.destination.name]))
    return ids


@contextmanager
def _blaming(*suspects: Plan) -> Iterator[None]:
    """Turn an error into a sentence about the output whose file it names."""
    try:
        yield
    except (OSError, RuntimeError) as error:
        named = {str(getattr(error, key, "")) for key in ("filename", "filename2")}
        plan = next((one for one in suspects if named & set(map(str, one.files))), suspects[0])
        raise plan.destination.refusal(f"{plan.main}: {reason(error)}") from None


def _by_file(staged: Sequence[tuple[Stage, Plan]]) -> list[list[tuple[Stage, Plan]]]:
    groups: dict[Path, list[tuple[Stage, Plan]]] = {}
    for stage, plan in staged:
        file = next((one for one in groups if is_same(one, plan.main)), plan.main)
        groups.setdefault(file, []).append((stage, plan))
    return list(groups.values())


def _put_tables(
    begun: Transaction, group: Sequence[tuple[Stage, Plan]], check: Callable[[], None]
) -> dict[str, str]:
    return {
        stage.destination.name: begun.put(
            stage.main, plan.table, append=plan.destination.appends, check=check
        )
        for stage, plan in group
    }


def _gather(group: Sequence[tuple[Stage, Plan]], check: Callable[[], None]) -> None:
    """Make the first staged file hold all that the final file is to hold."""
    (first, plan), others = group[0], group[1:]
    if plan.destination.driver in DATABASES:
        if others:
            with transaction(first.main) as begun:
                _put_tables(begun, others, check)
                begun.commit()
        return
    if plan.destination.driver in WORKBOOKS and plan.table:
        if contents(plan.main) and not plan.destination.appends:
            sheet = first.main.rename(first.main.with_name(f"new {first.main.name}"))
            shutil.copyfile(plan.main, first.main)
            put_sheet(sheet, first.main, plan.table)
        for stage, other in others:
            put_sheet(stage.main, first.main, other.table)
    elif others:
        raise others[0][0].destination.refusal(f"a new {plan.main.name} can take only one table")


def _bring(swap: Swap, stage: Stage, plan: Plan) -> None:
    for file in plan.stale:
        swap.remove(file)
    for name, file in reversed(list(plan.moves.items())):  # the main file last
        swap.bring(stage.main if file == plan.main else stage.folder / name, real(file))


def _id(plan: Plan) -> str:
    """Return what opens the output, in the user's own spelling where that does."""
    given, main = plan.destination.path or plan.main, plan.main
    # A link does not lead to the sidecars.
    is_whole = len(plan.moves) == 1 or not given.is_symlink()
    file = given if is_whole and given.exists() and is_same(given, main) else main
    if not plan.table:
        return str(file)
    with suppress(RuntimeError):
        if not plan.destination.table and len(contents(main)) == 1:
            with opened(main) as dataset:  # SQLite shows a table without geometry only by name
                if plan.destination.driver == "GPKG" or layers_of(dataset)[0].GetGeometryColumn():
                    return str(file)
    return f"{file}|layername={plan.table}"
