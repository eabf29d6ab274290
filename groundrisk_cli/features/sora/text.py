"""SORA's steps in words, each with its clause. sora.md and the report share them."""

from dataclasses import dataclass, field

from groundrisk_cli.features.sora.result import SoraSummary
from groundrisk_cli.features.sora.rules import OUT_OF_SCOPE, RULES
from groundrisk_cli.features.sora.sentences import (
    change_sentences,
    column_in_words,
    escapes_table,
    peak_sentences,
    sail_sentence,
    stretch_tables,
)
from groundrisk_cli.features.sora.terms import InputValue
from groundrisk_cli.output.numbers import area_in_words, plain_number, scientific
from groundrisk_cli.output.sentences import flight_line, source_lines
from groundrisk_cli.output.text_table import TextTable
from groundrisk_cli.spec.resolved import unit_of

DISCLAIMER = (
    "This supports an application and is no approval. The air risk class and each mitigation are the operator's claims."
)
_UNCONFIRMED = (
    "These two models are taken from secondary sources, not from the official text. The class does not rest on them."
)
# The formulas of widths.py: two for each manoeuvre, and one for each method of the buffer.
_SIDEWAYS_FORMULAS = {"stop": "V^2 / (2 g tan pitch)", "turn": "V^2 / (g tan roll)", "parachute": "V x parachute time"}
_UPWARDS_FORMULAS = {"stop": "V^2 / (2 g)", "turn": "0.3 V^2 / g", "parachute": "0.7 V x parachute time"}
_BUFFER_FORMULAS = {
    "one_to_one": "1:1: top + dimension / 2",
    "ballistic": "Ballistic: V sqrt(2 top / g) + dimension / 2",
    "parachute": "Parachute: V x parachute time + wind speed x top / sink rate",
    "glide": "Glide: glide ratio x top",
}


@dataclass(frozen=True)
class SoraStep:
    """A section of a page."""

    title: str
    lines: list[str]
    tables: list[TextTable] = field(default_factory=list)


def headline(summary: SoraSummary) -> str:
    """The result in one line, with no full stop."""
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


def steps(summary: SoraSummary) -> list[SoraStep]:
    """Every step in its order. An operation with no intrinsic class has no step for the final class or the SAIL."""
    return [
        _inputs_step(summary),
        _volumes_step(summary),
        _intrinsic_class_step(summary),
        *_final_class_and_sail_steps(summary),
        _containment_step(summary),
        _critical_area_step(summary),
        _comparison_step(summary),
        SoraStep("What would lower it", change_sentences(summary)),
    ]


def _inputs_step(summary: SoraSummary) -> SoraStep:
    assumed_keys = set()
    for assumption in summary["assumptions"]:
        dotted_key, _, _ = assumption.partition(":")
        assumed_keys.add(dotted_key.removeprefix("sora."))
    rows = [
        [key, _input_in_words(key, value), "default" if key in assumed_keys else ""]
        for key, value in summary["inputs"].items()
    ]
    lines = [f"Flight: {flight_line(summary)}.", *(f"{line}." for line in source_lines(summary))]
    return SoraStep("Inputs", lines, [TextTable(["Input", "Value", ""], rows, text_columns=(0, 1, 2))])


def _input_in_words(key: str, value: InputValue) -> str:
    if type(value) in (int, float):  # `isinstance` would take a bool too
        return f"{value:.5g} {unit_of(key)}".strip()
    return str(value).lower()


def _volumes_step(summary: SoraSummary) -> SoraStep:
    inputs = summary["inputs"]
    manoeuvre = str(inputs["manoeuvre"])
    if file := summary["flight_geography"]:
        geography = f"the polygon of {file}"
    else:
        geography = f"a corridor {inputs['corridor_width']:.4g} m wide around the route"
    lines = [
        f"Flight geography: {geography}, up to {inputs['height']:.4g} m above the ground, "
        f"at up to V = {inputs['speed']:.4g} m/s.",
        "Contingency volume (A.5.2.3): GNSS, position and map errors + V x reaction time + "
        f"{_SIDEWAYS_FORMULAS[manoeuvre]} = {summary['contingency_width_m']:,.2f} m wide.",
        "Its top: height + altimetry error + 0.7 V x reaction time + "
        f"{_UPWARDS_FORMULAS[manoeuvre]} = {summary['contingency_height_m']:,.2f} m.",
        f"Ground risk buffer (A.5.2.4). {_BUFFER_FORMULAS[str(inputs['buffer'])]} = {summary['buffer_m']:,.2f} m.",
        f"Together they are the footprint: {area_in_words(summary['footprint_area_m2'])}.",
    ]
    return SoraStep("Volumes (Annex A.5.2)", lines)


