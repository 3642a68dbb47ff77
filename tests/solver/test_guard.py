import threading
import time

import pytest

import arithprop as ap
from arithprop.solver.guard import Guard


def test_threads_take_turns():
    guard, inside, crowds = Guard(), [], []

    def visit():
        for turn in range(300):
            with guard:
                inside.append(turn)
                time.sleep(0)
                crowds.append(len(inside))
                inside.pop()
            if turn % 3:
                time.sleep(0)

    threads = [threading.Thread(target=visit, daemon=True) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join(60)
    assert crowds == [1] * 1200


def test_the_thread_that_is_inside_is_refused_and_keeps_its_place():
    guard = Guard()
    with guard:
        with pytest.raises(ap.ArithpropError, match="at work"), guard:
            pass
        assert guard.is_mine
    assert not guard.is_mine
