//! What today's grid already breaks at today's demand, for a study that accepts that.

use super::{Assessor, Observer, Recorder, Violation, ViolationKind};
use crate::analysis::{OperatingPoint, Outage};
use crate::network::{BusId, Grid};
use crate::planning::problem::{Easing, Model, PlannedStage, Purpose, StateKey, tolerance};
use crate::planning::{Refusal, refusal};
use crate::study::{Criteria, Economics, Operation, Physics, Study};
use crate::wording::figure;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// A limit that today's grid breaks, and that a plan therefore need not keep.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct AcceptedViolation {
    /// The contingency, such as "one circuit of 2-6". Null for the intact grid.
    pub contingency: Option<String>,
    /// For the loss of a circuit or a corridor, that corridor's index.
    pub outage: Option<usize>,
    pub kind: AcceptedKind,
    pub bus: Option<BusId>,
    pub corridor: Option<usize>,
    /// What the limit is eased to: MVA in each circuit, degrees, p.u., or MW shed or not delivered.
    pub value: f64,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum AcceptedKind {
    Rating,
    LowAngle,
    HighAngle,
    LowVoltage,
    HighVoltage,
    Shed,
    Surplus,
}

/// Finds the model's existing violations, unless it accepts none or they are known.
pub fn accept(model: &Model) -> Result<(), Refusal> {
    let study = model.study;
    if !study.criteria.accept_existing || model.security.existing.get().is_some() {
        return Ok(());
    }
    let (stages, uncertainty) = (Vec::new(), None);
    let today = Study {
        operation: Operation {
            stages,
            uncertainty,
            demand_scale: 1.0,
            capacity_scale: 1.0,
            ..study.operation.clone()
        },
        criteria: Criteria {
            accept_existing: false,
            voltage_pu: study.criteria.voltage_pu,
            ..study.criteria.security_alone()
        },
        economics: Economics::default(),
        physics: study.physics,
        equipment: crate::study::Equipment { limiters: None, ..study.equipment.clone() },
        network: study.network.clone(),
        ..Study::default()
    };
    let today = Model { purpose: Purpose::Excess, ..Model::new(&today)? };
    let planned = PlannedStage { may_size_reactive: false, ..PlannedStage::new(&today, 0, &[]) };
    let margin = if study.physics == Physics::Ac { tolerance::AC_EASING } else { tolerance::DC_EASING };
    let mut assessor = Assessor::new(&today)?;
    let found = Recorder::observe(Excesses { margin, found: FxHashMap::default() }, |recorder| {
        assessor.check_states(&planned, recorder);
    });
    let sheds_intact =
        found.found.get(&None).is_some_and(|own| own.iter().any(|own| matches!(own, Easing::Shed(..))));
    if sheds_intact && study.economics.operating_cost {
        let message = "Today's grid sheds load even when intact. If that were accepted, the cheapest dispatch would always \
                       shed it to save fuel. Leave out the running cost or the existing violations.";
        return Err(refusal("criteria.accept_existing", message));
    }
    model.security.existing.get_or_init(|| found.found);
    Ok(())
}

/// The furthest values reached over all periods, by outage.
#[derive(Debug, Default)]
struct Excesses {
    margin: f64,
    found: FxHashMap<Option<Outage>, Vec<Easing>>,
}

impl Excesses {
    fn note(&mut self, planned: &PlannedStage, key: StateKey, easing: Easing) {
        let known = self.found.entry(key.outage.map(|own| planned.model.canonical(own))).or_default();
        let (kind, place, value) = parts(easing);
        let is_lower = matches!(kind, AcceptedKind::LowAngle | AcceptedKind::LowVoltage);
        match known.iter_mut().find(|own| (parts(**own).0, parts(**own).1) == (kind, place)) {
            Some(own) if (value < parts(*own).2) == is_lower => *own = easing,
            Some(_) => {}
            None => known.push(easing),
        }
    }
}

