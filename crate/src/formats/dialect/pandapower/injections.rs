//! What pandapower puts on a bus, and what it costs to run.

use super::read::{Element, Reader};
use super::transformers::step_of;
use crate::formats::dialect::frame::{Bundle, Entry};
use crate::formats::error::Parsed;
use crate::network::{BusKind, Corridor, CostCurve, Link, Unit};
use rustc_hash::FxHashMap;
use serde_json::Value;

/// A limit of this size is pandapower's way to write none.
const UNLIMITED: f64 = 1e9;

/// By an element's table and index: its cost by active power, and by reactive power.
pub struct Costs(FxHashMap<(String, u32), [Option<CostCurve>; 2]>);

impl Costs {
    pub fn read(bundle: &mut Bundle) -> Parsed<Self> {
        let mut costs = FxHashMap::<_, [Option<CostCurve>; 2]>::default();
        for entry in bundle.take("poly_cost", "et")?.rows() {
            let curve =
                |keys: [&str; 3]| keys.iter().map(|key| entry.or(key, 0.0)).collect::<Parsed<Vec<f64>>>();
            let active = curve(["cp2_eur_per_mw2", "cp1_eur_per_mw", "cp0_eur"])?;
            let reactive = curve(["cq2_eur_per_mvar2", "cq1_eur_per_mvar", "cq0_eur"])?;
            let curves = [Some(active), Some(reactive).filter(|terms| *terms != [0.0; 3])];
            costs.insert(
                (entry.text("et"), entry.whole("element")?),
                curves.map(|own| own.map(CostCurve::Polynomial)),
            );
        }
        for entry in bundle.take("pwl_cost", "et")?.rows() {
            let curve = piecewise(&entry.text("points"));
            let curve = curve
                .ok_or_else(|| entry.error("points", &"must be ranges that join, each with its price"))?;
            let curves = costs.entry((entry.text("et"), entry.whole("element")?)).or_default();
            curves[usize::from(entry.text("power_type") == "q")] = Some(curve);
        }
        Ok(Self(costs))
    }

    fn of(&self, element: &Element) -> [Option<CostCurve>; 2] {
        self.0.get(&(element.table.into(), element.index)).cloned().unwrap_or_default()
    }
}

/// From `[[low, high, price], ...]`. The first price holds from no output.
fn piecewise(text: &str) -> Option<CostCurve> {
    let ranges: Value = serde_json::from_str(&text.replace('(', "[").replace(')', "]")).ok()?;
    let mut points: Vec<[f64; 2]> = Vec::new();
    for range in ranges.as_array()? {
        let [low, high, price] = [range[0].as_f64()?, range[1].as_f64()?, range[2].as_f64()?];
        if points.is_empty() {
            points.push([low, low * price]);
        }
        let [_, cost] = *points.last().filter(|last| last[0] == low)?;
        points.extend((high != low).then_some([high, cost + (high - low) * price]));
    }
    Some(CostCurve::Piecewise(points))
}

fn limit(entry: Entry, key: &str) -> Parsed<Option<f64>> {
    Ok(entry.optional(key)?.filter(|limit| limit.abs() < UNLIMITED))
}

