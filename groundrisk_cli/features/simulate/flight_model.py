"""Finds the aircraft's JSBSim model, and takes out whatever would open a socket or write a file."""

import importlib.util
import shutil
from pathlib import Path
from xml.etree import ElementTree

from groundrisk_cli.diagnostics.errors import Where, input_error, quoted, suggestion
from groundrisk_cli.features.simulate.crash import JsbsimModel
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.paths import relative_to
from groundrisk_cli.spec.files.text import read_text
from groundrisk_cli.spec.files.xml_tree import parse_xml
from groundrisk_cli.spec.mission import Mission

DEFAULT_MODEL = "c172p"  # JSBSim's Cessna 172


def model_file(mission: Mission) -> Path:
    """The XML file of the aircraft's model: the user's own, or one that comes with JSBSim."""
    shipped_folder = _jsbsim_folder() / "aircraft"
    wanted = mission.aircraft.jsbsim or DEFAULT_MODEL
    if isinstance(wanted, Path):
        return wanted.resolve()
    shipped = {path.stem: path for path in sorted(shipped_folder.glob("*/*.xml")) if path.stem == path.parent.name}
    if wanted not in shipped:
        message = f"{quoted(wanted)} is no model of JSBSim, and no XML file. {suggestion(wanted, shipped)}"
        raise input_error(mission.where("aircraft.jsbsim"), message)
    return shipped[wanted]


def offline_copy(file: Path, scratch: Path) -> JsbsimModel:
    """A copy in `scratch` with no inputs and outputs. The files that it names are still those beside the original."""
    text = read_text(file, sizes.MAX_MARKUP_BYTES).lstrip()
    if parse_xml(text, str(file)).tag != "fdm_config":
        message = "is no JSBSim aircraft: it does not start with <fdm_config>. Check the path."
        raise input_error(Where(str(file)), message)
    root = ElementTree.fromstring(text)
    for element in [child for child in root if child.tag in ("input", "output")]:
        root.remove(element)
    ElementTree.ElementTree(root).write(scratch / "aircraft.xml")
    folder = file.parent
    if folder.anchor != scratch.resolve().anchor:  # JSBSim needs a relative path, and none leads to another drive
        folder = _copy_xml_files(folder, scratch / "parts")
    return JsbsimModel(
        file=str(relative_to(scratch / "aircraft", folder)),
        folder=str(folder),
        engines=str(_library_folder(file, "engine")),
        systems=str(_library_folder(file, "systems")),
    )


def _jsbsim_folder() -> Path:
    package = importlib.util.find_spec("jsbsim")
    if package is None or package.origin is None:
        raise input_error(Where("simulate"), "needs JSBSim. In groundrisk's folder, run: pip install '.[sim]'")
    return Path(package.origin).parent


def _library_folder(file: Path, name: str) -> Path:
    """JSBSim's layout has it beside `aircraft`, which holds a folder for each model. If none is there, its own."""
    aircraft_folder = file.parent.parent
    candidates = (aircraft_folder.parent / name, _jsbsim_folder() / name)
    return next(folder for folder in candidates if folder.is_dir())


def _copy_xml_files(folder: Path, into: Path) -> Path:
    for part in list(folder.rglob("*.xml")):
        copy = into / part.relative_to(folder)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(part, copy)
    return into
