"""Project instances: PSPLIB's single-mode `.sm` and ProGen/max's `.sch`. Their resources are ignored."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator

from arithprop.errors import InputError
from arithprop.formats.io.decoding import read_lines
from arithprop.formats.io.files import Path, located
from arithprop.tasks.task import Link, Task

_NOTES = ("resources are ignored: the duration is that of the critical path, a lower bound on the makespan",)
_INTEGER = re.compile(r"[-+]?[0-9]{1,18}")
_RULE = re.compile(r"[-*=\s]*")


class _Lines:
    """The lines that say something."""

    def __init__(self, lines: Iterator[tuple[int, str]]) -> None:
        self._lines = lines
        self.line = 0

    def error(self, cause: str) -> InputError:
        return InputError(cause, line=self.line or None)

    def text(self, what: str) -> str:
        for line, text in self._lines:
            self.line = line
            if not _RULE.fullmatch(text):
                return text.strip()
        raise self.error(f"the file ends before {what}; it may have been cut off")

    def find(self, title: str) -> str:
        while not (text := " ".join(self.text(repr(title)).upper().split())).startswith(title.upper()):
            pass
        return text

    def integers(self, what: str, least: int) -> list[int]:
        words = re.sub(r"[\[\]]", " ", self.text(what)).replace("−", "-").split()
        for word in itertools.filterfalse(_INTEGER.fullmatch, words):
            raise self.error(f"expected whole numbers of up to 18 digits for {what}, not {word[:40]!r}")
        if len(words) < least:
            raise self.error(f"expected at least {least} numbers for {what}, not {len(words)}")
        return list(map(int, words))

    def job(self, job: int, what: str) -> list[int]:
        """What follows a job's number and its mode."""
        number, modes, *rest = self.integers(f"the {what} of job {job}", 3)
        if number != job:
            raise self.error(f"expected the {what} of job {job}, not of job {number}")
        if modes != 1:
            raise self.error(f"job {job} has {modes} modes, and only instances with one mode can be read")
        return rest

    def successors(self, jobs: range, with_lags: bool) -> dict[int, list[Link]]:
        """The links to each job."""
        links: dict[int, list[Link]] = {}
        for job in jobs:
            count, *rest = self.job(job, "successors")
            if len(rest) != count * (1 + with_lags):
                each = ", each with a lag" * with_lags
                raise self.error(f"job {job} has {count} successors{each}, but {len(rest)} numbers follow")
            for at, successor in enumerate(rest[:count]):
                if successor not in jobs:
                    raise self.error(f"there is no job {successor}: they are numbered from {jobs[0]} to {jobs[-1]}")
                kind, lag = ("SS", rest[count + at]) if with_lags else ("FS", 0)
                links.setdefault(successor, []).append(Link(str(job), kind, lag, None, self.line))
        return links

    def tasks(self, jobs: range, links: dict[int, list[Link]]) -> tuple[list[Task], int]:
        """The jobs, and how many resources each asks for."""
        tasks, resources = [], None
        for job in jobs:
            duration, *requests = self.job(job, "duration")
            if resources not in (None, len(requests)):
                raise self.error(f"job {job} has {len(requests)} requests for resources, and the others {resources}")
            if duration < 0:
                raise self.error(f"a duration cannot be {duration}")
            resources = len(requests)
            tasks.append(Task(str(job), duration, links.get(job), line=self.line, notes=_NOTES))
        return tasks, resources or 0


def read_sm(path: Path, encoding: str | None = None) -> list[Task]:
    """Jobs are named by their numbers, from 1. A successor starts after its predecessor finishes."""
    with located(path):
        lines = _Lines(read_lines(path, encoding))
        count = lines.find("jobs").rpartition(":")[2].strip()
        if not _INTEGER.fullmatch(count) or int(count) < 1:
            raise lines.error(f"expected the number of jobs, not {count[:40]!r}")
        jobs = range(1, int(count) + 1)
        lines.find("PRECEDENCE RELATIONS")
        lines.find("jobnr")
        links = lines.successors(jobs, with_lags=False)
        _title(lines, "REQUESTS", jobs)
        lines.find("jobnr")
        tasks, _ = lines.tasks(jobs, links)
        _title(lines, "RESOURCE", jobs)
        return tasks


def _title(lines: _Lines, title: str, jobs: range) -> None:
    if not (text := lines.text(f"the section {title}")).upper().startswith(title):
        raise lines.error(f"expected the section {title} after the {jobs[-1]} jobs, not {text[:40]!r}")


def read_sch(path: Path, encoding: str | None = None) -> list[Task]:
    """Jobs are named by their numbers, from 0. Lags run from start to start, and may be negative."""
    with located(path):
        lines = _Lines(read_lines(path, encoding))
        count = lines.integers("the numbers of jobs and resources", 2)[0]
        if count < 0:
            raise lines.error(f"the number of jobs cannot be {count}")
        jobs = range(count + 2)  # the count leaves out the source and the sink
        tasks, resources = lines.tasks(jobs, lines.successors(jobs, with_lags=True))
        if resources:
            lines.integers("the capacities of the resources", resources)
        return tasks