impl Reader {
    /// A unit with the element's limits and costs. `sign` is -1 for an element that counts what it draws.
    fn unit(&mut self, element: &Element, sign: f64) -> Parsed<(usize, Unit)> {
        let (entry, bus) = (element.entry, self.bus(element.entry, "bus")?);
        let range = |low, high| -> Parsed<_> {
            let [low, high] = [limit(entry, low)?, limit(entry, high)?].map(|own| own.map(|own| sign * own));
            Ok(if sign > 0.0 { (low, high) } else { (high, low) })
        };
        let ((pmin_mw, pmax_mw), (qmin_mvar, qmax_mvar)) =
            (range("min_p_mw", "max_p_mw")?, range("min_q_mvar", "max_q_mvar")?);
        if entry.flag("reactive_capability_curve", false)? {
            self.notes.warn(
                "Reactive capability curves are not modelled, so the plain limits hold",
                &element.label(),
            );
        }
        let [cost, reactive_cost] = self.costs.of(element).map(|cost| cost.map(|cost| cost.rescaled(sign)));
        let scale = sign * entry.or("scaling", 1.0)?;
        let unit = Unit {
            bus: self.draft.network.buses[bus].id,
            name: element.name(),
            p_mw: if element.table == "ext_grid" { 0.0 } else { scale * entry.required("p_mw")? },
            q_mvar: scale * entry.or("q_mvar", 0.0)?,
            pmin_mw,
            pmax_mw,
            qmin_mvar,
            qmax_mvar,
            base_mva: entry.optional("sn_mva")?,
            in_service: element.in_service,
            cost,
            reactive_cost,
            ..Unit::default()
        };
        Ok((bus, unit))
    }

    /// Adds a unit that holds its bus's voltage. If it is not `controllable`, it does so in a dispatch too.
    fn add_holding(
        &mut self,
        element: &Element,
        bus: usize,
        unit: Unit,
        kind: BusKind,
        is_free: bool,
    ) -> Parsed<()> {
        let (bus, v_set_pu) =
            (&mut self.draft.network.buses[bus], element.entry.positive("vm_pu", Some(1.0))?);
        if element.in_service && bus.kind != BusKind::Isolated {
            if bus.kind == BusKind::Load {
                bus.vm_pu = v_set_pu;
            } else if bus.vm_pu != v_set_pu {
                self.notes.warn("A second voltage set point at a bus is not used", &element.label());
            }
            bus.kind = bus.kind.max(kind);
            if !is_free {
                (bus.vmin_pu, bus.vmax_pu) = (bus.vm_pu, bus.vm_pu);
            }
        }
        self.draft.add_unit(Unit { v_set_pu, ..unit }, element.entry.place())
    }

    /// Every unit at a bus whose voltage is held takes that set point.
    pub fn share_set_points(&mut self) {
        let network = &mut self.draft.network;
        let held = network.buses.iter().filter(|bus| bus.kind >= BusKind::Voltage);
        let held: FxHashMap<_, _> = held.map(|bus| (bus.id, bus.vm_pu)).collect();
        for unit in network.units.iter_mut().filter(|unit| unit.in_service) {
            unit.v_set_pu = held.get(&unit.bus).copied().unwrap_or(unit.v_set_pu);
        }
    }

    pub fn read_external_grid(&mut self, grid: &Element) -> Parsed<()> {
        let (entry, (bus, mut unit)) = (grid.entry, self.unit(grid, 1.0)?);
        if grid.in_service {
            self.draft.network.buses[bus].va_deg = entry.or("va_degree", 0.0)?;
        }
        if let Some(power) = entry.optional("s_sc_max_mva")?.filter(|&power| power > 0.0) {
            (unit.base_mva, unit.subtransient_pu) = (Some(power), Some(1.0));
        }
        self.add_holding(grid, bus, unit, BusKind::Slack, entry.flag("controllable", false)?)
    }

    pub fn read_generator(&mut self, generator: &Element) -> Parsed<()> {
        let (entry, (bus, mut unit)) = (generator.entry, self.unit(generator, 1.0)?);
        let (is_slack, is_free) = (entry.flag("slack", false)?, entry.flag("controllable", true)?);
        if !is_free && !is_slack {
            (unit.pmin_mw, unit.pmax_mw) = (Some(unit.p_mw), Some(unit.p_mw));
        } else if unit.pmin_mw.is_none() || unit.pmax_mw.is_none() {
            unit.pmin_mw = unit.pmin_mw.or(Some(unit.p_mw.min(0.0)));
            self.notes.assume(
                "A generator without limits may make any output from 0 in a dispatch",
                &generator.label(),
            );
        }
        unit.subtransient_pu = entry.optional("xdss_pu")?.filter(|&x| x > 0.0);
        let own = &mut self.draft.network.buses[bus];
        if generator.in_service {
            own.vmin_pu = own.vmin_pu.max(entry.optional("min_vm_pu")?.unwrap_or(0.0));
            own.vmax_pu = own.vmax_pu.min(entry.or("max_vm_pu", f64::INFINITY)?);
        }
        self.add_holding(
            generator,
            bus,
            unit,
            if is_slack { BusKind::Slack } else { BusKind::Voltage },
            is_free,
        )
    }

