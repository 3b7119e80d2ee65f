import threading
from concurrent.futures import ThreadPoolExecutor

from tests.support.network import wait_until
from webquote.ui.turns import TURNS, turn, waiting


def test_those_who_wait_leave_the_turns_to_others_and_then_take_turns_again():
    everyone, finish, working = threading.Barrier(2 * TURNS), threading.Event(), []

    def request(_):
        with turn():
            with waiting():
                everyone.wait(60)
            working.append(finish.is_set())
            finish.wait(60)

    with ThreadPoolExecutor(2 * TURNS) as pool:
        done = pool.map(request, range(2 * TURNS))
        wait_until(lambda: len(working) >= TURNS, "the turns to be taken")
        finish.set()
        list(done)
    assert working == [False] * TURNS + [True] * TURNS
