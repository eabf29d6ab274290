"""Finds the aircraft's JSBSim model, and takes out whatever would open a socket or write a file."""

import importlib.util
import shutil
from pathlib import Path
from xml.etree import ElementTree

from groundrisk_cli.diagnostics.errors import Where, input_error, quoted, suggestion
from groundrisk_cli.features.simulate.crash import Model
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.paths import relative_to
from groundrisk_cli.spec.files.text import read_text
from groundrisk_cli.spec.files.xml_tree import parse_xml
from groundrisk_cli.spec.mission import Mission

DEFAULT = "c172p"


def jsbsim_folder() -> Path:
    found = importlib.util.find_spec("jsbsim")
    if found is None or found.origin is None:
        raise input_error(Where("simulate"), "needs JSBSim. In groundrisk's folder, run: pip install '.[sim]'")
    return Path(found.origin).parent


def model_file(mission: Mission) -> Path:
    named, own = mission.aircraft.jsbsim or DEFAULT, jsbsim_folder() / "aircraft"
    if isinstance(named, Path):
        return named.resolve()
    known = {path.stem: path for path in sorted(own.glob("*/*.xml")) if path.stem == path.parent.name}
    if named not in known:
        message = f"{quoted(named)} is no model of JSBSim, and no XML file. {suggestion(named, known)}"
        raise input_error(mission.where("aircraft.jsbsim"), message)
    return known[named]


def offline_copy(file: Path, scratch: Path) -> Model:
    """The files that it names are still looked for beside the original."""
    text = read_text(file, sizes.MAX_MARKUP_BYTES).lstrip()
    if parse_xml(text, str(file)).tag != "fdm_config":
        raise input_error(
            Where(str(file)), "is no JSBSim aircraft: it does not start with <fdm_config>. Check the path."
        )
    root = ElementTree.fromstring(text)
    for element in [child for child in root if child.tag in ("input", "output")]:
        root.remove(element)
    ElementTree.ElementTree(root).write(scratch / "aircraft.xml")
    # JSBSim's own layout has these two folders beside `aircraft`.
    engines, systems = (
        next(path for path in (file.parent.parent.parent / name, jsbsim_folder() / name) if path.is_dir())
        for name in ("engine", "systems")
    )
    folder = file.parent
    if folder.anchor != scratch.resolve().anchor:  # JSBSim needs a relative path, and none leads to another drive
        folder = _copy_of_the_parts(folder, scratch / "parts")
    return Model(str(relative_to(scratch / "aircraft", folder)), str(folder), str(engines), str(systems))


def _copy_of_the_parts(folder: Path, into: Path) -> Path:
    for part in list(folder.rglob("*.xml")):
        copy = into / part.relative_to(folder)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(part, copy)
    return into
