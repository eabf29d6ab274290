"""SORA's steps in words, each with its clause. sora.md, the report and the terminal share them."""

from dataclasses import dataclass, field

from groundrisk_cli.features.sora.rules import BANDS, OUT_OF_SCOPE, RULES
from groundrisk_cli.output.numbers import area_in_words, kilometres, length_in_words, percent, plain_number, scientific
from groundrisk_cli.output.overview import Overview
from groundrisk_cli.output.sentences import flight_line, source_lines
from groundrisk_cli.output.text_table import TextTable
from groundrisk_cli.spec.resolved import unit_of
from groundrisk_cli.summaries.parts import Summary

DISCLAIMER = (
    "This supports an application and is no approval. The air risk class and each mitigation are the operator's claims."
)
_UNCONFIRMED = (
    "These two models are taken from secondary sources, not from the official text. The class does not rest on them."
)
_ASIDE = {"stop": "V^2 / (2 g tan pitch)", "turn": "V^2 / (g tan roll)", "parachute": "V x parachute time"}
_UP = {"stop": "V^2 / (2 g)", "turn": "0.3 V^2 / g", "parachute": "0.7 V x parachute time"}
_BUFFERS = {
    "one_to_one": "1:1: top + dimension / 2",
    "ballistic": "Ballistic: V sqrt(2 top / g) + dimension / 2",
    "parachute": "Parachute: V x parachute time + wind speed x top / sink rate",
    "glide": "Glide: glide ratio x top",
}


@dataclass(frozen=True)
class SoraStep:
    title: str
    lines: list[str]
    tables: list[TextTable] = field(default_factory=list)


def headline(summary: Summary) -> str:
    if summary["igrc"] is None:
        return "Outside SORA: its table has no class for this aircraft over these people"
    classes = f"Intrinsic ground risk class {summary['igrc']}, final {summary['final_grc']}"
    if summary["category"] == "certified":
        return f"{classes}: the certified category"
    if summary["sail"] is None:
        return classes
    if summary["containment"] == OUT_OF_SCOPE:
        return f"Outside SORA: containment is out of scope. {classes}, SAIL {summary['sail']}"
    return f"{classes}, SAIL {summary['sail']}, containment {summary['containment']}"


def _place(peak: Summary) -> str:
    near = f", near {peak['near']}" * bool(peak["near"])
    return f"{plain_number(peak['density_per_km2'])} per km2 at {peak['lat']:.5f}, {peak['lon']:.5f}{near}"


def _column(number: int | None) -> str:
    limits = RULES["intrinsic"]
    return f"{limits['dimension'][number - 1]} m, {limits['speed'][number - 1]} m/s" if number else "none"


def _peaks(summary: Summary) -> list[str]:
    if summary["row"] is None:
        return ["All of the footprint is controlled ground."]
    window, cell = summary["window_m"], summary["data_cell_m"]
    how = (
        f"the data's cells of {cell:,.0f} m are no finer than the window of"
        if cell >= window
        else "the mean in a moving window of"
    )
    return [
        f"Highest density: {_place(summary['peak'])} ({how} {window:,.0f} m).",
        f"Highest single cell: {_place(summary['raw_peak'])}.",
    ]


def _stretches(summary: Summary) -> list[TextTable]:
    rows = [
        [
            " - ".join(kilometres(each[end], summary["distance_m"]) for end in ("from_m", "to_m")),
            each["near"] or "no town",
            plain_number(each["density_per_km2"]),
            f"{each['lat']:.4f}, {each['lon']:.4f}",
        ]
        for each in summary["stretches"]
    ]
    return [TextTable(["Sets the class, km", "Near", "People/km2", "Lat, lon"], rows, (0, 1))] * bool(rows)


def _inputs(summary: Summary) -> SoraStep:
    defaults = {each.partition(":")[0].removeprefix("sora.") for each in summary["assumptions"]}
    rows = [
        [
            key,
            f"{value:.5g} {unit_of(key)}".strip() if type(value) in (int, float) else str(value).lower(),
            "default" * (key in defaults),
        ]
        for key, value in summary["inputs"].items()
    ]
    lines = [f"Flight: {flight_line(summary)}.", *(f"{line}." for line in source_lines(summary))]
    return SoraStep("Inputs", lines, [TextTable(["Input", "Value", ""], rows, (0, 1, 2))])


