"""The DDMSE against other libraries' cross-spectra, each averaging about 19 rank-one terms."""

from collections.abc import Iterator
from functools import partial

import mne.time_frequency
import nitime.algorithms
import scipy.signal
import spectral_connectivity
from measuring import SPAN, Row, ms, panel, seconds

import specshrink_edu as ss
from specshrink_edu.estimation.checks import Floats

HALF_BANDWIDTH = (SPAN + 1) / 2  # gives 19 tapers


# Each returns the number of frequencies from 0 to π that it computed.
def welch(x: Floats) -> int:
    segment = int(len(x) / HALF_BANDWIDTH) - 1  # 19 segments that overlap by half
    return len(scipy.signal.csd(x.T[:, None], x.T[None], nperseg=segment)[0])


def with_nitime(x: Floats) -> int:
    return len(nitime.algorithms.multi_taper_csd(x.T.copy(), NW=HALF_BANDWIDTH, low_bias=False)[0])


def with_mne(x: Floats) -> int:
    csd = mne.time_frequency.csd_array_multitaper(
        x.T[None], len(x), bandwidth=2 * HALF_BANDWIDTH, verbose="error"
    )
    return len(csd.frequencies)


def with_spectral_connectivity(x: Floats) -> int:
    tapered = spectral_connectivity.Multitaper(
        x[:, None, :], sampling_frequency=len(x), time_halfbandwidth_product=HALF_BANDWIDTH
    )
    # Coherency is the nearest thing to the spectral matrix that it makes public.
    return spectral_connectivity.Connectivity.from_multitaper(tapered).coherency().shape[1]


PEERS = {
    "`scipy.signal.csd`": welch,
    "nitime": with_nitime,
    "MNE": with_mne,
    "spectral_connectivity": with_spectral_connectivity,
}


def rows() -> Iterator[Row]:
    x = panel()
    for name, peer in PEERS.items():
        count = peer(x)
        ours, theirs = seconds(lambda: ss.ddmse(x, SPAN).matrix, partial(peer, x), rounds=3)
        as_many = count >= len(x) // 2 - 1
        yield (
            "The same, 2,049 frequencies",
            f"{name}, {count:,} frequencies",
            "faster" if as_many else "none",
            f"it takes {theirs / ours:.1f}× as long ({ms(theirs)})",
            ours < theirs if as_many else None,
        )