    /// A static generator, a load or storage. Unless it is `controllable`, a dispatch leaves it as it is.
    pub fn read_injection(&mut self, element: &Element) -> Parsed<()> {
        let (entry, is_generator) = (element.entry, element.table == "sgen");
        let (bus, mut unit) = self.unit(element, if is_generator { 1.0 } else { -1.0 })?;
        for key in ["z", "i", "z_p", "i_p", "z_q", "i_q"].map(|part| format!("const_{part}_percent")) {
            if entry.or(&key, 0.0)? != 0.0 && element.in_service {
                let sentence = "Demand that depends on voltage is not modelled, so it is constant power";
                self.notes.warn(sentence, &element.label());
                break;
            }
        }
        if entry.flag("controllable", false)? {
            if element.table == "storage" {
                self.notes.assume(
                    "As in pandapower, a dispatch takes no account of stored energy",
                    &element.label(),
                );
            }
        } else if is_generator {
            [unit.pmin_mw, unit.pmax_mw] = [Some(unit.p_mw); 2];
            [unit.qmin_mvar, unit.qmax_mvar] = [Some(unit.q_mvar); 2];
            unit.cost = None;
        } else {
            self.add_demand(element, bus, [-unit.p_mw, -unit.q_mvar]);
            return Ok(());
        }
        self.draft.add_unit(unit, entry.place())
    }

    fn add_demand(&mut self, element: &Element, bus: usize, [p, q]: [f64; 2]) {
        let bus = &mut self.draft.network.buses[bus];
        if element.in_service {
            (bus.pd_mw, bus.qd_mvar) = (bus.pd_mw + p, bus.qd_mvar + q);
        }
    }

    /// Adds a shunt that draws this power at 1 p.u.
    fn add_shunt(&mut self, element: &Element, bus: usize, [p, q]: [f64; 2]) {
        let bus = &mut self.draft.network.buses[bus];
        if element.in_service {
            (bus.gs_mw, bus.bs_mvar) = (bus.gs_mw + p, bus.bs_mvar - q);
        }
    }

    pub fn read_motor(&mut self, motor: &Element) -> Parsed<()> {
        let entry = motor.entry;
        let shaft =
            entry.required("pn_mech_mw")? * entry.or("loading_percent", 100.0)? * entry.or("scaling", 1.0)?;
        let p = shaft / entry.positive("efficiency_percent", Some(100.0))?;
        let q = p.abs() * entry.positive("cos_phi", None)?.acos().tan();
        self.add_demand(motor, self.bus(entry, "bus")?, [p, q]);
        Ok(())
    }

    /// An unbalanced load or generator counts as the sum of its phases.
    pub fn read_phases(&mut self, element: &Element) -> Parsed<()> {
        let (entry, mut sum) = (element.entry, [0.0; 2]);
        let scale = entry.or("scaling", 1.0)? * if element.table == "asymmetric_load" { 1.0 } else { -1.0 };
        for phase in ["a", "b", "c"] {
            sum[0] += scale * entry.or(&format!("p_{phase}_mw"), 0.0)?;
            sum[1] += scale * entry.or(&format!("q_{phase}_mvar"), 0.0)?;
        }
        self.notes.assume("The three phases are taken together, as if balanced", &element.label());
        self.add_demand(element, self.bus(entry, "bus")?, sum);
        Ok(())
    }