def _volumes(summary: Summary) -> SoraStep:
    given, file = summary["inputs"], summary["flight_geography"]
    shape = f"the polygon of {file}" if file else f"a corridor {given['corridor_width']:.4g} m wide around the route"
    return SoraStep(
        "Volumes (Annex A.5.2)",
        [
            f"Flight geography: {shape}, up to {given['height']:.4g} m above the ground, at up to V = "
            f"{given['speed']:.4g} m/s.",
            "Contingency volume (A.5.2.3): GNSS, position and map errors + V x reaction time + "
            f"{_ASIDE[given['manoeuvre']]} = {summary['contingency_width_m']:,.2f} m wide.",
            f"Its top: height + altimetry error + 0.7 V x reaction time + {_UP[given['manoeuvre']]} = "
            f"{summary['contingency_height_m']:,.2f} m.",
            f"Ground risk buffer (A.5.2.4). {_BUFFERS[given['buffer']]} = {summary['buffer_m']:,.2f} m.",
            f"Together they are the footprint: {area_in_words(summary['footprint_area_m2'])}.",
        ],
    )


def _intrinsic(summary: Summary) -> SoraStep:
    row, given = summary["row"], summary["inputs"]
    band = (
        "controlled ground"
        if row is None
        else f"under {BANDS[row - 1]:,} per km2"
        if row < len(BANDS)
        else f"{BANDS[-2]:,} per km2 or more"
    )
    lines = [
        *_peaks(summary),
        f"Row: {band}. Column, for {given['dimension']:g} m and {given['max_speed']:g} m/s: "
        f"{_column(summary['column'])}.",
        *["At 250 g and 25 m/s or less, and over no assembly, the density does not count."] * summary["light_rule"],
        f"Intrinsic class: {summary['igrc'] or 'none, so the operation is outside SORA'}.",
    ]
    return SoraStep("Intrinsic ground risk class (S.4.2.3, S.4.2.4)", lines, _stretches(summary))


def _final(summary: Summary) -> SoraStep:
    claimed = summary["mitigations"]
    lines = [
        f"{RULES['mitigations'][key]['name']}, {each['level']}: -{each['credit']}." for key, each in claimed.items()
    ]
    if (unfloored := summary["igrc"] - sum(each["credit"] for each in claimed.values())) < summary["final_grc"]:
        lines.append(
            f"That would give {unfloored}, but no class goes below that of controlled ground. S.4.3.4(f) says so "
            "of M1; "
            "it is applied after M2 too, by Annex B.1, principle 8."
        )
    lines = lines or ["No mitigation is claimed."]
    return SoraStep("Final ground risk class (S.4.3, Annex B)", [*lines, f"Final class: {summary['final_grc']}."])


def _sail(summary: Summary) -> str:
    if summary["category"] == "certified":
        return "A final class above 7 belongs to the certified category."
    if summary["sail"]:
        return f"Final class {summary['final_grc']} with ARC-{summary['arc']}: SAIL {summary['sail']}."
    return (
        "SAIL by air risk class: "
        + ", ".join(f"ARC-{arc} {sail}" for arc, sail in summary["sail_by_arc"].items())
        + "."
    )


def _containment(summary: Summary) -> SoraStep:
    mean, crowds = summary["adjacent_density_per_km2"], summary["assemblies"]
    lines = [
        f"The adjacent area ends {summary['adjacent_distance_m'] / 1000:g} km from the operational volume: 3 "
        "minutes at the highest speed, from 5 to 35 km."
    ]
    if mean is None:
        why = (
            "the buffer is wider"
            if summary["buffer_m"] >= summary["adjacent_distance_m"]
            else "the aircraft is under 250 g"
        )
        lines.append(f"Its people are not assessed, since {why}.")
    else:
        largest = (
            f"{crowds[0]['name']}, {crowds[0]['people']:,.0f} people" if crowds else "none among the mission's zones"
        )
        if summary["buffer_m"] > RULES["adjacent"]["assemblies_within"]:
            largest = "not assessed, since the buffer is wider"
        lines += [f"Its mean density: {plain_number(mean)} per km2.", f"The largest assembly within 1 km: {largest}."]
    if level := summary["containment"]:
        table = f", by Table {summary['containment_table']}" * bool(summary["containment_table"])
        lines.append(f"Containment{table}: {level.replace('_', ' ')}.")
    if level == OUT_OF_SCOPE:
        lines.append("So the operation cannot be flown in the specific category (S.4.8.4).")
    return SoraStep("Adjacent area and containment (S.4.8)", lines)


