"""Plot plan quality against time, from the runs that public_sets.py saved. Needs matplotlib.

    python benchmarks/quality_plot.py runs.csv quality.png

Only files that were run at every time limit count, so that each line compares like with like.
"""

from __future__ import annotations

import argparse
import csv
from collections import defaultdict
from pathlib import Path
from statistics import mean

from matplotlib.figure import Figure


def gaps_by_set(path: Path) -> tuple[list[float], dict[str, list[list[float]]]]:
    """The time limits, and for each set the gaps of each file at those limits, as a mean over seeds."""
    runs: dict[tuple[str, str], dict[float, list[float]]] = defaultdict(lambda: defaultdict(list))
    with path.open(newline="") as file:
        for row in csv.DictReader(file):
            if row["gap"]:
                runs[row["set"], row["file"]][float(row["time_limit"])].append(float(row["gap"]))
    limits = sorted({limit for gaps in runs.values() for limit in gaps})
    sets = defaultdict(list)
    for (name, _), gaps in runs.items():
        if len(gaps) == len(limits):
            sets[name].append([mean(gaps[limit]) for limit in limits])
    return limits, sets


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("runs", type=Path)
    parser.add_argument("picture", type=Path)
    options = parser.parse_args()
    limits, sets = gaps_by_set(options.runs)
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    axes.axhline(0, color="0.4", linewidth=1, linestyle="--", label="best published")
    print("| Set | Files | " + " | ".join(f"{limit:g} s" for limit in limits) + " |")
    print("|---" * (2 + len(limits)) + "|")
    for (name, files), marker in zip(sorted(sets.items()), "osD^vP*X", strict=False):
        gaps = [mean(column) for column in zip(*files, strict=True)]
        axes.plot(limits, gaps, marker=marker, label=f"{name} ({len(files)} files)")
        print(f"| {name} | {len(files)} | " + " | ".join(f"{gap:.2f}%" for gap in gaps) + " |")
    axes.set(
        xscale="log", xlabel="Time limit (s), two threads", ylabel="Mean gap to the best published value (%)"
    )
    axes.set_xticks(limits, [f"{limit:g}" for limit in limits])
    axes.minorticks_off()
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)
    figure.savefig(options.picture, dpi=130)


if __name__ == "__main__":
    main()
