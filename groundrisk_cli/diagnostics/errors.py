"""Errors that say where, what, and how to mend it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches


@dataclass(frozen=True)
class Where:
    file: str
    line: int | None = None
    key: str = ""

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        return f"{place}: {self.key}" if self.key else place


@dataclass(frozen=True)
class Problem:
    where: Where
    message: str
    mended_by: str = ""  # a key of the mission that would get past it, for `init` to fill in

    def __str__(self) -> str:
        return f"{self.where}: {self.message}"


class InputError(ValueError):
    """Bad input. `str(error)` gives every mistake found, one a line."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def input_error(where: Where, message: str, mended_by: str = "") -> InputError:
    return InputError(Problem(where, message, mended_by))


class InvalidValue(Exception):
    """A bad value, raised by code that does not know where the value came from."""


class AlreadyReported(Exception):
    """A check needed a value whose own mistake has been reported already."""


class Problems:
    """Collects mistakes, so that the user sees them all at once."""

    def __init__(self) -> None:
        self._found: dict[Problem, None] = {}

    def __bool__(self) -> bool:
        return bool(self._found)

    def add(self, where: Where, message: str, mended_by: str = "") -> None:
        self._found[Problem(where, message, mended_by)] = None

    @contextmanager
    def gather(self, where: Where) -> Iterator[None]:
        """Record what the block raises and go on after it. A `InvalidValue` is placed at `where`."""
        try:
            yield
        except InvalidValue as mistake:
            self.add(where, str(mistake))
        except InputError as error:
            self._found.update(dict.fromkeys(error.problems))
        except AlreadyReported:
            pass

    def raise_any(self) -> None:
        if self._found:
            files = list(dict.fromkeys(problem.where.file for problem in self._found))
            ordered = sorted(self._found, key=lambda p: (files.index(p.where.file), p.where.line or 0))
            raise InputError(*ordered)


@contextmanager
def located(where: Where) -> Iterator[None]:
    """Raises a `InvalidValue` of the block as an error at `where`."""
    try:
        yield
    except InvalidValue as mistake:
        raise input_error(where, str(mistake)) from None


def quoted(text: str, longest: int = 60) -> str:
    return f'"{text}"' if len(text) <= longest else f'"{text[:longest]}..."'


def closest(word: str, choices: Iterable[str]) -> str | None:
    return next(iter(get_close_matches(word[:60].lower(), list(choices), n=1, cutoff=0.7)), None)


def suggestion(word: str, choices: Iterable[str]) -> str:
    choices = list(choices)
    near = closest(word, choices)
    return f'Did you mean "{near}"?' if near else f"Use one of: {', '.join(choices)}."
