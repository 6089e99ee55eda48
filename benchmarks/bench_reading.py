"""Time and memory of ``read_series`` as a file grows."""

import io
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from measuring import Row, ms, peak_bytes, seconds

import specshrink_edu as ss


def file(layout: str, megabytes: float) -> bytes:
    """Write a CSV file of about this size."""

    def write(n_times: int) -> bytes:
        values = np.random.default_rng(0).normal(50, 9, (n_times, 64 if layout == "plain" else 8))
        times = pd.date_range("2000", periods=n_times, freq="min", name="time")
        table = pd.DataFrame(values.round(2), times).add_prefix("s")
        if layout == "long":
            table = table.melt(ignore_index=False)
        return table.to_csv(index=layout != "plain").encode()

    return write(int(1000 * megabytes * 1e6 / len(write(1000))))


def read(content: bytes) -> pd.DataFrame:
    return ss.read_series(io.BytesIO(content))


def rows() -> Iterator[Row]:
    for layout in ("plain", "dated", "long"):
        jobs = [partial(read, file(layout, size)) for size in (2, 20)]
        small, large = seconds(*jobs, rounds=3)
        least, most = map(peak_bytes, jobs)
        yield (
            f"Reading 20 MB of CSV, {layout}",
            "2 MB",
            "at most 12× the time and memory",
            f"{large:.1f} s ({large / small:.1f}×), {most / 1e6:.0f} MB ({most / least:.1f}×)",
            large <= 12 * small and most <= 12 * least,
        )
    n = 50_000
    names = [f"s{k}" for k in range(n)]
    times = pd.date_range("2000", periods=n, freq="h")
    sparse = pd.DataFrame({"time": times, "name": names, "value": 0.5}).to_csv(index=False).encode()

    def refuse() -> None:
        try:
            read(sparse)
        except ValueError as error:
            if "nearly empty" not in str(error):
                raise
        else:
            raise AssertionError("The file was read.")

    (duration,) = seconds(refuse, rounds=3)
    yield (
        f"Refusing {n:,} rows in long form, each a series and a time of its own",
        f"the table: {8 * n**2 / 1e9:.0f} GB",
        "under 2 s",
        f"{ms(duration)}, {peak_bytes(refuse) / 1e6:.0f} MB",
        duration < 2,
    )
