"""The files that `init` writes for the user to start from."""

from collections.abc import Mapping
from pathlib import Path

from groundrisk_cli.diagnostics.errors import Where, input_error, quoted, suggestion
from groundrisk_cli.spec.loader import named_files
from groundrisk_cli.spec.shipped import presets, samples


def sample_files(name: str) -> dict[str, bytes]:
    """A sample mission and its route, or an aircraft preset."""
    if name in presets():
        return {"aircraft.yaml": presets()[name].read_bytes()}
    if name not in samples():
        raise input_error(Where("init"), f"{quoted(name)} is no sample. {suggestion(name, [*samples(), *presets()])}")
    # No sample's events name a file, so `init` does without the models, which are slow to import.
    mission, *others = named_files(samples()[name], [], None)
    beside = {path.name: path.read_bytes() for path in others if path.parent == mission.parent}
    return {"mission.yaml": mission.read_bytes()} | beside


def write_new_files(files: Mapping[str, bytes], folder: Path) -> list[Path]:
    """All of them or none."""
    written: list[Path] = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            with (folder / name).open("xb") as file:
                written.append(folder / name)
                file.write(content)
    except OSError as error:
        for path in written:
            path.unlink()
        fault = "exists already" if isinstance(error, FileExistsError) else f"cannot be written: {error.strerror}"
        raise input_error(Where(str(error.filename or folder)), f"{fault}. Choose another folder with --out.") from None
    return written
