import pickle
import random
from datetime import date, datetime, timedelta

import numpy as np
import pytest

import arithprop as ap
from arithprop.errors import PrecisionWarning
from arithprop.network import network_of
from arithprop.tasks.modelling import model_of_tasks
from arithprop.tasks.task import Setting

Task = ap.Task
MONDAY = date(2027, 3, 1)


def test_release_times_and_deadlines_without_resources():
    tasks = [Task("design", 5, deadline=7.5), Task("order", 2, "design", release=20), Task("build", 10, "order")]
    plan = ap.schedule(tasks)
    assert (plan.status, plan.duration, plan.critical_path) == ("consistent", 32, ["order", "build"])
    assert plan.tasks["design"] == (0, 5, 2.5, 7.5, 2.5)
    domains = network_of(model_of_tasks(tasks)).propagate()
    assert (domains["design"], domains["end"].lower) == (ap.Bounds(0, 2.5), 32)


def test_a_missed_deadline_is_the_chain_that_overruns_it():
    tasks = [Task("design", 5), Task("order", 2, "design", release=20, line=3), Task("build", 10, "order", deadline=25)]
    assert [(cause.line, cause.text) for cause in ap.schedule(tasks).conflict] == [
        (3, "'order' starts no earlier than 20"),
        (None, "'build' starts after 'order' finishes ('order' takes 2)"),
        (None, "'build' must finish by 25 ('build' takes 10), but cannot before 32"),
    ]
    assert network_of(model_of_tasks(tasks)).propagate().status == "inconsistent"


@pytest.mark.parametrize(
    ("first", "second", "duration", "unit"),
    [
        (np.timedelta64(2, "D"), np.timedelta64(1, "W"), 9, "days"),
        (np.timedelta64(2, "h"), np.timedelta64(30, "m"), 150, "minutes"),
        (np.timedelta64(2, "ns"), np.timedelta64(3, "ns"), 5, "nanoseconds"),
        (np.timedelta64(2, "15m"), 7, 37, "minutes"),
        (timedelta(days=1), timedelta(hours=4), 28, "hours"),
        (timedelta(weeks=1), timedelta(0), 7, "days"),
        (np.timedelta64(2), 3, 5, None),
    ],
)
def test_time_spans_are_counted_in_their_finest_unit(first, second, duration, unit):
    plan = ap.schedule(pickle.loads(pickle.dumps([Task("a", first), Task("b", second, "a")])))
    assert (plan.duration, type(plan.duration), plan.unit) == (duration, int, unit)


def test_spans_as_lags_release_times_and_deadlines():
    tasks = [Task("a", timedelta(days=1), release=timedelta(hours=2)), Task("b", 0, [("a", "FS", timedelta(hours=1))])]
    plan = ap.schedule(tasks, deadline=timedelta(days=2))
    assert (plan.duration, plan.tasks["a"].slack) == (27, 21)


def test_dates_match_a_walk_through_the_calendar():
    rng = random.Random(0)
    for _ in range(100):
        start = MONDAY + timedelta(rng.randrange(7))
        holidays = [start + timedelta(rng.randrange(-2, 15)) for _ in range(3)]
        days = [day for day in (start + timedelta(at) for at in range(80)) if day.weekday() < 5 and day not in holidays]
        release, deadline = start + timedelta(rng.randrange(-9, 12)), start + timedelta(rng.randrange(40, 50))
        unit, size = rng.choice([(None, 1), ("hours", 8), ("weeks", 0.2)])
        takes = rng.randint(1, 9)
        task = Task("a", round(takes * size, 1), release=release, setting=Setting(unit=unit))
        open_days = [day for day in days if release <= day <= deadline]
        expected = open_days[0], open_days[takes - 1], open_days[-takes], open_days[-1]
        assert ap.schedule([task], start=start, holidays=holidays, deadline=deadline).dates == {"a": expected}


def test_parts_of_days_milestones_and_summaries():
    tasks = [
        Task("all", 0),
        Task("go", 0, parent="all"),
        Task("a", 4.5, "go", parent="all"),
        Task("b", 0.5, "a", parent="all"),
        Task("done", 0, "b"),
        Task("open", 0, "done", release="2027-03-08"),
    ]
    dates = ap.schedule(tasks, start="2027-03-01").dates
    days = {name: (each.earliest_start.day, each.earliest_finish.day) for name, each in dates.items()}
    assert days == {"all": (1, 5), "go": (1, 1), "a": (1, 5), "b": (5, 5), "done": (5, 5), "open": (8, 8)}


def test_a_dated_deadline_is_named_in_a_conflict():
    (cause,) = ap.schedule([Task("a", 6, deadline=np.datetime64("2027-03-06"))], start=MONDAY).conflict
    assert cause.text == "'a' must finish by 2027-03-06, which is time 5 ('a' takes 6), but cannot before 6"
    assert ap.schedule([Task("a", 0, deadline=date(2027, 2, 25))], start=MONDAY).status == "inconsistent"


def test_rounding_names_the_number_that_forced_it():
    with pytest.warns(PrecisionWarning, match="as large as 10000000000, 0.00123456789"):
        ap.schedule([Task("a", 10**10), Task("b", 0.00123456789)])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Task("a", np.timedelta64(2, "M")), "no fixed length"),
        (lambda: Task("a", 1, [("b", "FS", np.timedelta64(1, "Y"))]), "no fixed length"),
        (lambda: Task("a", np.timedelta64("NaT", "D")), "NaT"),
        (lambda: Task("a", timedelta(days=-1)), "cannot be -1"),
        (lambda: Task("a", 1, release="soon"), "must be a date"),
        (lambda: Task("a", 1, release=np.datetime64("NaT", "D")), "must be a date"),
        (lambda: Task("a", 1, release=datetime(2027, 3, 1, 12)), "no time of day"),
        (lambda: Task("a", 1, release=np.inf), "no plan can keep"),
        (lambda: ap.schedule([Task("a", timedelta(1)), Task("b", timedelta(hours=1), "a+2")]), "2 has no unit"),
        (lambda: ap.schedule([Task("a", 1, deadline=MONDAY, line=7)]), "line 7: .*--start.*--column deadline="),
        (lambda: ap.schedule([Task("a", 1)], deadline=MONDAY), "needs a start"),
        (lambda: ap.schedule([Task("a", 1)], holidays=[MONDAY]), "need a start"),
        (lambda: ap.schedule([Task("a", 10**17)], start=MONDAY), "year 9999"),
    ],
)
def test_bad_times_are_refused(call, message):
    with pytest.raises(ap.InputError, match=message):
        call()
