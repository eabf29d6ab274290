"""The commands whose outputs are compared, in groups. Each group runs in an empty folder of its own."""

import shlex
from collections.abc import Iterator
from pathlib import Path

_SAMPLES = (
    "starter",
    "delivery",
    "kolding-aalborg",
    "kolding-aalborg-modified",
    "avanzini-primitives",
    "lum-flexrotor",
    "phantom-footprint",
    "talon-footprint",
    "wu-cessna",
)
_COMMANDS = "init check assess sora report compare map reroute sweep sensitivity footprint envelope simulate data"
_REFERENCE = "shared/reference-mission.yaml"
_QUICK = "--set resolution.draws=4096"
_CENSUS = "--set 'population={file: shared/data/population/denmark_census_1km.tif, units: count, outside: builtin}'"
_CROWD = "--set 'population.zones=[{name: Fair <b>, lat: 55.351, lon: 10.47, radius: 60, people: 900}]'"
_TERRAIN = "--set 'terrain={file: shared/data/terrain/denmark_30s.tif}'"
_LIMITS = (
    "--set flights_per_year=200 --set 'limits={fatalities_per_hour: 1e-6, peak_fatalities_per_hour: 1e-5, "
    "fatalities_per_year: 1e-5, individual_risk_per_year: 1e-6, societal_risk: {per_year: 1e-4, slope: 2}}'"
)
_SORA = "--set 'sora={arc: b, mitigations: {m2: medium}}' --set limits.sail=III"
_RATES = "--set aircraft.climb_rate=3 --set aircraft.descent_rate=2"
_DELIVERY = f"mission.yaml {_QUICK} {_CENSUS}"

_GROUPS = {
    "help": ["--help", "--version", *(f"{name} --help" for name in _COMMANDS.split()), "data list", "data clear"],
    "assess": [
        "init delivery",
        f"assess {_DELIVERY} --out first",
        f"assess {_DELIVERY} {_CROWD} {_TERRAIN} {_LIMITS} {_SORA} --report --baseline first --out second",
        f"assess {_DELIVERY} {_LIMITS} --quiet --out third",
        f"assess {_DELIVERY} --set 'sora={{}}' --set population=builtin --json --out fourth",
        f"check {_DELIVERY} {_CROWD} {_TERRAIN}",
        f"data fetch {_DELIVERY}",
        "report first",
        "report second --out again --json",
        "compare first second",
        "compare third first --json --out reverse",
    ],
    "operation": [
        "init delivery --out north",
        "init starter --out south",
        f"assess north/mission.yaml south/mission.yaml {_QUICK} {_LIMITS} --maps",
        f"assess north/mission.yaml south/mission.yaml none.yaml {_QUICK} {_LIMITS} --json",
    ],
    "reference": [f"assess {_REFERENCE} --report", f"sora {_REFERENCE} --set sora.arc=b"],
    "sora": [
        "init delivery",
        f"sora {_DELIVERY} {_SORA} {_CROWD}",
        f"sora {_DELIVERY} --out no-arc",
        f"sora {_DELIVERY} --set 'sora={{arc: c, buffer: parachute, manoeuvre: parachute}}' --json --out canopy",
        f"sora {_DELIVERY} --set aircraft=penguin-c {_RATES} --set 'sora={{arc: a, buffer: glide}}' --out wing",
        "sora mission.yaml --out refused",
    ],
    "map": [
        "init delivery",
        f"map {_DELIVERY} {_CROWD} {_TERRAIN} --set limits.fatalities_per_hour=1e-6",
        f"map mission.yaml {_QUICK} --heading 90 --height 40 --cell-size 200 --json --out east",
        "map mission.yaml --bounds 1,2,3 --height -1",
    ],
    "reroute": [
        "init delivery",
        f"reroute {_DELIVERY} --set 'reroute={{keep: [5], height: {{min: 60, max: 100}}}}' --max-detour 15%",
        f"reroute {_REFERENCE} {_QUICK} --set limits.fatalities_per_hour=1e-7",
        "reroute mission.yaml --set reroute.keep=[] --out refused",
    ],
    "sweep": [
        "init delivery",
        f"sweep {_DELIVERY} --vary wind.speed=3,7 --vary events.parachute.rate=0.001,0.01 {_SORA} --threads 1",
        f"sweep {_DELIVERY} --vary wind.speed=3,7 --vary events.parachute.rate=0.001,0.01 {_SORA} --json",
        f"sweep {_DELIVERY} --vary events.parachute.harm=certain,energy --vary route.speed=5,400 --out words",
        f"sweep {_DELIVERY} --vary events.ballistic.rate=0:0.1:0.01 --vary events.flyaway.exposed=0:1:0.1 --out many",
    ],
    "sensitivity": [
        "init talon-footprint",
        f"sensitivity mission.yaml {_QUICK} --threads 1",
        f"sensitivity mission.yaml {_QUICK} --vary events.ballistic.rate=0:1 --vary events.ballistic.exposed=0:1 "
        "--set limits.fatalities_per_hour=1e-5 --samples 64 --out sobol",
    ],
    "footprint": [
        "init delivery",
        f"footprint {_DELIVERY} --event parachute --at 200 {_TERRAIN}",
        f"footprint {_DELIVERY} --event flyaway --json --out away",
        "footprint mission.yaml --at 1e6",
        "init lum-flexrotor --out lum",
        f"footprint lum/mission.yaml {_QUICK} --out radial",
    ],
    "envelope": [
        "init wu-cessna",
        "envelope mission.yaml",
        f"envelope {_REFERENCE} {_TERRAIN} --confidence 90% --json",
    ],
    "simulate": ["init wu-cessna", "simulate mission.yaml --runs 2 --threads 1"],
}


def command_groups(shared: Path) -> dict[str, list[list[str]]]:
    """By group, the arguments of each command in its order. `shared` is the folder of real data."""
    groups = _GROUPS | {"samples": list(_for_samples()), "routes": list(_for_routes(shared))}
    for kind in sorted(path for path in (shared / "cases").iterdir() if path.is_dir()):
        missions = sorted(path.relative_to(shared) for path in kind.glob("*/mission.yaml"))
        groups[f"cases-{kind.name}"] = [f"check shared/{path.as_posix()} --json" for path in missions]
    return {name: [shlex.split(command) for command in commands] for name, commands in groups.items()}


def _for_samples() -> Iterator[str]:
    for name in _SAMPLES:
        yield f"init {name} --out {name}"
        yield f"check {name}/mission.yaml"
        yield f"assess {name}/mission.yaml --report --out {name}/results"


def _for_routes(shared: Path) -> Iterator[str]:
    for route in sorted((shared / "data/routes").iterdir()):
        for aircraft in ("phantom", "penguin-c"):
            folder = f"{route.stem}-{aircraft}"
            yield f"init --route shared/data/routes/{route.name} --aircraft {aircraft} --out {folder}"
            yield f"check {folder}/mission.yaml --json"
