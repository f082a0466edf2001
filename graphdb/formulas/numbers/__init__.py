"""Numbers that know how far they can be trusted.

`Doubles` and `Balls` have the same operations, on arrays with a value for each row, or of length 1 if all share one.
NaN is "undefined". An operation that meets its edge, such as a divisor that may be 0, reports a *tie* and carries on
as if it were exactly there. `ties` says which of those are then computed again.
"""
