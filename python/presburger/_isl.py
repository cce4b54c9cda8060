"""From islpy. The other direction is `Formula.to_isl`."""

from collections.abc import Sequence
from typing import Any

from ._errors import InputError
from ._native import Formula, Int, parse
from ._optional import require


def from_isl(value: Any, names: Sequence[str] | None = None) -> Formula:
    """The formula of an islpy set or map, basic or not, or of a union with one space.

    The dimensions, inputs first, are called `names`. By default they keep their names, and one that has none is
    called i0, i1, ... or, as the output of a map, o0, o1, ... A name that is taken gets a prime.
    """
    isl = require("islpy", "isl")
    if isinstance(value, isl.UnionSet | isl.UnionMap):
        parts: list[Any] = []
        (value.foreach_set if isinstance(value, isl.UnionSet) else value.foreach_map)(parts.append)
        if not parts:
            return parse("false")
        if len(parts) > 1:
            raise InputError(f"the union has tuples of {len(parts)} names or sizes; take them one at a time")
        value = parts[0]
    if isinstance(value, isl.BasicSet | isl.Set):
        tuples = [(isl.dim_type.set, "i")]
    elif isinstance(value, isl.BasicMap | isl.Map):
        tuples = [(isl.dim_type.in_, "i"), (isl.dim_type.out, "o")]
    else:
        raise TypeError(f"expected an islpy set or map, not {type(value).__name__}")
    space = value.get_space()
    taken = [space.get_dim_name(isl.dim_type.param, at) for at in range(space.dim(isl.dim_type.param))]
    own = [space.get_dim_name(kind, at) or f"{prefix}{at}" for kind, prefix in tuples for at in range(space.dim(kind))]
    if names is not None and len(names) != len(own):
        raise InputError(f"there are {len(own)} dimensions, and {len(names)} names")
    for name in own if names is None else names:
        while name in taken:
            name += "'"
        taken.append(name)
    # isl prints a dimension that an equation fixes by its value, and so loses its name. A parameter keeps it.
    value = value.to_set() if isinstance(value, isl.BasicSet) else value
    value = value.to_map() if isinstance(value, isl.BasicMap) else value
    flat = (value if isinstance(value, isl.Set) else value.wrap()).flatten()
    count = len(taken) - len(own)
    for kind, first, size in [(isl.dim_type.param, 0, count), (isl.dim_type.set, count, len(own))]:
        for at in range(size):
            flat = flat.set_dim_name(kind, at, f"v{first + at}")
    formula = parse(str(flat.move_dims(isl.dim_type.param, count, isl.dim_type.set, 0, len(own)).params()), "isl")
    return formula.substitute({f"v{at}": Int(name) for at, name in enumerate(taken)})