def _critical_area(summary: Summary) -> SoraStep:
    found = summary["critical_area"]
    lines = [f"JARUS model: {plain_number(found['jarus_m2'])} m2."]
    if found["impact_angle"] is not None:
        steep = found["high_impact_angle_m2"]
        outcome = f"{plain_number(steep)} m2" if steep else "it does not apply up to 60"
        lines.append(f"High-impact-angle model, at {found['impact_angle']:.1f} degrees: {outcome}.")
    lines += [
        f"The column that {plain_number(found['area_m2'])} m2 would allow (Table B.8): {_column(found['column'])}."
    ]
    return SoraStep("Critical area (Annex F)", [*lines, _UNCONFIRMED])


def _beside_our_own(summary: Summary) -> SoraStep:
    rates = summary["tolerable_failure_rate"]
    lines = [
        "The table is of failures on the planned route, in the mission's wind. Its buffers start at the "
        "operational volume."
    ]
    if rates["at_peak"] and rates["at_mean"]:
        lines.append(
            f"With a critical area of {plain_number(summary['critical_area']['area_m2'])} m2 (from secondary "
            "sources) and nobody sheltered, 1e-6 fatalities an hour "
            f"is just met by {scientific(rates['at_peak'])} failures an hour at the highest density, or by "
            f"{scientific(rates['at_mean'])} at the footprint's mean. "
            f"The mission's rates sum to {scientific(summary['failure_rate'])}."
        )
    rows = [
        [name, percent(each["outside_share"]), length_in_words(each["buffer_for_99_m"])]
        for name, each in summary["events"].items()
        if each["outside_share"] is not None
    ]
    return SoraStep(
        "Beside groundrisk's own model",
        lines,
        [TextTable(["Event", "Lands outside the buffer", "Buffer that holds 99%"], rows, (0,))],
    )


def changes(summary: Summary) -> list[str]:
    lines = []
    for each in summary["changes"]:
        kind, value = each["kind"], each["value"]
        if kind == "detour":
            ends = ", an end of the route among them" * each["at_an_end"]
            count = f"{each['stretches']} stretch{'es' * (each['stretches'] != 1)}"
            what = f"Keep the footprint under {value:,} per km2 "
            what += f"({length_in_words(each['length_m'])} to move, in {count}{ends})"
        elif kind == "column":
            what = f"Claim the column {_column(value)} by the critical area"
        else:
            what = (
                f"Lower the air risk to ARC-{value}"
                if kind == "arc"
                else f"Claim {RULES['mitigations'][kind]['name']} at {value}"
            )
        outcome = f"final class {each['final_grc']}"
        if each["sail"]:
            outcome += f", SAIL {each['sail']}"
        if each.get("containment") == OUT_OF_SCOPE:
            outcome += ", but containment is then out of scope"
        lines.append(f"{what}: {outcome}.")
    return lines or ["No single mitigation, detour or air risk class lowers it."]


def steps(summary: Summary) -> list[SoraStep]:
    classes = [_final(summary), SoraStep("SAIL (S.4.7)", [_sail(summary)])] if summary["igrc"] else []
    return [
        _inputs(summary),
        _volumes(summary),
        _intrinsic(summary),
        *classes,
        _containment(summary),
        _critical_area(summary),
        _beside_our_own(summary),
        SoraStep("What would lower it", changes(summary)),
    ]


def sora_overview(summary: Summary) -> Overview:
    widths = (
        f"{name} {length_in_words(summary[f'{key}_m'])}"
        for name, key in (
            ("Contingency", "contingency_width"),
            ("buffer", "buffer"),
            ("adjacent area", "adjacent_distance"),
        )
    )
    notes = [
        ", ".join(widths) + ".",
        *_peaks(summary),
        *[_sail(summary)] * (summary["category"] == "specific" and not summary["sail"]),
        "",
        "What would lower it:",
        *(f"  {line}" for line in changes(summary)),
        "",
        DISCLAIMER,
    ]
    about = [summary["edition"], flight_line(summary), *source_lines(summary)]
    return Overview(about, headline(summary), notes, [*_stretches(summary), *_beside_our_own(summary).tables])
