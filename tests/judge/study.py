"""The part of a study file that DC planning reads, with the schema's names and defaults."""

from dataclasses import asdict, dataclass, field
from typing import Any

Json = dict[str, Any]

HOURS_A_YEAR = 8760


@dataclass
class Curve:
    """Dollars an hour by MW: coefficients with the highest power first, or else points."""

    polynomial: list[float] | None = None
    piecewise: list[tuple[float, float]] | None = None


@dataclass
class Bus:
    id: int
    kind: str = "load"
    pd_mw: float = 0
    gs_mw: float = 0
    profile: str | None = None


@dataclass
class Corridor:
    from_: int
    to: int
    x_pu: float
    rating_mva: float | None = None
    existing: int = 1
    max_new: int = 0
    cost: float = 0
    r_pu: float = 0
    tap: float = 1
    shift_deg: float = 0
    angle_min_deg: float | None = None
    angle_max_deg: float | None = None
    in_service: bool = True
    outages_per_year: float | None = None
    outage_hours: float | None = None
    rating_b_mva: float | None = None
    rating_c_mva: float | None = None
    breaker: bool | None = None
    transformer: int | None = None


@dataclass
class Unit:
    bus: int
    pmax_mw: float
    pmin_mw: float = 0
    p_mw: float = 0
    kind: str = "thermal"
    cost: Curve | None = None
    in_service: bool = True
    profile: str | None = None


@dataclass
class Link:
    from_: int
    to: int
    pmax_mw: float
    pmin_mw: float = 0
    p_mw: float = 0
    loss_mw: float = 0
    loss_share: float = 0
    cost: Curve | None = None


@dataclass
class Network:
    buses: list[Bus]
    corridors: list[Corridor]
    units: list[Unit]
    links: list[Link] = field(default_factory=list)
    base_mva: float = 100
    dollars_per_cost_unit: float = 1
    profiles: dict[str, list[float]] | None = None
    profile_weights: list[float] | None = None


@dataclass
class CompensationType:
    reactance_share: float
    cost_share: float


@dataclass
class StorageOffer:
    buses: list[int]
    unit_mw: float
    unit_mwh: float
    max_sites: int | None = None
    max_units: int = 1
    reserve_mwh: float = 0
    trimmed: bool = False
    cost_per_unit: float = 0
    cost_per_mw: float = 0
    cost_per_mwh: float = 0
    charge_efficiency: float = 1
    discharge_efficiency: float = 1
    dollars_per_mwh: float = 0


@dataclass
class UnitOffer:
    bus: int
    unit_mw: float
    cost_per_mw: float
    kind: str = "thermal"
    max_units: int = 1
    dollars_per_mwh: float = 0


@dataclass
class Equipment:
    compensation: list[CompensationType] = field(default_factory=list)
    storage: StorageOffer | None = None
    units: list[UnitOffer] = field(default_factory=list)


@dataclass
class Period:
    hours: float = 24
    load: float = 1
    wind: float = 1


@dataclass
class Day:
    days_per_year: float
    periods: list[Period]
    name: str = ""


@dataclass
class Stage:
    year: float = 0
    years: float = 1
    cost_factor: float = 1
    demand_scale: float = 1
    capacity_scale: float = 1


@dataclass
class Scenario:
    probability: float
    demand: list[float]


@dataclass
class Uncertainty:
    given: list[Scenario]
    fresh_paths: int = 0


@dataclass
class Operation:
    dispatch: str = "free"
    demand_scale: float = 1
    capacity_scale: float = 1
    days: list[Day] = field(default_factory=list)
    stages: list[Stage] = field(default_factory=list)
    discount_rate: float | None = None
    uncertainty: Uncertainty | None = None
    loss_segments: int = 10


@dataclass
class NamedContingency:
    name: str
    elements: list[str]


@dataclass
class Criteria:
    security: str = "none"
    budget: float | None = None
    rules: str | None = None
    contingencies: list[str] | None = None
    contingency_list: list[NamedContingency] | None = None
    emergency_rating: float | str | None = None
    redispatch: float | None = None
    radial_loss: str | None = None
    accept_existing: bool | None = None


@dataclass
class Annuities:
    rate: float
    circuit_years: float = 30
    compensation_years: float = 30
    storage_years: float = 15
    unit_years: float = 25


@dataclass
class Economics:
    annualise: Annuities | None = None
    operating_cost: bool = False
    shedding_dollars_per_mwh: float | None = None


@dataclass
class Study:
    network: Network
    physics: str = "dc"
    equipment: Equipment = field(default_factory=Equipment)
    operation: Operation = field(default_factory=Operation)
    criteria: Criteria = field(default_factory=Criteria)
    economics: Economics = field(default_factory=Economics)

    @property
    def stages(self) -> list[Stage]:
        return self.operation.stages or [Stage()]

    @property
    def days(self) -> list[Day]:
        """The hours of profiles are the periods of one day."""
        if weights := self.network.profile_weights:
            return [Day(1, [Period(hours) for hours in weights])]
        if profiles := self.network.profiles:
            hours = len(next(iter(profiles.values())))
            return [Day(HOURS_A_YEAR / hours, [Period(1)] * hours)]
        return self.operation.days or [Day(365, [Period()])]

    @property
    def scenarios(self) -> list[Scenario]:
        uncertainty = self.operation.uncertainty
        return uncertainty.given if uncertainty else [Scenario(1, [1] * len(self.stages))]

    def file(self) -> Json:
        def present(fields: list[tuple[str, Any]]) -> Json:
            return {name.rstrip("_"): value for name, value in fields if value is not None}

        return {"format": "gridwright-study", "version": 1, **asdict(self, dict_factory=present)}
