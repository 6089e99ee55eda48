"""Estimators of the spectral density matrix, in NumPy alone.

Every estimate is ``(1 - intensity) * averaged + intensity * target``, and both parts are a few
outer products plus a diagonal. Read the modules in this order:

``fourier``     the DFT, and means over a window of frequencies
``targets``     what to shrink towards
``moments``     the sample moments P, G and C of a window
``rules``       from those moments to an intensity
``panel``       the checked data, and fitting a target to them
``estimators``  the public functions that put these together
``lowrank``     linear algebra on outer products plus a diagonal
``estimate``    the result
``scores``      divergence and held-out loss
``span``        choosing the span
``checks``      input checks and their messages

Numbers in brackets are the equations of Böhm and von Sachs (2008).
"""
