import collections
import random

import pytest
from scipy.stats import iqr, mannwhitneyu

from arithprop.experiments import timing


def times(rng, count, centre=1.0):
    return [centre * rng.lognormvariate(0, 0.2) for _ in range(count)]


@pytest.mark.parametrize("count", [1, 3, 5, 15])
def test_noise_is_seldom_ranked_and_a_large_gain_mostly_is(count):
    rng = random.Random(count)
    assert sum(timing.is_faster(times(rng, count), times(rng, count)) for _ in range(500)) <= 8
    assert sum(timing.is_faster(times(rng, count), times(rng, count, 5)) for _ in range(100)) >= 95


def test_the_statistics_are_scipys():
    rng, verdicts = random.Random(0), []
    for _ in range(100):
        ours, theirs = times(rng, 15), times(rng, 11, 1.25)
        assert timing.interquartile_range(ours) == pytest.approx(iqr(ours))
        chance = mannwhitneyu(ours, theirs, alternative="less", use_continuity=False, method="asymptotic").pvalue
        verdicts.append(timing.is_faster(ours, theirs))
        assert verdicts[-1] == (chance < 0.005)
    assert 20 < sum(verdicts) < 80


def test_a_steady_difference_of_a_few_percent_is_not_ranked():
    assert not timing.is_faster([1.0] * 15, [1.03] * 15)


def test_single_runs_are_ranked_in_total_by_winning_nearly_everywhere():
    assert timing.is_faster_in_total([[2.0]] * 8, [[2.6]] * 8)
    assert not timing.is_faster_in_total([[2.0]] * 3, [[2.6]] * 3)
    assert not timing.is_faster_in_total([[2.0], [2.7]] * 4, [[2.6]] * 8)


def test_no_strategy_keeps_a_place():
    orders = collections.Counter("".join(timing.in_turns({"a": 2, "b": 2, "c": 1})) for _ in range(600))
    assert len(orders) == 12
    assert all(sorted(order[:3]) == ["a", "b", "c"] for order in orders)
