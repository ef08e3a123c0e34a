"""The kinds of systems. Each is a function from a source of random numbers to a draft."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from random import Random

from ..problem import Draft
from . import chemistry, engineering, operations, planted, points, varieties
from .real_curves import REAL_CURVES

SYSTEMS: dict[str, Callable[[Random], Draft]] = {
    "equilibrium": chemistry.equilibrium,
    "equilibrium-long": chemistry.long_equilibrium,
    "equilibrium-accuracy": chemistry.measured_equilibrium,
    "acid-base": chemistry.acid_base,
    "mass-action": chemistry.mass_action,
    "populations": chemistry.populations,
    "power-flow": engineering.power_flow,
    "trilateration": engineering.trilateration,
    "arm": engineering.arm,
    "eigenvalues": engineering.eigenvalues,
    "sparse": points.sparse_square,
    "sparse-long": points.long_sparse_square,
    "sparse-accuracy": points.measured_square,
    "clustered": points.clustered,
    "spread": points.spread,
    "nearly-real": points.nearly_real,
    "multiple-scaled": points.scaled_multiple,
    "overdetermined": points.overdetermined,
    "conditions": points.conditions,
    "complex": points.complex_coefficients,
    "near-infinity": points.near_infinity,
    "beside-a-curve": points.beside_a_curve,
    "curve": varieties.space_curve,
    "curve-long": varieties.long_space_curve,
    "plane-product": varieties.plane_curve,
    "near-product": varieties.near_product,
    "surface": varieties.surface,
    "mixed-dimensions": varieties.mixed_dimensions,
    "reducible-long": planted.hidden_components,
    "reducible-doubles": planted.components_in_doubles,
    "multiple-rounded": planted.hidden_multiple,
    "overdetermined-rounded": planted.hidden_overdetermined,
    "deficient-rounded": planted.hidden_deficient,
}


def by_method(method: str, random: Random) -> Draft:
    """Any of those systems, solved by a method that hsys might not choose for it."""
    draft = random.choice(list(SYSTEMS.values()))(random)
    return replace(draft, call=f"{draft.command}(f, method = {method})")


KINDS: dict[str, Callable[[Random], Draft]] = SYSTEMS | {
    "by-cascade": partial(by_method, "cascade"),
    "by-regeneration": partial(by_method, "regeneration"),
    "intersection": operations.intersection,
    "intersection-component": operations.component_intersection,
    "image": operations.image,
}
ALL_KINDS = KINDS | REAL_CURVES