def _intrinsic_class_step(summary: SoraSummary) -> SoraStep:
    aircraft = f"{summary['inputs']['dimension']:g} m and {summary['inputs']['max_speed']:g} m/s"
    lines = [
        *peak_sentences(summary),
        f"Row: {_row_in_words(summary['row'])}. Column, for {aircraft}: {column_in_words(summary['column'])}.",
    ]
    if summary["light_rule"]:
        lines.append("At 250 g and 25 m/s or less, and over no assembly, the density does not count.")
    lines.append(f"Intrinsic class: {summary['igrc'] or 'none, so the operation is outside SORA'}.")
    return SoraStep("Intrinsic ground risk class (S.4.2.3, S.4.2.4)", lines, stretch_tables(summary))


def _row_in_words(row: int | None) -> str:
    if row is None:
        return "controlled ground"
    *bounds, _ = RULES.intrinsic.below  # the last row has no bound
    if row <= len(bounds):
        return f"under {bounds[row - 1]:,} per km2"
    return f"{max(bounds):,} per km2 or more"


def _final_class_and_sail_steps(summary: SoraSummary) -> list[SoraStep]:
    intrinsic = summary["igrc"]
    final = summary["final_grc"]
    if intrinsic is None or final is None:
        return []
    claims = summary["mitigations"]
    lines = [f"{RULES.mitigations[key].name}, {claim['level']}: -{claim['credit']}." for key, claim in claims.items()]
    if not claims:
        lines.append("No mitigation is claimed.")
    without_floor = intrinsic - sum(claim["credit"] for claim in claims.values())
    if without_floor < final:
        lines.append(
            f"That would give {without_floor}, but no class goes below that of controlled ground. "
            "S.4.3.4(f) says so of M1; it is applied after M2 too, by Annex B.1, principle 8."
        )
    lines.append(f"Final class: {final}.")
    return [
        SoraStep("Final ground risk class (S.4.3, Annex B)", lines),
        SoraStep("SAIL (S.4.7)", [sail_sentence(summary)]),
    ]


def _containment_step(summary: SoraSummary) -> SoraStep:
    lines = [
        f"The adjacent area ends {summary['adjacent_distance_m'] / 1000:g} km from the operational volume: "
        "3 minutes at the highest speed, from 5 to 35 km.",
        *_adjacent_people_sentences(summary),
    ]
    if level := summary["containment"]:
        table = summary["containment_table"]
        subject = f"Containment, by Table {table}" if table else "Containment"
        lines.append(f"{subject}: {level.replace('_', ' ')}.")
    if level == OUT_OF_SCOPE:
        lines.append("So the operation cannot be flown in the specific category (S.4.8.4).")
    return SoraStep("Adjacent area and containment (S.4.8)", lines)


def _adjacent_people_sentences(summary: SoraSummary) -> list[str]:
    density = summary["adjacent_density_per_km2"]
    if density is not None:
        return [
            f"Its mean density: {plain_number(density)} per km2.",
            f"The largest assembly within 1 km: {_largest_assembly_in_words(summary)}.",
        ]
    if summary["buffer_m"] >= summary["adjacent_distance_m"]:
        return ["Its people are not assessed, since the buffer is wider."]
    return ["Its people are not assessed, since the aircraft is under 250 g."]


def _largest_assembly_in_words(summary: SoraSummary) -> str:
    if summary["buffer_m"] > RULES.adjacent.assemblies_within:
        return "not assessed, since the buffer is wider"
    if not summary["assemblies"]:
        return "none among the mission's zones"
    largest = summary["assemblies"][0]
    return f"{largest['name']}, {largest['people']:,.0f} people"


def _critical_area_step(summary: SoraSummary) -> SoraStep:
    area = summary["critical_area"]
    lines = [f"JARUS model: {plain_number(area['jarus_m2'])} m2."]
    if area["impact_angle"] is not None:
        steep_area = area["high_impact_angle_m2"]
        outcome = f"{plain_number(steep_area)} m2" if steep_area else "it does not apply up to 60"
        lines.append(f"High-impact-angle model, at {area['impact_angle']:.1f} degrees: {outcome}.")
    column = column_in_words(area["column"])
    lines.append(f"The column that {plain_number(area['area_m2'])} m2 would allow (Table B.8): {column}.")
    return SoraStep("Critical area (Annex F)", [*lines, _UNCONFIRMED])


def _comparison_step(summary: SoraSummary) -> SoraStep:
    lines = [
        "The table is of failures on the planned route, in the mission's wind. "
        "Its buffers start at the operational volume."
    ]
    at_peak = summary["tolerable_failure_rate"]["at_peak"]
    at_mean = summary["tolerable_failure_rate"]["at_mean"]
    if at_peak and at_mean:
        area = plain_number(summary["critical_area"]["area_m2"])
        lines.append(
            f"With a critical area of {area} m2 (from secondary sources) and nobody sheltered, "
            f"1e-6 fatalities an hour is just met by {scientific(at_peak)} failures an hour at the highest density, "
            f"or by {scientific(at_mean)} at the footprint's mean. "
            f"The mission's rates sum to {scientific(summary['failure_rate'])}."
        )
    return SoraStep("Beside groundrisk's own model", lines, [escapes_table(summary)])
