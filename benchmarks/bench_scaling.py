"""Time and memory as the panel grows."""

from collections.abc import Iterator
from functools import partial

from measuring import SPAN, Row, panel, peak_bytes, seconds

import specshrink_edu as ss


def rows() -> Iterator[Row]:
    wide = panel(4096, 2000)

    def intensity_and_logdet() -> None:
        ss.ddmse(wide, SPAN).logdet()

    size = (peak_bytes(intensity_and_logdet) + wide.nbytes) / 2**30
    (duration,) = seconds(intensity_and_logdet, rounds=3)
    yield (
        "Intensity and log-determinant, T = 4096, p = 2000",
        f"dense matrices: {2049 * 2000**2 * 16 / 1e9:.0f} GB",
        "under 1 GiB",
        f"{size:.2f} GiB with the data, {duration:.1f} s",
        size < 1,
    )
    for work, shape in [("Ten times T", (40960, 64)), ("Ten times p", (4096, 640))]:
        jobs = [partial(ss.ddmse, x, SPAN) for x in (panel(), panel(*shape))]
        base, large = seconds(*jobs)
        memory = peak_bytes(jobs[1]) / peak_bytes(jobs[0])
        yield (
            f"{work}, intensity only",
            "T = 4096, p = 64",
            "at most 15× the time, 11× the memory",
            f"{large / base:.1f}× the time, {memory:.1f}× the memory",
            large <= 15 * base and memory <= 11,
        )
