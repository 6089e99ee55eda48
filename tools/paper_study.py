"""Print the table of the paper's whole study, as it stands in docs/method.md."""

import specshrink_edu as ss

NAMES = ["averaged", "ddsse", "target", "printed", "corrected", "empirical", "pooled", "oracle"]
SETTINGS = [(sd, 19) for sd in (0.25, 0.5, 1, 1.5, 2)] + [(1, m) for m in (7, 13, 31, 45, 61)]

if __name__ == "__main__":
    print("| sd | m |", " | ".join(NAMES), "|\n|" + "--:|" * (2 + len(NAMES)))
    worst = dict.fromkeys(NAMES, 0.0)
    for sd, span in SETTINGS:
        model = ss.paper_model(sd)
        study = ss.monte_carlo(model, 1024, span, NAMES, n_runs=1500, detrend=None, progress=False)
        print(f"| {sd} | {span} |", " | ".join(f"{v:.4f}" for v in study.mise.values()), "|")
        worst = {n: max(worst[n], study.standard_error[n] / study.mise[n]) for n in NAMES}
    print("\nLargest relative standard errors:", ", ".join(f"{n} {worst[n]:.1%}" for n in NAMES))
