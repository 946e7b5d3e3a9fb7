"""The options that are one of a few strings, for type checkers and editors."""

from typing import Literal, TypeAlias

Sets: TypeAlias = Literal["bases", "independent", "spanning"]
