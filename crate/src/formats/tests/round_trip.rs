//! Writing a network and reading it back gives the same network, in every format.

use super::{network as read, without_rows};
use crate::formats::{write_link, write_matpower, write_study, write_tables, write_workbook};
use crate::network::{
    Bus, BusId, BusKind, Corridor, CostCurve, Link, NamedDispatch, Network, Unit, UnitKind,
};
use crate::numeric::random::{Random, stream};
use crate::study::Study;
use proptest::prelude::{ProptestConfig, any, prop_assert_eq, proptest};
use proptest::test_runner::RngSeed;
use rand::RngExt;

const NAMES: [&str; 10] =
    ["", "Hill", "a, b; c", "50% \"off\"", "O'Neill", "<b>x</b>", "=1+1", "Łódź 東", "007", "Total"];

struct Maker(Random);

impl Maker {
    /// Positive: round, or with every digit, over many orders of size.
    fn size(&mut self) -> f64 {
        let value = self.0.random_range(0.1..1.0) * 10_f64.powi(self.0.random_range(-8..8));
        if self.0.random() { value } else { value.ceil() }
    }

    fn signed(&mut self) -> f64 {
        self.size() * self.one_of(&[-1.0, 0.0, 1.0])
    }

    fn maybe(&mut self, sign: f64) -> Option<f64> {
        self.0.random::<bool>().then(|| sign * self.size())
    }

    fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.random_range(0..choices.len())]
    }

    fn curve(&mut self) -> Option<CostCurve> {
        let count = self.0.random_range(2..6);
        Some(match self.0.random() {
            true => CostCurve::Polynomial((0..count).map(|_| self.signed()).collect()),
            false => CostCurve::Piecewise((0..count).map(|step| [f64::from(step), self.signed()]).collect()),
        })
    }

    fn bus(&mut self, id: BusId, kind: BusKind) -> Bus {
        let [pd_mw, qd_mvar, gs_mw, bs_mvar, va_deg] = [(); 5].map(|()| self.signed());
        Bus {
            id,
            name: self.one_of(&NAMES).into(),
            kind,
            pd_mw,
            qd_mvar,
            gs_mw,
            bs_mvar,
            vm_pu: self.size(),
            va_deg,
            base_kv: self.maybe(1.0).unwrap_or(0.0),
            vmin_pu: self.0.random_range(0.0..1.0),
            vmax_pu: self.0.random_range(1.0..2.0),
            area: self.0.random(),
            zone: self.0.random(),
            position: self.maybe(1.0).map(|x| [x, self.signed()]),
            ..Bus::default()
        }
    }

    fn corridor(&mut self, from: BusId, to: BusId, existing: u32) -> Corridor {
        Corridor {
            from,
            to,
            existing,
            max_new: self.0.random_range(0..3) + u32::from(existing == 0),
            cost: self.size(),
            r_pu: self.signed(),
            x_pu: self.0.random_range(-0.1..1.0),
            b_pu: self.signed(),
            rating_mva: self.maybe(1.0),
            tap: self.maybe(1.0).unwrap_or(1.0),
            shift_deg: self.signed(),
            angle_min_deg: self.one_of(&[None, Some(-30.5)]),
            angle_max_deg: self.one_of(&[None, Some(0.0), Some(60.0)]),
            in_service: self.0.random(),
            outages_per_year: self.maybe(1.0),
            outage_hours: self.maybe(1.0),
            ..Corridor::default()
        }
    }

    fn unit(&mut self, bus: BusId) -> Unit {
        Unit {
            bus,
            kind: self.one_of(&[UnitKind::Thermal, UnitKind::Wind]),
            p_mw: self.signed(),
            q_mvar: self.signed(),
            pmin_mw: self.maybe(-1.0),
            pmax_mw: self.maybe(1.0),
            qmin_mvar: self.maybe(-1.0),
            qmax_mvar: self.maybe(1.0),
            v_set_pu: self.size(),
            base_mva: self.one_of(&[None, Some(333.3)]),
            subtransient_pu: self.maybe(1.0),
            in_service: self.0.random(),
            cost: self.curve(),
            reactive_cost: self.curve(),
            ..Unit::default()
        }
    }

    fn link(&mut self, from: BusId, to: BusId) -> Link {
        Link {
            from,
            to,
            p_mw: self.signed(),
            pmin_mw: self.maybe(-1.0),
            pmax_mw: self.maybe(1.0),
            loss_mw: self.size(),
            loss_share: self.0.random(),
            q_mvar: [self.signed(), self.signed()],
            qmin_mvar: [self.maybe(-1.0), self.maybe(-1.0)],
            qmax_mvar: [self.maybe(1.0), self.maybe(1.0)],
            v_set_pu: [self.size(), self.size()],
            in_service: self.0.random(),
            cost: self.curve(),
            ..Link::default()
        }
    }

    fn network(&mut self) -> Network {
        let ids: Vec<BusId> =
            (0..self.0.random_range(2..8)).map(|index| BusId(index * 37 % 11 + 1)).collect();
        let kinds = [BusKind::Slack, BusKind::Load, BusKind::Voltage, BusKind::Isolated].into_iter().cycle();
        // MATPOWER lists what stands before what is only offered.
        let circuits = [2, 1, 1, 3, 0, 0];
        let units: Vec<Unit> = (0..self.0.random_range(1..4)).map(|_| self.unit(ids[0])).collect();
        Network {
            name: self.one_of(&NAMES[1..]).into(),
            provenance: self.one_of(&NAMES).into(),
            base_mva: self.one_of(&[1.0, 100.0, 12.5]),
            cost_unit: self.one_of(&["", "k$", "M€"]).into(),
            dollars_per_cost_unit: self.size(),
            buses: ids.iter().zip(kinds).map(|(&id, kind)| self.bus(id, kind)).collect(),
            corridors: ids
                .windows(2)
                .zip(circuits)
                .map(|(ends, n)| self.corridor(ends[0], ends[1], n))
                .collect(),
            links: (0..self.0.random_range(0..3)).map(|_| self.link(ids[1], ids[0])).collect(),
            dispatches: vec![NamedDispatch {
                name: "G1".into(),
                unit_mw: units.iter().map(|_| self.signed()).collect(),
            }],
            units,
            ..Network::default()
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn write_then_read_gives_the_same_network(seed in any::<u32>()) {
        let network = Maker(stream(seed, 0)).network();
        let study = Study::of(network.clone());
        let tables: Vec<String> = write_tables(&network).unwrap().into_iter().map(|table| table.1).collect();
        prop_assert_eq!(&without_rows(read(write_matpower(&network, "case"))), &network, "MATPOWER");
        prop_assert_eq!(&read(tables.join("\n")), &network, "CSV");
        prop_assert_eq!(&read(write_workbook(&network).unwrap()), &network, "XLSX");
        prop_assert_eq!(&read(write_study(&study, None)), &network, "study file");
        prop_assert_eq!(&read(write_link(&study)), &network, "link");
    }
}
