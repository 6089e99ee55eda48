"""Estimators of the spectral density matrix.

With Böhm and von Sachs (2008) beside you, whose equations are the numbers in brackets, read:

1. ``paper``       the estimator, one equation to a function: (2), (3), (5), (14), (15), (18),
                   (31), (33), (34), (36) and (37)
2. ``targets``     the market, and other targets than (18)
3. ``rules``       the variants of (36)
4. ``estimators``  the public functions, with ``panel`` and ``fourier`` for their options

What to do with an estimate is in ``estimate``, ``scores`` and ``span``. Our own two methods start
at ``stacking`` and ``links``. Input is handled by ``tables``, ``times``, ``checks`` and
``cautions``.

The modules on speed begin with the word "Speed". They change no result, and can be skipped:
``moments``, ``lowrank``, ``sums``, ``assembly``, ``likelihood`` and ``packed``.
"""
