//! Between a plan in the user's terms and a choice with its sizes.

use crate::network::{BusId, Grid};
use crate::planning::problem::{Choice, Item, Model, PlannedStage, Sizes};
use crate::planning::{Refusal, refusal};
use crate::study::{NewCircuits, NewCompensation, NewLimiter, NewReactive, NewStorage, NewUnits, Plan};

impl Model<'_> {
    /// Describes a choice. `sizes` holds what stands in each stage, and may stop early.
    pub fn plan_of(&self, choice: &[u8], sizes: &[Sizes]) -> Plan {
        let mut plan = Plan::default();
        let none = Sizes::default();
        let mut before = (vec![0; self.space.items.len()], &none);
        for stage in 0..self.space.stages {
            let now = (self.space.standing(choice, stage), sizes.get(stage).unwrap_or(before.1));
            for index in (0..self.space.items.len()).filter(|&index| now.0[index] > 0) {
                self.describe_item(
                    index,
                    stage,
                    [(before.0[index], before.1), (now.0[index], now.1)],
                    &mut plan,
                );
            }
            for (node, q) in growth(&before.1.reactive, &now.1.reactive) {
                let (bus, mvar) = (self.grid().nodes[node].bus, q * self.grid().base_mva);
                plan.reactive.push(NewReactive { bus, mvar, stage });
            }
            for (line, z_pu) in growth(&before.1.limiters, &now.1.limiters) {
                let corridor = &self.study.network.corridors[line];
                plan.limiters.push(NewLimiter {
                    from: corridor.from,
                    to: corridor.to,
                    z_pu,
                    corridor: Some(line),
                    stage,
                });
            }
            before = now;
        }
        plan
    }

    fn describe_item(&self, index: usize, stage: usize, [before, now]: [(u8, &Sizes); 2], plan: &mut Plan) {
        let (equipment, corridors) = (&self.study.equipment, &self.study.network.corridors);
        let count = u32::from(now.0 - before.0);
        match self.space.items[index] {
            Item::Storage { node } => {
                let [was, is] = [before, now].map(|(units, sizes)| self.storage_size(node, units, sizes));
                if count > 0 || is != was {
                    let (bus, power_mw, energy_mwh) =
                        (self.grid().nodes[node].bus, is[0] - was[0], is[1] - was[1]);
                    plan.storage.push(NewStorage { bus, count, power_mw, energy_mwh, stage });
                }
            }
            _ if count == 0 => {}
            Item::Circuit { line } => {
                let (from, to) = (corridors[line].from, corridors[line].to);
                plan.circuits.push(NewCircuits { from, to, count, corridor: Some(line), stage });
            }
            Item::Compensation { line } => {
                let (from, to) = (corridors[line].from, corridors[line].to);
                let reactance_share = equipment.compensation[usize::from(now.0) - 1].reactance_share;
                plan.compensation.push(NewCompensation {
                    from,
                    to,
                    reactance_share,
                    corridor: Some(line),
                    stage,
                });
            }
            Item::Unit { offer, .. } => {
                let offer = &equipment.units[offer];
                let power_mw = f64::from(count) * offer.unit_mw;
                plan.units.push(NewUnits { bus: offer.bus, kind: offer.kind, count, power_mw, stage });
            }
        }
    }

    /// Reads a plan: its choice, and by stage the sizes it says stand. Refuses what the study does not offer.
    pub fn choice_of(&self, plan: &Plan) -> Result<(Choice, Vec<Sizes>), Refusal> {
        let mut reader = Reader { model: self, choice: self.space.empty() };
        plan.circuits.iter().try_for_each(|circuits| reader.circuits(circuits))?;
        plan.compensation.iter().try_for_each(|compensation| reader.compensation(compensation))?;
        plan.storage.iter().try_for_each(|storage| reader.storage(storage))?;
        plan.units.iter().try_for_each(|units| reader.units(units))?;
        let mut sizes = vec![Sizes::default(); self.space.stages];
        plan.reactive.iter().try_for_each(|source| reader.reactive(source, &mut sizes))?;
        plan.limiters.iter().try_for_each(|limiter| reader.limiter(limiter, &mut sizes))?;
        Ok((reader.choice, sizes))
    }

    /// The last stage with a plan built on it, and the plan's sizes installed.
    pub fn situation_of(&self, plan: &Plan) -> Result<PlannedStage<'_>, Refusal> {
        let (choice, mut sizes) = self.choice_of(plan)?;
        let stage = self.space.stages - 1;
        let planned = PlannedStage::new(self, stage, &self.space.standing(&choice, stage));
        Ok(PlannedStage { installed: sizes.swap_remove(stage), ..planned })
    }

    /// The intact grid at its last stage's peak with a plan built on it. Reactive sources offset demand.
    pub fn grid_with(&self, plan: &Plan) -> Result<Grid, Refusal> {
        let planned = self.situation_of(plan)?;
        let mut grid = planned.state(planned.peak());
        planned.installed.reactive.iter().for_each(|&(node, q)| grid.nodes[node].qd -= q);
        Ok(grid)
    }

    /// The nodes that may have a reactive source.
    pub fn reactive_nodes(&self) -> Vec<usize> {
        let Some(offer) = &self.study.equipment.reactive else { return Vec::new() };
        let grid = self.grid();
        let mut offered = vec![offer.buses.is_none(); grid.nodes.len()];
        match &offer.buses {
            Some(buses) => {
                buses
                    .iter()
                    .filter_map(|&bus| grid.node_of(&self.study.network, bus))
                    .for_each(|node| offered[node] = true);
            }
            None => grid.generators.iter().for_each(|generator| offered[generator.node] = false),
        }
        (0..offered.len()).filter(|&node| offered[node]).collect()
    }
}

