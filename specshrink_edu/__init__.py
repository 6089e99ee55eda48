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
    from . import analysis, datasets
    from .analysis import Comparison, compare, prepare
    from .reading import read_series

__version__ = "0.1.0"

__all__ = [
    "Comparison",
    "Factor",
    "FactorModel",
    "Network",
    "OracleRisk",
    "SpanSelection",
    "SpectralEstimate",
    "Study",
    "Target",
    "analysis",
    "averaged_periodogram",
    "compare",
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
    "prepare",
    "read_series",
    "select_span",
    "shrink",
    "stacked",
    "whittle_loss",
]


def __getattr__(name: str) -> Any:
    """Load pandas only for those who work with tables."""
    if name in ("analysis", "datasets"):
        return import_module(f".{name}", __name__)
    if name in ("Comparison", "compare", "prepare", "read_series"):
        package = ".reading" if name == "read_series" else ".analysis"
        return getattr(import_module(package, __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
