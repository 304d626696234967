//! PyPSA's generators, storage and links. Their limits are shares of `p_nom`.

use super::components::Component;
use super::read::{Control, Reader};
use crate::formats::dialect::frame::finite;
use crate::formats::error::Parsed;
use crate::network::{CostCurve, Link, Unit, UnitKind};

impl Reader {
    pub fn read_generator(&mut self, generator: &Component) -> Parsed<()> {
        let (entry, name) = (generator.entry, &generator.name);
        let (mut unit, sign) = self.unit(generator)?;
        let control = match &*entry.text("control").to_lowercase() {
            "" | "pq" => Control::Power,
            "pv" => Control::Voltage,
            "slack" => Control::Slack,
            _ => return Err(entry.error("control", &"must be PQ, PV or Slack")),
        };
        let bus = self.bus(entry, "bus")?;
        self.controls.extend(unit.in_service.then_some((bus, control)));

        let (lows, highs) = (generator.values("p_min_pu", 0.0)?, generator.values("p_max_pu", 1.0)?);
        let size = self.capacity(generator, !highs.varies() && lows.most() <= 0.0)?;
        let has_profile = highs.varies() && highs.least() >= 0.0 && sign > 0.0 && size.is_finite();
        let high = if has_profile {
            highs.most().max(1.0)
        } else {
            generator.tightest("p_max_pu", 1.0, &mut self.notes)?
        };
        // A profile caps Pmin, so a unit that must give all it has is held exactly.
        let is_capped = |hour| lows.at(hour) == lows.most().min(highs.at(hour));
        let mut low = lows.most();
        if has_profile && !(0..highs.0.len()).all(is_capped) || !has_profile && lows.varies() {
            low = lows.least();
            self.notes.warn("A p_min_pu that varies is not modelled, so its least holds throughout", name);
        }
        if entry.flag("committable", false)? {
            low = low.min(0.0);
            self.notes.warn(
                "Unit commitment is not modelled, so a committable unit may run at any output from 0",
                name,
            );
        }
        let [low, high] =
            [low.min(high), high].map(|share| if share == 0.0 { 0.0 } else { share * size * sign });
        (unit.pmin_mw, unit.pmax_mw) = (finite(low.min(high)), finite(low.max(high)));
        unit.cost = Some(self.running_cost(generator)?.rescaled(1.0 / sign));
        if has_profile {
            let profile = format!("unit {name}");
            let most = highs.most().max(1.0);
            self.draft
                .network
                .profiles
                .insert(profile.clone(), highs.0.iter().map(|share| share / most).collect());
            unit.profile = Some(profile);
        }
        if entry.text("carrier").to_lowercase().contains("wind") && low <= 0.0 {
            unit.kind = UnitKind::Wind;
        }
        self.draft.add_unit(unit, entry.place())
    }

    /// A storage unit or a store.
    pub fn read_storage(&mut self, store: &Component) -> Parsed<()> {
        let unit =
            Unit { pmax_mw: Some(0.0), qmin_mvar: Some(0.0), qmax_mvar: Some(0.0), ..self.unit(store)?.0 };
        let sentence = "Stored energy is not modelled, so storage gives its p_set in a power flow and stands idle in \
                        a dispatch";
        self.notes.warn(sentence, &store.name);
        self.draft.add_unit(unit, store.entry.place())
    }

    /// It delivers `efficiency` times what it takes at `bus0`, and holds no voltage.
    pub fn read_link(&mut self, link: &Component) -> Parsed<()> {
        let entry = link.entry;
        if let Some(port) = ["bus2", "bus3", "bus4"].into_iter().find(|port| !entry.text(port).is_empty()) {
            return Err(entry.error(port, &"is a third end of a link, and a link can have only two"));
        }
        let low = link.tightest("p_min_pu", 0.0, &mut self.notes)?;
        let high = link.tightest("p_max_pu", 1.0, &mut self.notes)?;
        let size = self.capacity(link, low <= 0.0)?;
        let [pmin_mw, pmax_mw] =
            [low, high].map(|share| finite(if share == 0.0 { 0.0 } else { share * size }));
        let efficiency = link.steady("efficiency", 1.0, self.peak, &mut self.notes)?;
        let buses = &self.draft.network.buses;
        let (from, to) = (buses[self.bus(entry, "bus0")?].id, buses[self.bus(entry, "bus1")?].id);
        let link = Link {
            from,
            to,
            name: link.name.clone(),
            p_mw: self.set_point(link)?,
            pmin_mw,
            pmax_mw,
            loss_share: 1.0 - efficiency,
            in_service: entry.flag("active", true)?,
            cost: Some(self.running_cost(link)?).filter(|cost| *cost != CostCurve::linear(0.0)),
            qmin_mvar: [Some(0.0); 2],
            qmax_mvar: [Some(0.0); 2],
            v_set_pu: [0.0; 2],
            ..Link::default()
        };
        self.draft.add_link(link, entry.place())
    }

    /// A unit as a power flow sees it at the peak, and the MW that it injects for each of its own.
    fn unit(&mut self, component: &Component) -> Parsed<(Unit, f64)> {
        let entry = component.entry;
        let sign = Some(entry.or("sign", 1.0)?).filter(|sign| sign.is_normal());
        let sign = sign.ok_or_else(|| entry.error("sign", &"must be a number other than 0"))?;
        let p_mw = sign * self.set_point(component)? / self.following();
        let bus = &self.draft.network.buses[self.bus(entry, "bus")?];
        let unit = Unit {
            bus: bus.id,
            name: component.name.clone(),
            p_mw,
            q_mvar: sign * component.values("q_set", 0.0)?.at(self.peak),
            v_set_pu: bus.vm_pu,
            in_service: entry.flag("active", true)?,
            ..Unit::default()
        };
        Ok((unit, sign))
    }

    /// A unit's output follows total demand, which at the peak is this share of the buses' own.
    fn following(&mut self) -> f64 {
        let network = &self.draft.network;
        *self.following.get_or_insert_with(|| network.following(self.peak))
    }

    fn set_point(&mut self, component: &Component) -> Parsed<f64> {
        let values = component.values("p_set", 0.0)?;
        if values.0 != [0.0] {
            let sentence = "A p_set is the output in a power flow. A dispatch may move it, though PyPSA's optimiser \
                            does not";
            self.notes.assume(sentence, &component.name);
        }
        Ok(values.at(self.peak))
    }

    /// `p_nom`. Capacity that costs nothing is all there, if more of it `only_helps`.
    fn capacity(&mut self, component: &Component, only_helps: bool) -> Parsed<f64> {
        let (entry, size) = (component.entry, component.entry.or("p_nom", 0.0)?);
        if !entry.flag("p_nom_extendable", false)? {
            return Ok(size);
        }
        if only_helps && self.capital_cost(entry)? == 0.0 {
            return entry.or("p_nom_max", f64::INFINITY);
        }
        let sentence = "Only branches are extended. These keep their p_nom_opt, or else their p_nom";
        self.notes.warn(sentence, &component.name);
        Ok(entry.optional("p_nom_opt")?.unwrap_or(size).max(entry.or("p_nom_min", 0.0)?))
    }

    fn running_cost(&mut self, component: &Component) -> Parsed<CostCurve> {
        let price = component.steady("marginal_cost", 0.0, self.peak, &mut self.notes)?;
        Ok(match component.steady("marginal_cost_quadratic", 0.0, self.peak, &mut self.notes)? {
            0.0 => CostCurve::linear(price),
            square => CostCurve::Polynomial(vec![square, price, 0.0]),
        })
    }
}
