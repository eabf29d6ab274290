"""Which folder each mission's results go to. Names are compared in lower case, as some file systems ignore case."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

_DEFAULT_PARENT = Path("results")


def result_folders(missions: Sequence[Path], out: Path | None) -> list[Path]:
    """A folder for each mission, which is named after its file, whatever order the missions are given in."""
    if out and len(missions) == 1:
        return [out]
    paths = [mission.resolve() for mission in missions]
    names = [_usable_stem(mission) for mission in missions]
    names = _told_apart_by_parents(names, paths)
    names = _told_apart_by_numbers(names, paths)
    parent = out or _DEFAULT_PARENT
    return [parent / name for name in names]


def operation_folder(folders: Sequence[Path]) -> Path:
    """The folder for the sum of the missions, beside their `folders` and apart from them all."""
    taken = {folder.name.lower() for folder in folders}
    name = "operation"
    while name in taken:
        name = f"whole-{name}"
    return folders[0].parent / name


def _usable_stem(mission: Path) -> str:
    """A stem of dots alone would name another folder."""
    return mission.stem if mission.stem.strip(".") else "mission"


def _told_apart_by_parents(names: list[str], paths: list[Path]) -> list[str]:
    """Where missions in different folders share a name, each gets as many of its parents' names before it as needed."""
    names = list(names)
    for depth in range(max(len(path.parents) for path in paths)):
        names_with_folders = {(name.lower(), path.parent) for name, path in zip(names, paths, strict=True)}
        folders_by_name = Counter(name for name, _ in names_with_folders)
        for index, path in enumerate(paths):
            is_shared = folders_by_name[names[index].lower()] > 1
            has_named_parent = depth < len(path.parents) - 1  # the last one is the root
            if is_shared and has_named_parent:
                names[index] = f"{path.parents[depth].name}-{names[index]}"
    return names


def _told_apart_by_numbers(names: list[str], paths: list[Path]) -> list[str]:
    """Names that are still equal get -2, -3 and so on, in the order of their paths."""
    unique = list(names)
    taken: set[str] = set()
    for index in sorted(range(len(paths)), key=paths.__getitem__):
        number = 1
        while unique[index].lower() in taken:
            number += 1
            unique[index] = f"{names[index]}-{number}"
        taken.add(unique[index].lower())
    return unique
