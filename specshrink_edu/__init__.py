"""Shrinkage estimation of spectral density matrices, after Böhm and von Sachs (2008).

>>> import specshrink_edu as ss
>>> x = ss.paper_model().simulate(1024, rng=0)
>>> ss.ddmse(x, span=19).inverse().shape
(513, 5, 5)
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .estimation.estimate import SpectralEstimate
from .estimation.estimators import (
    averaged_periodogram,
    ddmse,
    ddsse,
    factor_target,
    periodogram,
    shrink,
)
from .estimation.links import links
from .estimation.network import Network
from .estimation.scores import kl_divergence, whittle_loss
from .estimation.span import SpanSelection, select_span
from .estimation.stacking import stacked
from .estimation.targets import Target
from .simulation.models import Factor, FactorModel, paper_model
from .simulation.oracle import OracleRisk, oracle_intensity, oracle_risk
from .simulation.study import Study, monte_carlo

if TYPE_CHECKING:
    from . import datasets
    from .datasets import read_series

__version__ = "0.1.0"

__all__ = [
    "Factor",
    "FactorModel",
    "Network",
    "OracleRisk",
    "SpanSelection",
    "SpectralEstimate",
    "Study",
    "Target",
    "averaged_periodogram",
    "datasets",
    "ddmse",
    "ddsse",
    "factor_target",
    "kl_divergence",
    "links",
    "monte_carlo",
    "oracle_intensity",
    "oracle_risk",
    "paper_model",
    "periodogram",
    "read_series",
    "select_span",
    "shrink",
    "stacked",
    "whittle_loss",
]


def __getattr__(name: str) -> Any:
    """Load pandas only for those who ask for data."""
    if name in ("datasets", "read_series"):
        module = import_module(".datasets", __name__)
        return module if name == "datasets" else module.read_series
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