    pub fn read_shunt(&mut self, shunt: &Element) -> Parsed<()> {
        let (entry, bus) = (shunt.entry, self.bus(shunt.entry, "bus")?);
        let (kv, position) = (self.draft.network.buses[bus].base_kv, entry.or("step", 1.0)?);
        let (own, steps) = match entry.flag("step_dependency_table", false)? {
            true => (step_of(&self.shunt_steps, entry, position)?, 1.0),
            false => (entry, position),
        };
        let scale = steps * (kv / entry.positive("vn_kv", Some(kv))?).powi(2);
        let power = [scale * own.or("p_mw", 0.0)?, scale * own.required("q_mvar")?];
        self.add_shunt(shunt, bus, power);
        Ok(())
    }

    /// A load and a shunt. An extended ward also has a voltage source behind an impedance.
    pub fn read_ward(&mut self, ward: &Element) -> Parsed<()> {
        let (entry, bus) = (ward.entry, self.bus(ward.entry, "bus")?);
        self.add_demand(ward, bus, [entry.required("ps_mw")?, entry.required("qs_mvar")?]);
        self.add_shunt(ward, bus, [entry.required("pz_mw")?, entry.required("qz_mvar")?]);
        if ward.table == "ward" {
            return Ok(());
        }
        let inner = self.add_inner_bus(ward, bus, "source")?;
        let network = &self.draft.network;
        let (ohms, source) = (network.buses[bus].base_kv.powi(2) / network.base_mva, network.buses[inner].id);
        let branch = Corridor {
            from: network.buses[bus].id,
            to: source,
            r_pu: entry.required("r_ohm")? / ohms,
            x_pu: entry.required("x_ohm")? / ohms,
            in_service: ward.in_service,
            // It stands for a whole grid, and is no circuit that can be lost.
            breaker: true,
            ..Corridor::default()
        };
        self.draft.add_branch(branch, entry.place())?;
        let unit = Unit {
            bus: source,
            name: ward.name(),
            pmax_mw: Some(0.0),
            in_service: ward.in_service,
            ..Unit::default()
        };
        self.add_holding(ward, inner, unit, BusKind::Voltage, false)
    }

    /// It runs one way, which the sign of its power gives.
    pub fn read_dc_line(&mut self, line: &Element) -> Parsed<()> {
        let (entry, power) = (line.entry, line.entry.required("p_mw")?);
        let is_reversed = power < 0.0 || power == 0.0 && entry.or("loss_mw", 0.0)? != 0.0;
        let mut link = Link {
            name: line.name(),
            p_mw: power.abs(),
            pmin_mw: Some(0.0),
            pmax_mw: limit(entry, "max_p_mw")?,
            loss_mw: entry.or("loss_mw", 0.0)?,
            loss_share: entry.or("loss_percent", 0.0)? / 100.0,
            in_service: line.in_service,
            cost: self.costs.of(line)[0]
                .take()
                .map(|cost| cost.rescaled(if is_reversed { -1.0 } else { 1.0 })),
            ..Link::default()
        };
        for (end, side) in if is_reversed { ["to", "from"] } else { ["from", "to"] }.into_iter().enumerate() {
            let at = self.bus(entry, &format!("{side}_bus"))?;
            let bus = &mut self.draft.network.buses[at];
            *[&mut link.from, &mut link.to][end] = bus.id;
            link.v_set_pu[end] = entry.positive(&format!("vm_{side}_pu"), Some(1.0))?;
            link.qmin_mvar[end] = limit(entry, &format!("min_q_{side}_mvar"))?;
            link.qmax_mvar[end] = limit(entry, &format!("max_q_{side}_mvar"))?;
            if line.in_service && bus.kind == BusKind::Load {
                (bus.kind, bus.vm_pu) = (BusKind::Voltage, link.v_set_pu[end]);
            }
        }
        self.draft.add_link(link, entry.place())
    }
}
