"""What we tell the user: faults, which stop a calculation, and findings, which do not."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

_SMALL_E = re.compile(r'"[^"]*"|(?<![\w.-])(\d)(?:\.\d+)?e[-+]\d\d\d?(?![\w-])')


def as_in_cells(sentence: str) -> str:
    """Its numbers with the capital E of a spreadsheet. A name or a quotation stays as it is.

    >>> as_in_cells('V-2e-05: 7.19e-07 is under 1e-05, and "3e-05" is text.')
    'V-2e-05: 7.19E-07 is under 1E-05, and "3e-05" is text.'
    """
    return _SMALL_E.sub(lambda found: found[0].upper() if found[1] else found[0], sentence)


class InputError(ValueError):
    """Bad input. `where` names the place if the raiser knows it; `message` gives the cause."""

    def __init__(self, message: str, where: str = "") -> None:
        super().__init__(f"{where}: {message}" if where else message)
        self.message = message
        self.where = where

    def each(self) -> list["InputError"]:
        """The single faults that this error stands for."""
        return [self]


class InputErrors(InputError):
    """Several faults, reported together so that the user can mend them in one pass."""

    def __init__(self, errors: Iterable[InputError]) -> None:
        self.errors = [single for error in errors for single in error.each()]
        super().__init__("\n".join(map(str, self.errors)))

    def each(self) -> list[InputError]:
        return self.errors


class Doubt(InputError):
    """A column or a sheet that looks like an input, and that only the user can settle.

    Loading again with `columns={header: key}` does so, with one of `candidates` or with "own".
    """

    def __init__(self, message: str, where: str, header: str, candidates: Iterable[str]) -> None:
        super().__init__(message, where)
        self.header = header
        self.candidates = tuple(candidates)


class Faults:
    """Collects faults.

    >>> faults = Faults()
    >>> with faults.at("B2"):
    ...     raise InputError("not a number")
    >>> [str(error) for error in faults.errors]
    ['B2: not a number']
    """

    def __init__(self) -> None:
        self.errors: list[InputError] = []

    def __bool__(self) -> bool:
        return bool(self.errors)

    def add(self, where: str, message: str) -> None:
        self.errors.append(InputError(message, where))

    @contextmanager
    def at(self, where: str) -> Iterator[None]:
        """Collect the block's faults, placing at `where` those that name no place."""
        try:
            yield
        except InputError as error:
            for single in error.each():
                if single.where:
                    self.errors.append(single)
                else:
                    self.add(where, single.message)

    def raise_any(self) -> None:
        if self.errors:
            raise InputErrors(self.errors)


@dataclass(frozen=True)
class Finding:
    """Something that a reviewer should know, though the calculation stands."""

    level: Literal["warning", "note"]
    where: str
    message: str

    @property
    def line(self) -> str:
        """As a terminal shows it."""
        return f"{self.level.capitalize()}, {self.where}: {as_in_cells(self.message)}"