impl Observer for Excesses {
    fn state(&mut self, planned: &PlannedStage, key: StateKey, grid: &Grid, point: &OperatingPoint) {
        let (margin, mut found) = (self.margin, Vec::new());
        // What is within rounding of its limit keeps it.
        let passes = |value: f64, limit: f64| value > limit + margin / 10.0;
        for (index, line) in grid.lines.iter().enumerate().filter(|(_, line)| line.is_closed()) {
            let (flow, angle) = (point.flows[index].magnitude(), point.va[line.from] - point.va[line.to]);
            found.extend(passes(flow, line.rating).then_some(Easing::Rating(index, flow + margin)));
            if point.vm[line.from] > 0.0 {
                found
                    .extend(passes(line.angle_min, angle).then_some(Easing::LowAngle(index, angle - margin)));
                found.extend(
                    passes(angle, line.angle_max).then_some(Easing::HighAngle(index, angle + margin)),
                );
            }
        }
        let has_voltages = planned.model.study.physics == Physics::Ac;
        for (index, (node, &vm)) in
            grid.nodes.iter().zip(&point.vm).enumerate().filter(|own| has_voltages && *own.1.1 > 0.0)
        {
            found.extend(passes(node.vmin, vm).then_some(Easing::LowVoltage(index, vm - margin)));
            found.extend(passes(vm, node.vmax).then_some(Easing::HighVoltage(index, vm + margin)));
        }
        for (node, &shed) in planned.unexcused(key, grid, &point.shed).iter().enumerate() {
            found.extend(passes(shed, 0.0).then_some(Easing::Shed(node, shed + margin)));
        }
        found.into_iter().for_each(|easing| self.note(planned, key, easing));
    }

    fn violation(&mut self, planned: &PlannedStage, key: StateKey, violation: &Violation) {
        let bus = violation.bus.filter(|_| violation.kind == ViolationKind::Surplus);
        if let Some(node) = bus.and_then(|bus| planned.grid.node_of(&planned.model.study.network, bus)) {
            self.note(
                planned,
                key,
                Easing::Surplus(node, violation.amount / planned.grid.base_mva + self.margin),
            );
        }
    }
}

fn parts(easing: Easing) -> (AcceptedKind, usize, f64) {
    match easing {
        Easing::Rating(line, value) => (AcceptedKind::Rating, line, value),
        Easing::LowAngle(line, value) => (AcceptedKind::LowAngle, line, value),
        Easing::HighAngle(line, value) => (AcceptedKind::HighAngle, line, value),
        Easing::LowVoltage(node, value) => (AcceptedKind::LowVoltage, node, value),
        Easing::HighVoltage(node, value) => (AcceptedKind::HighVoltage, node, value),
        Easing::Shed(node, value) => (AcceptedKind::Shed, node, value),
        Easing::Surplus(node, value) => (AcceptedKind::Surplus, node, value),
    }
}

/// The model's existing violations in the user's units, the intact grid's first.
pub fn accepted(model: &Model) -> Vec<AcceptedViolation> {
    let mut all: Vec<_> = model.security.existing.get().into_iter().flatten().collect();
    all.sort_by_key(|own| own.0);
    let (grid, names) =
        (model.grid(), if all.is_empty() { Vec::new() } else { model.study.network.corridor_names() });
    let describe = |outage: Option<Outage>, easing: Easing| {
        use AcceptedKind::{HighAngle, HighVoltage, LowAngle, LowVoltage, Rating, Shed, Surplus};
        let (kind, place, value) = parts(easing);
        let corridor = matches!(kind, Rating | LowAngle | HighAngle).then_some(place);
        let bus = corridor.is_none().then(|| grid.nodes[place].bus);
        let element = bus.map_or_else(|| names[place].clone(), |bus| format!("bus {bus}"));
        let (value, verb, unit) = match kind {
            Rating if model.study.physics == Physics::Ac => {
                (value * grid.base_mva, "carries", "MVA a circuit")
            }
            Rating => (value * grid.base_mva, "carries", "MW a circuit"),
            LowAngle | HighAngle => (value.to_degrees(), "spans", "degrees"),
            LowVoltage | HighVoltage => (value, "is at", "p.u."),
            Shed => (value * grid.base_mva, "sheds", "MW"),
            Surplus => (value * grid.base_mva, "cannot deliver", "MW"),
        };
        let contingency = outage.map(|own| model.describe_outage(own));
        let when = contingency.as_ref().map_or("the grid intact".into(), |own| format!("{own} out"));
        let message = format!("Today, with {when}, {element} {verb} {} {unit}.", figure(value));
        let outage = outage.filter(|own| own.listed(grid).is_none()).and_then(|own| own.first_line(grid));
        AcceptedViolation { contingency, outage, kind, bus, corridor, value, message }
    };
    all.into_iter()
        .flat_map(|(&outage, easings)| easings.iter().map(move |&own| (outage, own)))
        .map(|own| describe(own.0, own.1))
        .collect()
}
