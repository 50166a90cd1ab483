"""What the user has said about how to read a file. An option that does not apply is an error."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields

from cuppers._impl.support.errors import InputError


@dataclass(frozen=True)
class Reading:
    """The options of reading, each as in `cuppers.read`. None leaves the matter to the file."""

    format: str | None = None
    columns: str | Sequence[str | int] | None = None
    header: bool | None = None
    decimal: str | None = None
    name: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"--decimal is '.' or ',', not {self.decimal!r}")
        if self.header is not None and not isinstance(self.header, bool):
            raise InputError(f"header is True, False or None, not {self.header!r}")

    def allow(self, what: str, *allowed: str) -> None:
        """Refuse every option but the format and `allowed`, because the file is `what`."""
        refuse(
            what,
            **{
                field.name: getattr(self, field.name)
                for field in fields(self)
                if field.name not in ("format", *allowed)
            },
        )


def refuse(what: str, **options: object) -> None:
    """Raise if any of `options`, none of which applies to `what`, was given."""
    for name, value in options.items():
        if value is not None:
            raise InputError(f"--{name.replace('_', '-')} does not apply to {what}")
