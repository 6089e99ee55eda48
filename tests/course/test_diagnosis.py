"""The search for a slip finds the source, stays within bounds and leaves the notebook alone."""

import functools
import random
import signal
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from specshrink_edu.exercises import checker
from specshrink_edu.exercises.diagnosis.limits import Guard, Overrun, compile_guarded
from specshrink_edu.exercises.lesson01 import eigenvalue
from specshrink_edu.exercises.lesson09 import taper_cost

CARET = "In Python `^` is not a power. A power is written `**`. Look at line"


@pytest.fixture(autouse=True)
def patience(monkeypatch):
    monkeypatch.setattr(checker, "_SECONDS", 300)


def test_cells_of_a_real_shell_with_the_slip_in_a_helper(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # a shell replaces it
    shell = InteractiveShell(config=Config({"HistoryManager": {"enabled": False}}))
    shell.run_cell("import numpy as np\n\ndef fourth(η):\n    é = 'é'; return η ^ 4")
    shell.run_cell("%xmode Plain\ndef cost(h):\n    return np.mean(fourth(h))")
    assert taper_cost.grade(shell.user_ns["cost"]).message == f"{CARET} 4: `é = 'é'; return η ^ 4`"
    shell.run_cell("T = 32\ndef cost(h):\n    return np.sum(h**4) / T")
    assert "never sets" in taper_cost.grade(shell.user_ns["cost"]).message


def plainly(function):
    return lambda *args: function(*args)


@pytest.mark.parametrize(
    "decorate", [lambda f: f, plainly, np.errstate(all="ignore"), functools.partial]
)
def test_nested_and_decorated_functions(decorate):
    four = 4

    @decorate
    def cost(h: np.ndarray, scale=1) -> float:
        return scale * np.mean(h ^ four)

    message = taper_cost.grade(cost).message
    assert message.startswith(CARET) and message.endswith("`return scale * np.mean(h ^ four)`")


def test_the_right_one_of_two_lambdas_on_a_line():
    first, second = lambda h: np.mean(h ^ 4), lambda h: np.sum(h**4) // len(h)
    assert taper_cost.grade(first).message.startswith(CARET)
    assert taper_cost.grade(second).message.startswith("`//` rounds down")


def test_with_no_source_the_difference_is_described():
    message = taper_cost.grade(eval("lambda h: (h**4).sum() / (len(h) - 1)")).message
    assert "the result should be" in message and "line" not in message


def test_no_slip_is_claimed_unless_its_mending_passes():
    message = taper_cost.grade(lambda h: np.mean(h ^ 7) + np.sin(h[0])).message
    assert "stopped with TypeError" in message and "Look at" not in message
    assert "`^` is not a power" in message  # that much is certain from the error


def test_an_edit_must_pass_on_fresh_inputs_too():
    known = {len(h): np.mean(h**4) for (h,) in taper_cost.inputs(np.random.default_rng(0))}
    assert "Look at" not in taper_cost.grade(lambda h: -known[len(h)]).message


def test_a_file_mended_since_it_was_loaded_is_not_blamed(tmp_path):
    path = tmp_path / "mine.py"
    path.write_text("def cost(h):\n    return 1 * (h**4).mean() + 0\n")
    namespace = {}
    exec(compile("def cost(h):\n    return 7.0", str(path), "exec"), namespace)
    assert "Look at" not in taper_cost.grade(namespace["cost"]).message


def test_a_slip_made_twice_names_both_lines_and_no_other():
    def twice(d):
        nothing = len(d) // 1 - len(d)
        real = np.sum(d.real**2) // 1
        imaginary = np.sum(d.imag**2) // 1
        return real + imaginary + nothing

    line = twice.__code__.co_firstlineno + 2
    where = f"Look at line {line}: `real = np.sum(d.real**2) // 1`, and at line {line + 1}"
    assert eigenvalue.grade(twice).message.endswith(where)


calls = 0


def test_trials_leave_no_trace(tmp_path, capsys, recwarn):
    log, tally, rng = [], np.zeros(1), np.random.default_rng(0)

    def noisy(h, seen=[]):  # noqa: B006
        global calls
        import sys

        calls += 1
        for each in (log, seen):
            each.append(1)
        tally[0] += 1
        rng.random(), np.random.random(), random.random()  # noqa: NPY002
        print("out"), sys.stdout.write("out\n"), warnings.warn("careful", stacklevel=1)
        np.save(tmp_path / f"{time.perf_counter_ns()}.npy", h)
        with open(tmp_path / "log.txt", "a") as file:
            file.write("x")
        return np.sum(h**4) // len(h)

    def after(run):
        np.random.seed(0), random.seed(0)  # noqa: NPY002
        run()
        return np.random.random(), random.random()  # noqa: NPY002

    before, messages = calls, []
    graded = after(lambda: messages.append(taper_cost.grade(noisy).message))
    assert messages[0].startswith("`//` rounds down")
    assert calls - before == len(log) == len(noisy.__defaults__[0]) == tally[0] == 3  # one an input
    assert rng.random() == np.random.default_rng(0).random(4)[3]
    assert capsys.readouterr() == ("out\n" * 6, "") and not recwarn.list
    assert len(list(tmp_path.glob("*.npy"))) == len((tmp_path / "log.txt").read_text()) == 3
    assert graded == after(lambda: [noisy(np.ones(2)) for _ in range(3)])


def endless(h):
    while True:
        pass


def stubborn(h):
    while True:
        try:  # noqa: SIM105
            endless(h)
        except:  # noqa: E722
            pass


@pytest.mark.parametrize("function", [endless, stubborn])
def test_an_endless_function_is_stopped_off_the_main_thread(function, monkeypatch):
    monkeypatch.setattr(checker, "_SECONDS", 0.05)
    with ThreadPoolExecutor() as pool:
        assert "still running" in pool.submit(taper_cost.grade, function).result().message
        assert pool.submit(sys.gettrace).result() is None


@pytest.mark.skipif(not hasattr(signal, "SIGALRM"), reason="Windows has no alarm")
def test_one_long_line_is_cut_short_and_the_alarm_is_put_back(monkeypatch):
    monkeypatch.setattr(checker, "_SECONDS", 0.5)
    woke = []
    message = taper_cost.grade(lambda h: woke.append(time.sleep(30))).message
    assert "still running" in message and "time.sleep(30)" in message and not woke
    assert signal.getsignal(signal.SIGALRM) == signal.SIG_DFL
    assert signal.getitimer(signal.ITIMER_REAL) == (0, 0)


def test_a_slow_function_is_not_searched(monkeypatch):
    monkeypatch.setattr(checker, "_SECONDS", 0.5)
    monkeypatch.setattr(checker, "find_slip", lambda *_: "searched")
    assert taper_cost.grade(lambda h: time.sleep(0.1) or 0).message != "searched"


def test_edits_that_never_end_are_passed_over():
    def counting(d):
        total, t = 0, 1
        while t < len(d):
            total += abs(d[min(abs(t), len(d) - 1)]) ** 2
            t += 1
        return total

    assert "`total, t = 0, 1`" in eigenvalue.grade(counting).message


@pytest.mark.parametrize(
    "body",
    [
        "while True: pass",
        "return [0 for _ in iter(int, 1)]",
        "return 9 ** 9 ** 9",
        "return np.ones((10**5, 10**5))",
        "return np.arange(1e10)",
        "for _ in range(99): x = np.append(x, x)",
        "for _ in range(99): n *= n",
    ],
)
def test_the_guard_stops_a_trial_that_runs_away(body):
    code = compile_guarded(f"def f(x, n):\n    {body}")
    with pytest.raises((Overrun, OverflowError)):
        type(endless)(code, {"np": np, "_guard": Guard(np.inf)})(np.ones(2), 3)


def test_a_huge_result_is_not_copied():
    message = taper_cost.grade(eval("lambda h: np.broadcast_to(1.0, (10**6, 10**6))")).message
    assert "yours is an array of shape (1000000, 1000000)" in message


def test_a_right_answer_that_warns_is_correct_and_silent(capsys):
    def warns(d):
        print("working", file=sys.stderr)
        return float(np.vdot(d, d))

    with warnings.catch_warnings(action="error"):
        eigenvalue.verify(warns)
        assert not capsys.readouterr().err
        assert eigenvalue.grade(warns).status == "correct"


def test_a_warning_is_passed_on_when_nothing_better_is_known():
    assert "It warned: Casting" in eigenvalue.grade(eval("lambda d: float(d[0])")).message
