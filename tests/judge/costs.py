"""What equipment costs, and what a payment in each stage is worth."""

from itertools import pairwise
from math import ceil, floor, isclose

from contingencies import lacks_redispatch
from plans import Plan, circuits, count_at, standing
from study import Curve, Study, Unit


def start_of(study: Study, stage: int) -> float:
    return study.stages[stage].year - study.stages[0].year


def years_worth(study: Study, start: float, end: float) -> float:
    """Year k weighs (1 + r)^-k, and a part of a year in proportion."""
    growth = 1 + (study.operation.discount_rate or 0)
    return sum((min(end, k + 1) - max(start, k)) / growth**k for k in range(floor(start), ceil(end)))


def discount(study: Study, stage: int) -> float:
    return float((1 + (study.operation.discount_rate or 0)) ** -start_of(study, stage))


def has_own_factors(study: Study) -> bool:
    return study.operation.discount_rate is None and any(stage.cost_factor != 1 for stage in study.stages)


def running_worth(study: Study, stage: int) -> float:
    """What one dollar a year through a stage adds to the total."""
    own, start = study.stages[stage], start_of(study, stage)
    if has_own_factors(study):
        years = own.cost_factor * (1 if study.economics.annualise else own.years)
    else:
        years = years_worth(study, start, start + own.years)
    return years / study.network.dollars_per_cost_unit


def capital_worth(study: Study, kind: str, stage: int) -> float:
    """What a price of 1, for equipment built in a stage, adds to the total."""
    annuities, start = study.economics.annualise, start_of(study, stage)
    if annuities is None:
        return study.stages[stage].cost_factor if has_own_factors(study) else discount(study, stage)
    life = {
        "circuits": annuities.circuit_years,
        "compensation": annuities.compensation_years,
        "storage": annuities.storage_years,
        "units": annuities.unit_years,
    }[kind]
    annuity = annuities.rate / (1 - float((1 + annuities.rate) ** -life)) if annuities.rate else 1 / life
    if has_own_factors(study):
        return annuity * study.stages[stage].cost_factor
    horizon = start_of(study, -1) + study.stages[-1].years
    return annuity * years_worth(study, start, min(horizon, start + life))


def price_standing(study: Study, plan: Plan, stage: int) -> dict[str, float]:
    """By kind, the price of all that is built up to a stage. Trimmed storage pays for its size on top."""
    corridors, equipment, storage = study.network.corridors, study.equipment, study.equipment.storage
    cost_shares = {offer.reactance_share: offer.cost_share for offer in equipment.compensation}
    counts, store = circuits(study, plan, stage), 0.0
    if storage:
        size = storage.unit_mw * storage.cost_per_mw + storage.unit_mwh * storage.cost_per_mwh
        store = storage.cost_per_unit + (0 if storage.trimmed else size)
    return {
        "circuits": sum(
            item.count * corridors[item.place].cost for item in standing(plan, "circuits", stage)
        ),
        "compensation": sum(
            cost_shares[item.reactance_share] * corridors[item.place].cost * counts[item.place]
            for item in standing(plan, "compensation", stage)
        ),
        "storage": sum(item.count * store for item in standing(plan, "storage", stage)),
        "units": sum(
            count_at(plan, "units", index, stage) * offer.unit_mw * offer.cost_per_mw
            for index, offer in enumerate(equipment.units)
        ),
    }


def investment(study: Study, plan: Plan) -> float:
    return sum(price_standing(study, plan, len(study.stages) - 1).values())


def capital(study: Study, plan: Plan) -> float:
    prices = [price_standing(study, plan, stage) for stage in range(-1, len(study.stages))]
    return sum(
        (after[kind] - before[kind]) * capital_worth(study, kind, stage)
        for stage, (before, after) in enumerate(pairwise(prices))
        for kind in after
    )


def segments(points: list[tuple[float, float]], low: float, high: float) -> list[tuple[float, float]]:
    """Slope and intercept of each piece that outputs in a range lie on. The end pieces run on."""
    kinks = [x for x, _ in points[1:-1]]
    first = sum(kink <= low for kink in kinks)
    last = max(first, sum(kink < high for kink in kinks))
    slopes = [((y1 - y0) / (x1 - x0), x0, y0) for (x0, y0), (x1, y1) in pairwise(points)]
    return [(slope, y - slope * x) for slope, x, y in slopes[first : last + 1]]


def is_convex(study: Study, unit: Unit) -> bool:
    """Whether its price never falls over the outputs that it can have."""
    curve, operation = unit.cost or Curve(), study.operation
    if not curve.piecewise:
        return not curve.polynomial or len(curve.polynomial) < 3 or curve.polynomial[0] >= 0
    shares = [1, *(study.network.profiles or {}).get(unit.profile or "", [])]
    scales = [operation.capacity_scale * stage.capacity_scale for stage in study.stages]
    most = [unit.pmax_mw * scale * share for scale in scales for share in shares]
    low, high = min(unit.pmin_mw, *most), max(most)
    if operation.dispatch != "free" or unit.kind == "wind":
        low = min(low, 0)
    return all(a <= b for (a, _), (b, _) in pairwise(segments(curve.piecewise, low, high)))


def reason_to_refuse(study: Study) -> str | None:
    units = [unit for unit in study.network.units if unit.in_service]
    if study.economics.operating_cost and not all(is_convex(study, unit) for unit in units):
        return "a cost curve is not convex"
    if lacks_redispatch(study):
        return "a fixed dispatch cannot make up for what is lost"
    if study.operation.discount_rate is not None:
        for index, stage in enumerate(study.stages):
            if stage.cost_factor != 1 and not isclose(stage.cost_factor, discount(study, index)):
                return "a cost factor contradicts the discount rate"
    return None
