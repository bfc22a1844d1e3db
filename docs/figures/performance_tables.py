"""Writes the manual's tables of speed and size, from the JSON file of `scripts/bench`.

Each table follows a comment such as `<!-- bench: summary -->`, which names the function here that makes it. With
--check, nothing is written, and the exit code is 1 if a page differs.
"""

import argparse
import json
import re
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from statistics import geometric_mean
from typing import Any

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
LABELS = {
    "fast": "`fast`",
    "balanced": "`balanced`",
    "best": "`best`",
    "geos": "GEOS",
    "lib2geom": "lib2geom",
    "fitpack": "FITPACK",
    "sisl": "SISL",
    "opencascade": "OpenCASCADE",
}
EFFORTS, SLOW_PEERS = list(LABELS)[:3], list(LABELS)[5:]
Results = dict[str, Any]
Table = list[list[str]]
TABLES: dict[str, Callable[[Results], Table]] = {}


def table(make: Callable[[Results], Table]) -> Callable[[Results], Table]:
    TABLES[make.__name__] = make
    return make


def figure(value: float | None, digits: int = 2) -> str:
    if value is None:
        return "none"
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:,.0f}" if rounded >= 10 ** (digits - 1) else f"{rounded:#.{digits}g}"


def label(fitter: str) -> str:
    return LABELS[fitter] + " (draw)" * (fitter in SLOW_PEERS)


def fitted_to_samples(results: Results) -> list[Results]:
    """The fitters of each set, without the sets that are fitted against their polylines."""
    return [data["fitters"] for data in results["fitters"].values() if data["against"] == "samples"]


def mean_of(results: Results, fitter: str, key: str) -> float:
    return geometric_mean(rows[fitter][key] for rows in fitted_to_samples(results) if rows.get(fitter, {}).get(key))


def mean_ratio(results: Results, fitter: str, other: str, key: str) -> float:
    return geometric_mean(
        rows[fitter][key] / rows[other][key] for rows in fitted_to_samples(results) if fitter in rows and other in rows
    )


def by_set(results: Results, cell: Callable[[Results], str], names: Iterable[str] | None = None) -> Table:
    sets = {name: results["fitters"][name]["fitters"] for name in names or results["fitters"]}
    body = [[name, *(cell(rows[key]) if key in rows else "" for key in LABELS)] for name, rows in sets.items()]
    return [["Set", *map(label, LABELS)], *body]


@table
def machine(results: Results) -> Table:
    facts, peers = results["machine"], results["machine"]["peers"]
    names = {"scipy": "SciPy"} | LABELS
    return [
        ["Machine", ""],
        ["Processor", f"{facts['cpu']}, of which {facts['cores']} cores"],
        ["Instruction sets", ", ".join(facts["instruction_sets"])],
        ["Compiler", facts["compiler"]],
        ["Peers", ", ".join(f"{names[name]} {version}" for name, version in peers.items())],
    ]


@table
def headline(results: Results) -> Table:
    def cells(effort: str) -> Iterable[str]:
        yield f"{figure(mean_of(results, effort, 'speed'))} / {mean_of(results, effort, 'size'):.2f}"
        for peer in "lib2geom", "geos":
            speed, size = (
                mean_ratio(results, peer, effort, "nanoseconds"),
                mean_ratio(results, effort, peer, "all_control_points"),
            )
            yield f"{figure(speed)} / {size:.2f}"

    head = ["`--effort`", "SciPy's FITPACK (draw)", "Inkscape's lib2geom", "GEOS's polyline simplifier"]
    return [head, *([LABELS[effort], *cells(effort)] for effort in EFFORTS)]


@table
def summary(results: Results) -> Table:
    def row(fitter: str) -> list[str]:
        rows = [
            (data["drawn_curves"], data["fitters"][fitter])
            for data in results["fitters"].values()
            if fitter in data["fitters"]
        ]
        counts = [(drawn, sum(own["failed"].values()), own["broken"]) for drawn, own in rows]
        means = figure(mean_of(results, fitter, "speed")), f"{mean_of(results, fitter, 'size'):.2f}"
        return [label(fitter), *means, *(f"{sum(column):,}" for column in zip(*counts, strict=True))]

    head = [
        "Fitter",
        "Speed, over FITPACK's",
        "Control points, over FITPACK's",
        "Curves checked",
        "No result",
        "Out of bounds",
    ]
    return [head, *map(row, LABELS)]


@table
def times(results: Results) -> Table:
    return by_set(results, lambda row: figure(row["nanoseconds"]))


@table
def sizes(results: Results) -> Table:
    return by_set(results, lambda row: f"{row['size']:.2f}" if row["size"] else "none")


@table
def inflections(results: Results) -> Table:
    plane = [name for name, data in results["fitters"].items() if data["fitters"]["fitpack"]["inflections"]]
    return by_set(
        results, lambda row: "" if row["failed"] or not row["inflections"] else f"{row['inflections']:,}", plane
    )


@table
def sets(results: Results) -> Table:
    head = ["Set", "Curves", "Samples", "Curves in the draw", "`--rel-tol`", "`--against`"]
    return [head] + [
        [name, *(f"{data[key]:,}" for key in ("curves", "samples", "drawn_curves", "rel_tol")), data["against"]]
        for name, data in results["fitters"].items()
    ]


@table
def operations(results: Results) -> Table:
    runs = results["operations"]["runs"]
    head = [run["isa"] + f", {run['threads']} threads" * (run["threads"] > 1) for run in runs]
    return [["Operation", "Nanoseconds per", *head]] + [
        [f"`{name}`", first["per"], *(figure(run["operations"][name]["ns"]) for run in runs)]
        for name, first in runs[0]["operations"].items()
    ]


@table
def ratios(results: Results) -> Table:
    names = {
        "degree_2": f"`fit --degree 2` over degree 3, on the {results['ratios']['set']}",
        "degree_5": "`fit --degree 5` over degree 3",
        "dimensions_7": "`fit --against params` on trajectories in 7 dimensions, over 3",
        "eval": "`eval --count 64` over the cubic interpolation of the same curves",
        "strain": "`extend --method strain` over `fair`, to one target",
    }
    return [["Time of", "Ratio"], *([text, figure(results["ratios"][key])] for key, text in names.items())]


@table
def passes(results: Results) -> Table:
    rows = results["programs"]["fit"]
    return [["Nanoseconds per sample", "2D", "3D"]] + [
        [
            f"One pass in {precision} precision",
            *(figure(rows[f"bare_pass/{real}/dim:{dim}"]["ns_per_sample"]) for dim in (2, 3)),
        ]
        for precision, real in [("single", "float"), ("double", "double")]
    ]


@table
def python(results: Results) -> Table:
    lists = results["python"]["many_curves"]
    singles = {"smooth": results["python"]["one_smooth_curve"], "noisy": results["python"]["one_curve"]}
    rows = [
        (f"One {kind} curve of 200 samples", one["batten"], "`splprep`", one["splprep"], "µs")
        for kind, one in singles.items()
    ]
    rows += [
        (
            f"A list of 10,000 curves, `threads={row['threads']}`",
            row["python"],
            "the command, on a file",
            row["command"],
            "ms",
        )
        for row in lists
    ]
    return [["`batten.fit` on", "Time", "Compared with", "Its time", "Speed-up"]] + [
        [what, f"{figure(own)} {unit}", peer, f"{figure(time)} {unit}", figure(time / own)]
        for what, own, peer, time, unit in rows
    ]


@table
def sketching(results: Results) -> Table:
    rows = results["programs"]["sketch"]
    cases = [
        ("200 scans of plates", "beside_fit", "over_fit", "`fit`"),
        ("One curve of a million samples, round many plates", "growth/finer:0", "growth", "a curve of 10,000"),
        ("One curve of a million samples, round one plate", "growth/finer:1", "growth", "a curve of 10,000"),
    ]
    return [["Input", "Nanoseconds per sample", "Relative to", "Time per sample"]] + [
        [text, figure(rows[name]["ns_per_sample"]), other, figure(rows[name][key])] for text, name, key, other in cases
    ]


@table
def interpolation(results: Results) -> Table:
    row = results["programs"]["interpolate"]["cubic_interpolation"]
    head = ["", "batten", "SISL `s1356`", "OpenCASCADE `GeomAPI_Interpolate`"]
    return [head, ["Nanoseconds per point", *(figure(row[f"{name}_ns"]) for name in ("batten", "sisl", "opencascade"))]]


@table
def fair_extension(results: Results) -> Table:
    row = results["programs"]["extend"]["fair_to_one_target"]
    head = ["", "`fair`", "OpenCASCADE `GeomLib::ExtendCurveToPoint`"]
    return [head, ["Microseconds per curve", *(figure(row[f"{name}_ns"] / 1e3) for name in ("batten", "opencascade"))]]


@table
def extension_by_length(results: Results) -> Table:
    rows = results["programs"]["extend"]
    lines: Table = [["Time over that of `fair` to one target", "Smooth curves", "Jagged curves"]]
    for shape in ("smooth", "line", "arc"):
        ratios = (rows[f"by_length/jagged:{jagged}"][f"{shape}_over_fair"] for jagged in (0, 1))
        lines.append([f"`--length --shape {shape}`", *map(figure, ratios)])
    return lines


@table
def extension_within_tolerance(results: Results) -> Table:
    ratio = results["programs"]["extend"]["within_tolerance"]["over_fit"]
    return [["", "Time over that of `fit`"], ["`--tol`, through 400 targets", figure(ratio)]]


@table
def lu_and_hu(results: Results) -> Table:
    published = {4: (92, 64, 45, 32), 5: (82, 55, 36, 25)}  # Table 1 of Lu et al. (2016), in per cent.
    lines: Table = [
        [
            "Degree",
            "Targets",
            "Hu, scalar",
            "Lu, scalar",
            "Lu, SIMD",
            "Lu, SIMD with packing",
            "Lu / Hu, scalar",
            "Lu / Hu in the paper",
        ]
    ]
    for degree, shares in published.items():
        for targets, share in zip((8, 16, 32, 64), shares, strict=True):
            row = results["programs"]["extend"][f"table_1/targets:{targets}/degree:{degree}"]
            cells = [figure(row[f"{name}_ns"] / 1e3) for name in ("hu", "lu", "lu_simd", "lu_simd_packing")]
            lines.append([str(degree), str(targets), *cells, f"{row['lu_over_hu']:.0%}", f"{share}%"])
    return lines


@table
def surface_evaluation(results: Results) -> Table:
    lines: Table = [
        [
            "What is evaluated",
            "Nanoseconds per point",
            "Speed-up over `Geom_BSplineSurface`",
            "Speed-up over `GeomAdaptor_Surface`",
        ]
    ]
    for derivatives, rational in (0, 0), (0, 1), (1, 0), (1, 1):
        row = results["programs"]["surface"][f"grid_evaluation/rational:{rational}/derivatives:{derivatives}"]
        cells = [figure(row[key]) for key in ("ns_a_point", "over_Geom_BSplineSurface", "over_GeomAdaptor_Surface")]
        lines.append(["Points" + " and first derivatives" * derivatives + ", rational" * rational, *cells])
    return lines


@table
def loft_growth(results: Results) -> Table:
    rows = {count: results["programs"]["surface"][f"loft_growth/{count}"] for count in (128, 512, 1024)}
    head = ["Sections", "Milliseconds per section", "Time per section, over that of a 32-section loft"]
    return [head, *([f"{count:,}", figure(row["ms_a_section"]), figure(row["growth"])] for count, row in rows.items())]


def format_rates(results: Results, names: dict[str, str], counter: str) -> Table:
    """A row for each of these benchmarks of the file formats."""
    return [[text, figure(results["programs"]["formats"][key][counter])] for key, text in names.items()]


@table
def table_reading(results: Results) -> Table:
    names = {
        "read_table/ids_and_6_decimals": "An id column, and numbers with 6 decimals",
        "read_table_with_strtod": "The same table, read with `getline` and `strtod` for comparison",
        "read_table/crlf_and_3_decimals": "Semicolons, 3 decimals, CR LF line endings",
        "read_table/spaces_and_17_digits": "Spaces, 17 digits",
        "read_table/numpy_savetxt": "The output of NumPy's `savetxt`",
    }
    return [["Table that is read", "MB/s"], *format_rates(results, names, "MB")]


@table
def cad_writing(results: Results) -> Table:
    names = {
        "write_curves/step": "STEP",
        "write_step_with_opencascade": "OpenCASCADE's `STEPControl_Writer`, for comparison",
        "write_curves/iges": "IGES",
        "write_curves/dxf": "DXF",
    }
    return [["Writer", "Curves per second"], *format_rates(results, names, "items_per_second")]


@table
def threads(results: Results) -> Table:
    few, *_, many = results["scaling"]["threads"]
    lines: Table = [
        ["Samples", f"`--threads {few}`", f"`--threads {many}`", "Speed-up", "Peak memory", "Identical outputs"]
    ]
    for row in results["scaling"]["sizes"]:
        first, *_, last = row["seconds"]
        name = f"{row['samples']:,}" + ", gzip" * bool(row["compression"])
        lines.append(
            [
                name,
                f"{figure(first)} s",
                f"{figure(last)} s",
                figure(first / last),
                f"{row['mebibytes']:.0f} MiB",
                "yes" if row["identical"] else "no",
            ]
        )
    return lines


@table
def hdf5_reading(results: Results) -> Table:
    return [["Storage", "`batten info`", "h5py"]] + [
        [
            "gzip with shuffle" if row["compression"] else "Uncompressed",
            f"{figure(row['info'])} ns",
            f"{figure(row['h5py'])} ns",
        ]
        for row in results["scaling"]["reading"]
    ]


@table
def shards(results: Results) -> Table:
    scaling, merge = results["scaling"], results["scaling"]["merge"]
    return [
        ["Task", "Time"],
        ["A whole run on one short curve", f"{figure(scaling['one_curve'] * 1e3)} ms"],
        [
            "A shard that has no curves: start-up, the fingerprint, and locating its part",
            f"{figure(scaling['shards']['empty'] * 1e3)} ms",
        ],
        ["Fitting 2 million samples on one thread, as one run", f"{figure(scaling['shards']['whole'])} s"],
        ["The same as four shards, in total", f"{figure(scaling['shards']['four'])} s"],
        [
            "Merging ten parts from 20 million samples: {megabytes:.0f} MB, in {mebibytes:.0f} MiB".format(**merge),
            f"{figure(merge['seconds'])} s",
        ],
    ]


def markdown(lines: Table) -> str:
    head, *body = lines
    rule = [
        "---:" if any(re.fullmatch(r"[\d.,% /]+(\w+)?", cell) for cell in column) else "---"
        for column in zip(*body, strict=True)
    ]
    return "".join(f"| {' | '.join(line)} |\n".replace("|  ", "| ") for line in [head, rule, *body])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", nargs="?", type=Path, default=HERE / "performance.json")
    parser.add_argument("--check", action="store_true")
    arguments = parser.parse_args()
    results = json.loads(arguments.results.read_text())
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]:
        text = page.read_text(encoding="utf-8")
        new = re.sub(
            r"^(<!-- bench: (\w+) -->\n)(\|.*\n)*",
            lambda found: found[1] + markdown(TABLES[found[2]](results)),
            text,
            flags=re.MULTILINE,
        )
        if new != text and arguments.check:
            print(f"{page.name} differs from {arguments.results.name}", file=sys.stderr)
            return 1
        if new != text:
            page.write_text(new, encoding="utf-8")
    return 0


if __name__ == "__main__":
    sys.exit(main())
