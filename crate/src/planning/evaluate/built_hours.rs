//! A built network that keeps its profiles, for export to formats that can hold them.

use crate::network::{Network, Unit};
use crate::planning::Refusal;
use crate::planning::evaluate::CheckResult;
use crate::planning::problem::Model;
use crate::study::Plan;

impl Model<'_> {
    /// As `built_network`, but with the demand and the limits that the profiles multiply in place of the peak's.
    pub(crate) fn built_network_with_profiles(
        &self,
        plan: &Plan,
        check: Option<&CheckResult>,
    ) -> Result<(Network, Vec<String>), Refusal> {
        let (own, (mut network, mut notes)) = (&self.study.network, self.built_network(plan, check)?);
        if own.profiles.is_empty() {
            return Ok((network, notes));
        }
        let planned = self.situation_of(plan)?;
        let (grid, base) = (&planned.grid, own.base_mva);
        (network.profiles, network.profile_weights) = (own.profiles.clone(), own.profile_weights.clone());
        for ((bus, was), node) in network.buses.iter_mut().zip(&own.buses).zip(&grid.node_of_bus) {
            bus.profile.clone_from(&was.profile);
            if let Some(node) = node.map(|node| grid.nodes[node]) {
                (bus.pd_mw, bus.qd_mvar) = (node.pd * base, node.qd * base);
            }
        }
        network
            .units
            .iter_mut()
            .zip(&own.units)
            .for_each(|(unit, was)| unit.profile.clone_from(&was.profile));
        for generator in &grid.generators {
            if let Some(unit) =
                generator.unit.map(|unit| &mut network.units[unit]).filter(|own| own.profile.is_some())
            {
                unit.pmin_mw = unit.pmin_mw.map(|_| generator.pmin * base);
                unit.pmax_mw = Some(generator.pmax * base);
            }
        }
        let following = network.following(planned.peak().period);
        network.units.iter_mut().for_each(|unit| unit.p_mw /= following);
        // Subtracted from demand, a source would follow the bus's profile.
        for source in &plan.reactive {
            let (bus, q_mvar, [qmin_mvar, qmax_mvar]) = (source.bus, source.mvar, [Some(source.mvar); 2]);
            let v_set_pu =
                network.units.iter().rfind(|unit| unit.bus == bus).map_or(1.0, |unit| unit.v_set_pu);
            network.units.push(Unit {
                bus,
                q_mvar,
                qmin_mvar,
                qmax_mvar,
                v_set_pu,
                pmax_mw: Some(0.0),
                ..Unit::default()
            });
            network.dispatches.iter_mut().for_each(|dispatch| dispatch.unit_mw.push(0.0));
        }
        notes.retain(|note| !note.starts_with("The profiles") && !note.starts_with("Each reactive source"));
        notes.extend(
            (!plan.reactive.is_empty()).then(|| "Each reactive source is a unit of fixed output.".into()),
        );
        Ok((network, notes))
    }
}
