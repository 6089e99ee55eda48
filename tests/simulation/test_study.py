"""Monte Carlo studies, and the paper's whole study against an independent implementation."""

import csv
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import specshrink_edu as ss

MODEL = ss.paper_model()
RULES = ["printed", "corrected", "empirical", "pooled"]
METHOD = (Path(__file__).parents[2] / "docs/method.md").read_text(encoding="utf-8")
with (Path(__file__).parents[1] / "reference/monte_carlo.csv").open() as file:
    REFERENCE = list(csv.DictReader(file))


@pytest.mark.parametrize("row", REFERENCE, ids=lambda row: f"sd{row['sd']}-span{row['span']}")
@pytest.mark.slow
def test_the_papers_study(row):
    names = ["averaged", "ddsse", "target", *RULES, "oracle"]
    model, span = ss.paper_model(float(row["sd"])), int(row["span"])
    mise = ss.monte_carlo(model, 1024, span, names, n_runs=1500, detrend=None, progress=False).mise
    for name in names:
        assert mise[name] == pytest.approx(float(row[name]), rel=0.1 if name == "printed" else 0.03)
    documented = [row["sd"], row["span"], *(f"{value:.4f}" for value in mise.values())]
    assert " | ".join(documented) in METHOD, "Run tools/paper_study.py"
    if row["sd"] == "1":
        assert mise["oracle"] < mise["empirical"] < 1.06 * mise["oracle"]
        assert mise["oracle"] < mise["pooled"] < 1.03 * mise["oracle"]


@pytest.mark.parametrize(("n_times", "market", "detrend"), [(64, "mean", None), (45, "pc", "mean")])
def test_named_estimators_score_as_the_public_functions_do(n_times, market, detrend):
    model = ss.FactorModel([1, 0.5, 0.8], [ss.Factor(ar=[0.5])], lags=[0, 1, 3])
    functions = {
        "averaged": lambda x, m: ss.averaged_periodogram(x, m, detrend=detrend),
        "target": lambda x, m: ss.factor_target(x, m, market, detrend=detrend).matrix,
        "ddsse": lambda x, m: ss.ddsse(x, m, detrend=detrend),
    }
    for rule in [*RULES, "likelihood"]:
        functions[rule] = lambda x, m, rule=rule: ss.ddmse(x, m, market, rule, detrend=detrend)
    named, own = (
        ss.monte_carlo(model, n_times, 9, each, n_runs=3, market=market, detrend=detrend)
        for each in (list(functions), functions)
    )
    for name in functions:
        assert_allclose(named.errors[name], own.errors[name], rtol=1e-9)


def test_the_error_is_integrated_over_the_whole_circle():
    white = ss.FactorModel([0.0, 0.0], [ss.Factor()], noise_variance=2 * np.pi)
    for n in (10, 11):
        zero = {"zero": lambda x, span: np.zeros((6, 2, 2))}
        assert ss.monte_carlo(white, n, 3, zero, n_runs=2).mise["zero"] == pytest.approx(4 * np.pi)


def test_runs_are_seeded_and_paired():
    short, long = (ss.monte_carlo(MODEL, 128, 9, n_runs=n, seed=5) for n in (10, 40))
    assert_array_equal(short.errors["ddsse"], long.errors["ddsse"][:10])
    assert ss.monte_carlo(MODEL, 128, 9, n_runs=10, seed=6).mise != short.mise
    errors = long.errors["averaged"]
    assert long.standard_error["averaged"] == pytest.approx(errors.std(ddof=1) / np.sqrt(40))
    gain, error = long.difference("averaged", "empirical")
    assert gain == pytest.approx(long.mise["averaged"] - long.mise["empirical"])
    assert error < 0.7 * long.standard_error["averaged"]


def test_an_interrupted_study_keeps_its_complete_runs():
    calls = []

    def impatient(x, span):
        calls.append(1)
        if len(calls) == 4:
            raise KeyboardInterrupt
        return ss.ddsse(x, span)

    study = ss.monte_carlo(MODEL, 64, 5, ["ddsse", impatient], n_runs=50)
    assert (study.n_runs, study.interrupted) == (3, True)
    assert_allclose(study.errors["impatient"], study.errors["ddsse"])
    assert "interrupted" in repr(study)


@pytest.mark.parametrize("progress", [True, False])
def test_the_progress_bar(progress, monkeypatch, capsys):
    import tqdm

    def at_once(bar=tqdm.tqdm, **options):
        return bar(**options | {"delay": 0})

    monkeypatch.setattr(tqdm, "tqdm", at_once)
    ss.monte_carlo(MODEL, 64, 5, n_runs=7, progress=progress)
    assert ("7/7" in "".join(capsys.readouterr())) == progress


@pytest.mark.parametrize(
    ("estimators", "message"),
    [
        (["ddmse"], "'empirical'"),
        ([], "empty"),
        ([lambda x, m: None] * 2, "same name"),
        ({"mine": lambda x, m: ss.ddmse(x, m, fs=1)}, "'mine' used fs=1"),
        ({"mine": lambda x, m: ss.ddmse(x, m, band=(0, 1))}, r"shape \(33, 5, 5\)"),
    ],
)
def test_bad_estimators(estimators, message):
    with pytest.raises(ValueError, match=message):
        ss.monte_carlo(MODEL, 64, 5, estimators, n_runs=2)
