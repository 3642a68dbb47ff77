"""`arithprop schedule`: the times of a plan."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

import arithprop as ap
from arithprop.cli import destinations, options
from arithprop.cli.output import Report, note
from arithprop.cli.reporting import finish, listed, report_of
from arithprop.formats.io.files import located

if TYPE_CHECKING:
    from arithprop.scheduling.schedules import Schedule


def _deadline(text: str) -> int | float:
    try:
        return int(text) if text.strip().isdecimal() else float(text)
    except ValueError:
        raise click.BadParameter(
            f"give a plain number in the plan's own unit, such as 40 or 3.5, not {text!r}."
        ) from None


@click.command()
@options.file
@click.option("--deadline", type=_deadline, metavar="TIME", help="When the project must end.")
@options.strategy
@options.time_limit
@options.outputs
def schedule(file: str, deadline: float | None, **given: Any) -> int:
    """Earliest and latest times, slack, and a critical path."""
    from arithprop.tasks.task import notes_of

    destinations.check(given, file)
    tasks = ap.read_tasks(file, format=given["format"], encoding=given["encoding"])
    for each in notes_of(tasks):
        note(f"note: {each}")
    with located(file):
        plan = ap.schedule(tasks, deadline=deadline, **options.limits(given))
    return finish(_schedule_report(plan), plan.notes, given, plan)


def _schedule_report(plan: Schedule) -> Report:
    from arithprop.scheduling.schedules import Times

    tasks, path = plan.tasks, plan.critical_path
    if tasks is None or path is None:
        return report_of(plan, dict)
    return report_of(
        plan,
        lambda: {
            "duration": plan.duration,
            "critical_path": path,
            "tasks": {name: times._asdict() for name, times in tasks.items()},
        },
        ("task", *(field.replace("_", " ") for field in Times._fields)),
        lambda: ((name, *times) for name, times in tasks.items()),
        len(tasks),
        [f"duration: {plan.duration}", f"critical path: {listed(path, ' > ')}"],
    )
