"""Models whose spectra are known, the oracle intensity, and Monte Carlo studies."""
