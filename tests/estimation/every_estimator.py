"""Calls any estimator by one name, so that a test can run over all of them."""

import specshrink_edu as ss

RULES = ["printed", "corrected", "empirical", "pooled", "likelihood"]
NAMES = ["averaged", "target", "ddsse", *RULES]


def run(name, x, span, **options):
    plain = {"averaged": ss.averaged_periodogram, "target": ss.factor_target, "ddsse": ss.ddsse}
    if name in plain:
        return plain[name](x, span, **options)
    return ss.ddmse(x, span, rule=name, **options)