/// What `now` has beyond `before`.
fn growth<'a>(
    before: &'a [(usize, f64)],
    now: &'a [(usize, f64)],
) -> impl Iterator<Item = (usize, f64)> + 'a {
    let was = |at: usize| before.iter().find(|size| size.0 == at).map_or(0.0, |size| size.1);
    now.iter().map(move |&(at, size)| (at, size - was(at))).filter(|&(_, added)| added > 0.0)
}

/// Adds to a size, and returns what then stands.
fn grow(sizes: &mut Vec<(usize, f64)>, at: usize, added: f64) -> f64 {
    let index = sizes.iter().position(|size| size.0 == at).unwrap_or_else(|| {
        sizes.push((at, 0.0));
        sizes.len() - 1
    });
    sizes[index].1 += added;
    sizes[index].1
}

fn require(holds: bool, message: impl FnOnce() -> String) -> Result<(), Refusal> {
    if holds { Ok(()) } else { Err(refusal("plan", message())) }
}

struct Reader<'m> {
    model: &'m Model<'m>,
    choice: Choice,
}

impl Reader<'_> {
    fn circuits(
        &mut self,
        &NewCircuits { from, to, count, corridor, stage }: &NewCircuits,
    ) -> Result<(), Refusal> {
        let mut left = count;
        for line in self.lines(from, to, corridor)? {
            left -= self.add(Item::Circuit { line }, stage, left)?;
        }
        require(left == 0, || {
            format!("Corridor {from}-{to} has room for {} new circuits, not {count}.", count - left)
        })
    }

    fn compensation(&mut self, new: &NewCompensation) -> Result<(), Refusal> {
        let (space, types) = (&self.model.space, &self.model.study.equipment.compensation);
        self.stage(new.stage)?;
        let kind = types.iter().position(|kind| (kind.reactance_share - new.reactance_share).abs() < 1e-9);
        let lines = self.lines(new.from, new.to, new.corridor)?;
        let standing = space.standing(&self.choice, space.stages - 1);
        let mut items = lines.into_iter().filter_map(|line| space.position(Item::Compensation { line }));
        let (Some(kind), Some(item)) = (kind, items.find(|&item| standing[item] == 0)) else {
            let percent = new.reactance_share * 100.0;
            let message =
                format!("The study does not offer {percent:.0}% compensation on {}-{}.", new.from, new.to);
            return Err(refusal("plan", message));
        };
        self.choice[new.stage * space.items.len() + item] = kind as u8 + 1;
        Ok(())
    }

    fn storage(&mut self, &NewStorage { bus, count, stage, .. }: &NewStorage) -> Result<(), Refusal> {
        let added = self.add(Item::Storage { node: self.node(bus)? }, stage, count)?;
        require(added == count, || {
            format!("The study offers {added} storage units at bus {bus}, not {count}.")
        })
    }

    fn units(&mut self, &NewUnits { bus, kind, count, stage, .. }: &NewUnits) -> Result<(), Refusal> {
        let node = self.node(bus)?;
        let offer =
            self.model.study.equipment.units.iter().position(|offer| (offer.bus, offer.kind) == (bus, kind));
        let added = offer.map_or(Ok(0), |offer| self.add(Item::Unit { offer, node }, stage, count))?;
        require(added == count, || format!("The study offers {added} such units at bus {bus}, not {count}."))
    }

    fn reactive(
        &self,
        &NewReactive { bus, mvar, stage }: &NewReactive,
        sizes: &mut [Sizes],
    ) -> Result<(), Refusal> {
        let (node, base) = (self.node(bus)?, self.model.grid().base_mva);
        let offered = self.model.reactive_nodes().contains(&node);
        require(offered, || format!("The study offers no reactive source at bus {bus}."))?;
        let most = self.model.study.equipment.reactive.as_ref().map_or(0.0, |offer| offer.max_mvar);
        sizes[self.stage(stage)?..].iter_mut().try_for_each(|sizes| {
            let within = mvar > 0.0 && grow(&mut sizes.reactive, node, mvar / base) * base <= most + 1e-6;
            require(within, || {
                format!("The reactive source at bus {bus} must be above 0 and at most {most} MVAr.")
            })
        })
    }

    fn limiter(&self, new: &NewLimiter, sizes: &mut [Sizes]) -> Result<(), Refusal> {
        let (line, name) =
            (self.lines(new.from, new.to, new.corridor)?[0], format!("{}-{}", new.from, new.to));
        let offer = self.model.study.equipment.limiters.as_ref();
        require(offer.is_some(), || format!("The study offers no limiter on {name}."))?;
        let most = offer.map_or(0.0, |offer| offer.max_pu);
        sizes[self.stage(new.stage)?..].iter_mut().try_for_each(|sizes| {
            let within = new.z_pu > 0.0 && grow(&mut sizes.limiters, line, new.z_pu) <= most + 1e-9;
            require(within, || format!("The limiter on {name} must be above 0 and at most {most} p.u."))
        })
    }

    /// Adds as many of `wanted` as there is room for, and says how many that was.
    fn add(&mut self, item: Item, stage: usize, wanted: u32) -> Result<u32, Refusal> {
        let space = &self.model.space;
        self.stage(stage)?;
        let Some(index) = space.position(item) else { return Ok(0) };
        let standing: u8 = self.choice.iter().skip(index).step_by(space.items.len()).sum();
        let added = wanted.min((space.most[index] - standing).into());
        self.choice[stage * space.items.len() + index] += added as u8;
        Ok(added)
    }

    fn lines(&self, from: BusId, to: BusId, only: Option<usize>) -> Result<Vec<usize>, Refusal> {
        self.node(from)?;
        self.node(to)?;
        let corridors = self.model.study.network.corridors.iter().enumerate();
        let named = corridors
            .filter(|&(line, corridor)| corridor.joins(from, to) && only.is_none_or(|only| only == line));
        let lines: Vec<usize> = named.map(|(line, _)| line).collect();
        require(!lines.is_empty(), || format!("There is no corridor {from}-{to}.")).map(|()| lines)
    }

    fn node(&self, bus: BusId) -> Result<usize, Refusal> {
        let node = self.model.grid().node_of(&self.model.study.network, bus);
        node.ok_or_else(|| refusal("plan", format!("There is no bus {bus} in service.")))
    }

    fn stage(&self, stage: usize) -> Result<usize, Refusal> {
        let stages = self.model.space.stages;
        require(stage < stages, || {
            format!("The plan builds in stage {}, but the study has {stages}.", stage + 1)
        })?;
        Ok(stage)
    }
}
