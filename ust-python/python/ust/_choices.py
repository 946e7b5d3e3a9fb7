"""The options that are one of a few strings, for type checkers and editors."""

from typing import Literal, TypeAlias

Method: TypeAlias = Literal["auto", "wilson", "aldous-broder", "elimination", "link-cut", "down-up", "bcc"]
Schedule: TypeAlias = Literal["batched", "paper", "gather-all", "wilson", "auto"]
Estimator: TypeAlias = Literal["refining", "halving", "spanner"]
Guarantee: TypeAlias = Literal["proved", "measured"]
Direction: TypeAlias = Literal["away", "towards"]
Repeats: TypeAlias = Literal["pair", "parallel", "sum", "max"]
DppMethod: TypeAlias = Literal["auto", "exact", "down-up"]
Sets: TypeAlias = Literal["bases", "independent", "spanning"]
