"""Shrinkage estimation of spectral density matrices."""
