"""The aircraft presets and sample missions that come with the product."""

from pathlib import Path


def _folder(name: str) -> Path:
    """Inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parents[1]
    return package / name if (package / name).is_dir() else package.parent / name


def _yaml_files(folder_name: str) -> dict[str, Path]:
    return {path.stem: path for path in sorted(_folder(folder_name).glob("*.yaml"))}


def presets() -> dict[str, Path]:
    """The file of each aircraft preset, by its name, such as penguin-c."""
    return _yaml_files("configs")


def samples() -> dict[str, Path]:
    """The file of each sample mission, by its name, such as starter."""
    return _yaml_files("sample_missions")
