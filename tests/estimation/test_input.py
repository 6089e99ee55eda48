"""Awkward input gives the right result, and bad input an error that says what to do."""

import subprocess
import sys
import warnings

import literal
import numpy as np
import pandas as pd
import pytest
from every_estimator import NAMES, RULES, run
from numpy.testing import assert_allclose, assert_array_equal

import specshrink_edu as ss

X = literal.panel(0, 64, 4)
X.flags.writeable = False
FRAME = pd.DataFrame(X, columns=list("abcd"))


def spoilt(value):
    x = X.copy()
    x[[5, 9], [2, 3]] = value
    return x


@pytest.mark.parametrize(
    ("x", "message"),
    [
        (spoilt(np.nan), "missing .* column '2', row 5"),
        (spoilt(-np.inf), "infinite value in column '2', row 5"),
        (np.ma.masked_equal(spoilt(99), 99), "masked.* column '2', row 5"),
        (pd.DataFrame(spoilt(np.nan), columns=list("abcd"), dtype="Float64"), "column 'c', row 5"),
        (FRAME.assign(when=pd.date_range("2020", periods=64)), "'when' .* dates or text"),
        (FRAME.assign(place="x"), "'place' .* dates or text"),
        (FRAME.assign(z=1j), "'z' .* complex"),
        (X + 0j, "complex"),
        (np.ones((3, 1024)), r"transpose, x\.T"),
        (np.ones((8, 3, 2)), r"shape \(8, 3, 2\)"),
        ([], "shape"),
        ([[1, 2], [3]], "differ in length"),
        ("data.csv", "read_series"),
        (X * 1e80, "Change the units"),
        (X - X.mean(axis=1, keepdims=True), 'sum to zero.*market="pc"'),
        (FRAME.assign(b=0.1), "'b' is constant"),
    ],
)
def test_bad_data(x, message):
    with pytest.raises((ValueError, TypeError), match=message):
        ss.ddmse(x, 7)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"span": 8}, "span=7 or span=9"),
        ({"span": 7.5}, "span=7 or span=9"),
        ({"span": -3}, "Use span=3"),
        ({"span": 1}, "no spread.* Use span=3"),
        ({"span": 65}, "Use span=63"),
        ({"span": "7"}, "not a number"),
        ({"market": X[:60, 0]}, "60"),
        ({"market": np.ones(64)}, "constant"),
        ({"market": X[:, [0, 0]]}, "market"),
        ({"market": "median"}, "'mean', 'pc'"),
        ({"n_factors": 2}, 'needs market="pc"'),
        ({"n_factors": 5, "market": "pc"}, "n_factors=4 or fewer"),
        ({"rule": "best"}, "'empirical'"),
        ({"residual": "pink"}, "'smoothed'"),
        ({"detrend": True}, "'linear'"),
        ({"fs": 0}, "positive"),
        ({"band": (4, 5)}, "no Fourier frequency"),
        ({"band": (2, 1)}, "low at most high"),
        ({"band": 1}, "pair"),
        ({"taper": 0.6}, "0 to 0.5"),
        ({"kernel": [1, 2, 1]}, "7 numbers"),
        ({"kernel": [1, 1, 1, 1, 1, 1, 2]}, "symmetric"),
        ({"kernel": [-1, 1, 1, 1, 1, 1, -1]}, "not negative"),
        ({"kernel": [0, 0, 0, 1, 0, 0, 0]}, "averages nothing"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        ss.ddmse(X, **{"span": 7} | options)


@pytest.mark.parametrize(
    ("target", "message"),
    [
        (lambda x, dft: None, "returned a NoneType"),
        (lambda x, dft: dft(x.T), "64 rows"),
        (lambda x, dft: ss.Target(np.ones(4), dft(x[:, :1]), np.ones(4)), r"loadings .* \(4, 1\)"),
        (lambda x, dft: ss.Target(np.ones((4, 1)), x[:, :1], np.ones(4)), "factors has shape"),
        (lambda x, dft: ss.Target(np.ones((4, 1)), dft(x[:, :1]), -np.ones(4)), "negative"),
    ],
)
def test_bad_targets(target, message):
    with pytest.raises((ValueError, TypeError), match=message):
        ss.shrink(X, 7, target)


@pytest.mark.parametrize(
    "convert",
    [
        lambda x: x.astype(np.int16),
        lambda x: x.astype(np.float32),
        lambda x: x.tolist(),
        pd.DataFrame,
        np.asfortranarray,
        lambda x: np.repeat(x, 2, axis=0)[::2],
        lambda x: np.broadcast_to(x, x.shape),
        np.ma.masked_invalid,
    ],
)
@pytest.mark.parametrize("detrend", ["mean", None])
def test_containers_give_the_same_and_are_not_changed(convert, detrend):
    whole = np.round(2000 * X)
    given = convert(whole.copy())
    options = {"detrend": detrend, "taper": 0.2}
    assert_allclose(ss.ddmse(given, 7, **options).matrix, ss.ddmse(whole, 7, **options).matrix)
    assert_array_equal(given, whole)


def test_names_come_from_pandas():
    assert ss.ddmse(FRAME, 7).names == ("a", "b", "c", "d")
    assert ss.ddmse(FRAME["b"], 7).names == ("b",)


@pytest.mark.parametrize("name", ["ddsse", *RULES])
def test_scale_and_offset_leave_the_intensity(name):
    expected = run(name, X, 7).intensity
    for x in (X * 1e-12, X * 1e12, X + 1e6):
        assert_allclose(run(name, x, 7).intensity, expected, atol=1e-8)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.filterwarnings("ignore:The intensity is below")
def test_degenerate_panels_give_finite_results(name):
    cases = [(X[:, 0], {}), (X[:, [0, 1, 1]], {}), (X[:, :1] * [1, 2], {}), (X.reshape(8, 32), {})]
    if name not in ("averaged", "ddsse"):
        cases.append((X, {"market": X[:, 1]}))
    for x, options in cases:
        assert np.isfinite(run(name, x, 7, **options).matrix).all()


@pytest.mark.parametrize("rule", RULES)
def test_no_shrinkage_where_the_target_is_the_average(rule):
    for x in (X[:, 0], X[:, :1] * [1, 2, -0.5]):
        assert not ss.ddmse(x, 7, rule=rule).intensity.any()


def test_average_reference_works_with_a_principal_component():
    estimate = ss.ddmse(X - X.mean(axis=1, keepdims=True), 7, "pc", "likelihood")
    assert np.isfinite(estimate.logdet()).all()


def test_coherence_names_a_constant_column_and_refuses_span_1():
    with pytest.raises(ValueError, match="'b' is constant"):
        ss.averaged_periodogram(FRAME.assign(b=3), 7).squared_coherence()
    with pytest.raises(ValueError, match="span=3 or more"):
        ss.periodogram(X).squared_coherence()


@pytest.mark.parametrize("method", ["inverse", "logdet", "partial_coherence"])
def test_a_singular_estimate_is_refused_with_frequencies_and_a_remedy(method):
    with pytest.raises(ValueError, match=r"33 of 33 frequencies \(0, 1, .*span above 4"):
        getattr(ss.averaged_periodogram(X, 3, fs=64), method)()
    with pytest.raises(ValueError, match="combinations of others"):
        getattr(ss.averaged_periodogram(X[:, [0, 1, 1]], 9), method)()
    assert np.isinf(ss.averaged_periodogram(X, 3).condition_number()).all()


def test_a_tiny_intensity_warns_once_and_the_remedy_works():
    steep = np.random.default_rng(0).standard_normal((512, 12)).cumsum(axis=0)
    steep = steep * np.hanning(512)[:, None]
    with pytest.warns(UserWarning, match='rule="likelihood"') as caught:
        ss.ddmse(steep, 7)
    assert len(caught) == 1
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        assert np.isfinite(ss.ddmse(steep, 7, rule="likelihood").logdet()).all()
        ss.ddmse(steep, 13)


def test_at_refuses_an_index_for_a_frequency():
    with pytest.raises(ValueError, match="not an index"):
        ss.ddmse(X, 7).at(20)


def test_the_size_limit_is_adjustable():
    estimate = ss.ddmse(X, 7)
    estimate.max_bytes = 1000
    with pytest.raises(ValueError, match=r"band=.*\.at\("):
        estimate.inverse()
    estimate.max_bytes = 10_000
    assert estimate.inverse().shape == (33, 4, 4)


def python(code):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the memory cap")
def test_two_thousand_series_under_a_memory_cap():
    printed = python("""
import os, resource
os.environ["OPENBLAS_NUM_THREADS"] = "1"
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
import numpy as np, specshrink_edu as ss
x = ss.FactorModel(np.ones(2000), [ss.Factor(ma=[0.5])]).simulate(4096, rng=0)
estimate = ss.ddmse(x, 19, fs=4096)
try:
    estimate.matrix
except ValueError as error:
    print(error)
assert np.isfinite(estimate.logdet()).all()
row = estimate.at(101)[7].copy()
del estimate
assert np.allclose(ss.ddmse(x, 19, fs=4096, band=(100, 102)).matrix[1, 7], row)
""")
    assert "needs 122 GiB" in printed
    assert "band=(low, high)" in printed


def test_importing_the_package_is_light():
    loaded = python("import sys, specshrink_edu; print(*sys.modules)").split()
    assert "numpy" in loaded
    assert not {"matplotlib", "ipywidgets", "pandas", "IPython"} & set(loaded)
