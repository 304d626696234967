"""The rules of security that hold in a study: each key of its criteria, or else its preset."""

from dataclasses import dataclass
from math import inf

from study import Corridor, Study


@dataclass
class Rules:
    security: str
    kinds: list[str]
    """Of the elements that are each lost in turn."""
    emergency_rating: float | str
    redispatch: float | None
    allows_radial_loss: bool

    def rating_after(self, corridor: Corridor) -> float:
        normal = corridor.rating_mva or inf
        if isinstance(self.emergency_rating, str):
            return {"B": corridor.rating_b_mva, "C": corridor.rating_c_mva}[self.emergency_rating] or normal
        return normal * self.emergency_rating / 100


def rules_of(study: Study) -> Rules:
    own = study.criteria
    if own.rules == "utility":
        preset = Rules("circuit", ["units", "links"], "B", 10, allows_radial_loss=True)
    else:
        preset = Rules("none", [], 100, None, allows_radial_loss=False)
    return Rules(
        preset.security if own.security == "none" else own.security,
        preset.kinds if own.contingencies is None else own.contingencies,
        preset.emergency_rating if own.emergency_rating is None else own.emergency_rating,
        preset.redispatch if own.redispatch is None else own.redispatch,
        preset.allows_radial_loss if own.radial_loss is None else own.radial_loss == "allow",
    )
