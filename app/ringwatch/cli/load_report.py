"""What `check` and `load` tell the person who runs them."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from ringwatch.cli.output import plain, remark
from ringwatch.ingest import progress
from ringwatch.ingest.outcome import RowError
from ringwatch.ingest.staging import Staged

ERRORS_SHOWN = 20
LINE_SECONDS = 5.0


def tell_detected(staged: Staged, tell: Callable[[str], None]) -> None:
    for note in staged.notes:
        tell(f"{staged.name}: {note}")
    for part in staged.parts:
        tell(f"{part.label}: {part.table.size:,} row{'s' * (part.table.size != 1)}")
        for note in part.notes:
            tell(f"  {note}")
        mapping = part.plan.settled
        fields = [f"{field}={column}" for field, column in mapping.map.items()]
        tell(f"  fields: {', '.join([*fields, *(f'{field} set to {value}' for field, value in mapping.set.items())])}")
        used = {name for source in part.plan.sources.values() for name in source.columns} | set(part.plan.keep)
        if unused := [name for name in part.table.columns if name not in used and not name.isdigit()]:
            tell(f"  not read: {', '.join(unused[:40])}{', …' * (len(unused) > 40)}")


def tell_errors(errors: Sequence[RowError], rejected: int, shown: int = ERRORS_SHOWN) -> None:
    for error in errors[:shown]:
        remark(f"{error.file}, line {error.line}{f', {error.field}' if error.field else ''}: {error.reason}")
    if rejected > min(shown, len(errors)):
        remark(f"… and {rejected - min(shown, len(errors)):,} more")


@contextmanager
def showing_progress() -> Iterator[progress.Progress]:
    """A bar on a terminal. Elsewhere a line every few seconds, so a short load says nothing."""
    console = Console(stderr=True)
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TextColumn("{task.fields[pace]}")
    display = Progress(*columns, console=console, transient=True, redirect_stdout=False)
    with display if console.is_terminal else nullcontext() as bar:
        task = bar.add_task("", pace="") if bar else None
        current, began, said = "", 0.0, time.monotonic()

        def show(step: str, done: int, total: int | None) -> None:
            nonlocal current, began, said, task
            now = time.monotonic()
            if step != current:
                current, began = step, now
                if bar and task is not None:
                    bar.remove_task(task)
                    task = bar.add_task(plain(step), total=total, pace="")
            words = pace(done, total, now - began)
            if bar and task is not None:
                bar.update(task, completed=done, pace=words)
            elif now - said >= LINE_SECONDS:
                said = now
                remark(f"{step}: {words}" if words else f"{step} ...")

        yield show


def pace(done: int, total: int | None, seconds: float) -> str:
    if not (done and total and seconds):
        return ""
    left = timedelta(seconds=round((total - done) * seconds / done))
    return f"{done:,} of {total:,} rows, {done / seconds:,.0f} rows/s, {left} left"
