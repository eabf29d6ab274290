"""Errors that say where, what, and how to mend it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches

_LONGEST_KEY = 80  # characters of a key that an error repeats
_LONGEST_WORD = 60  # characters of a user's text that are quoted, or compared with the known words
_LEAST_LIKENESS = 0.7  # from 0 to 1: a known word that is less like the user's is not suggested


@dataclass(frozen=True)
class Where:
    """A place in the user's input, printed as `mission.yaml:14: events.glide.rate`."""

    file: str  # or a flag, such as --set
    line: int | None = None  # from 1
    key: str = ""  # a dotted key, a column's heading or a tag

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        return f"{place}: {self.key}" if self.key else place


@dataclass(frozen=True)
class Problem:
    """One mistake in the input, which is one line of an `InputError`."""

    where: Where
    message: str  # what is wrong, and how to mend it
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
    """An error that holds a single problem."""
    return InputError(Problem(where, message, mended_by))


class InvalidValue(Exception):
    """A bad value, raised by code that does not know where it came from. `located` or `Problems.gather` adds that."""


class AlreadyReported(Exception):
    """A check needed a value whose own mistake has been reported already."""


class Problems:
    """Collects mistakes, so that the user sees them all at once."""

    def __init__(self) -> None:
        self._problems: dict[Problem, None] = {}  # a set that keeps its order

    def __bool__(self) -> bool:
        return bool(self._problems)

    def add(self, where: Where, message: str, mended_by: str = "") -> None:
        """Records a mistake, unless the same one is recorded already."""
        self._problems[Problem(where, message, mended_by)] = None

    @contextmanager
    def gather(self, where: Where) -> Iterator[None]:
        """Records what the block raises, and goes on after it. An `InvalidValue` is placed at `where`."""
        try:
            yield
        except InvalidValue as mistake:
            self.add(where, str(mistake))
        except InputError as error:
            self._problems.update(dict.fromkeys(error.problems))
        except AlreadyReported:
            pass

    def raise_any(self) -> None:
        """Raises the recorded mistakes, if there are any, as one `InputError`: file by file, and line by line."""
        if not self._problems:
            return
        files = list(dict.fromkeys(problem.where.file for problem in self._problems))

        def file_and_line(problem: Problem) -> tuple[int, int]:
            return files.index(problem.where.file), problem.where.line or 0

        raise InputError(*sorted(self._problems, key=file_and_line))


@contextmanager
def located(where: Where) -> Iterator[None]:
    """Raises an `InvalidValue` of the block as an `InputError` at `where`."""
    try:
        yield
    except InvalidValue as mistake:
        raise input_error(where, str(mistake)) from None


def quoted(text: str, longest: int = _LONGEST_WORD) -> str:
    """A user's text in double quotes, cut short after `longest` characters."""
    return f'"{text}"' if len(text) <= longest else f'"{text[:longest]}..."'


def closest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` is probably a misspelling of, if there is one."""
    matches = get_close_matches(word[:_LONGEST_WORD].lower(), list(choices), n=1, cutoff=_LEAST_LIKENESS)
    return matches[0] if matches else None


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the closest choice in place of `word`, or else lists them all."""
    choices = list(choices)
    meant = closest(word, choices)
    return f'Did you mean "{meant}"?' if meant else f"Use one of: {', '.join(choices)}."


def at_assignment(flag: str, text: str) -> Where:
    """The place of an error in `text`, the KEY=VALUE that was given to that flag."""
    key, _, _ = text.partition("=")
    return Where(flag, key=key[:_LONGEST_KEY])
