//! Writes a network as a MATPOWER case, with every number exact.

use super::{BRANCH, BRANCH_EXTRA, BUS, BUS_EXTRA, CANDIDATE, COST, DCLINE, GEN, GEN_EXTRA};
use crate::formats::draft::BUS_KINDS;
use crate::formats::text::number_text;
use crate::network::{Bus, Corridor, CostCurve, Link, Network, Unit, UnitKind};
use std::iter::repeat_n;

const COMMENT_WIDTH: usize = 90;
/// MATLAB's longest name.
const MOST_NAME_LETTERS: usize = 63;

/// A case in format version 2, with one row for each circuit. `function` names its function.
pub fn write_matpower(network: &Network, function: &str) -> String {
    let mut file = File(format!("function mpc = {}\n", identifier(function)));
    file.comment(&network.provenance);
    file.0 += &format!("\nmpc.version = '2';\nmpc.baseMVA = {};\n", number_text(network.base_mva));
    let each = |count: fn(&Corridor) -> u32| {
        network.corridors.iter().flat_map(move |corridor| repeat_n(corridor, count(corridor) as usize))
    };
    file.table("bus", BUS, network.buses.iter().map(bus_row));
    file.table("gen", GEN, network.units.iter().map(|unit| unit_row(unit, network.base_mva)));
    file.table("branch", BRANCH, each(|c| c.existing).map(branch_row));

    let mut costs: Vec<_> = network.units.iter().map(|unit| &unit.cost).collect();
    if network.units.iter().any(|unit| unit.reactive_cost.is_some()) {
        costs.extend(network.units.iter().map(|unit| &unit.reactive_cost));
    }
    file.costs("gencost", &costs);
    if !network.links.is_empty() {
        file.table("dcline", DCLINE, network.links.iter().map(link_row));
        file.costs("dclinecost", &network.links.iter().map(|link| &link.cost).collect::<Vec<_>>());
    }
    let has_outages = network.corridors.iter().any(|c| c.outages_per_year.or(c.outage_hours).is_some());
    if each(|c| c.max_new).next().is_some() {
        let (titles, extras) = if has_outages { (" outages_per_year outage_hours", 3) } else { ("", 1) };
        let rows = each(|c| c.max_new).map(|c| [&branch_row(c), &branch_extra(c)[..extras]].concat());
        file.table("ne_branch", &format!("{CANDIDATE}{titles}"), rows);
    }
    if has_outages || each(|c| c.existing).any(|c| c.max_new == 0 && c.cost != 0.0) {
        file.table("branch_extra", BRANCH_EXTRA, each(|c| c.existing).map(branch_extra));
    }
    file.extras(network);
    file.0
}

struct File(String);

impl File {
    /// Each line starts with `% `, so the user's text can neither run nor open a block comment.
    fn comment(&mut self, text: &str) {
        let mut line = String::new();
        for word in text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty())
        {
            if !line.is_empty() && line.len() + word.len() > COMMENT_WIDTH {
                self.0 += &format!("%{}\n", std::mem::take(&mut line));
            }
            line += &format!(" {word}");
        }
        if !line.is_empty() {
            self.0 += &format!("%{line}\n");
        }
    }

    fn table(&mut self, name: &str, titles: &str, rows: impl Iterator<Item = Vec<f64>>) {
        // PowerModels needs the columns of any table beyond MATPOWER's own to be named.
        let mark = if name.contains('_') { "%column_names%" } else { "%" };
        self.0 += &format!("\n{mark}\t{}\nmpc.{name} = [\n", titles.replace(' ', "\t"));
        for row in rows {
            row.into_iter().for_each(|cell| self.0.extend(["\t", &number_text(cell)]));
            self.0 += ";\n";
        }
        self.0 += "];\n";
    }

    fn costs(&mut self, name: &str, curves: &[&Option<CostCurve>]) {
        if curves.iter().all(|curve| curve.is_none()) {
            return;
        }
        let rows: Vec<Vec<f64>> = curves.iter().map(|curve| cost_row(curve)).collect();
        let width = rows.iter().map(Vec::len).max().unwrap_or(0);
        let padded = rows.into_iter().map(|mut row| {
            row.resize(width, 0.0);
            row
        });
        self.table(name, COST, padded);
    }

    fn names<'n>(&mut self, field: &str, names: impl Iterator<Item = &'n String>) {
        let lines: String = names.map(|name| format!("\t{};\n", literal(name))).collect();
        self.0 += &format!("\nmpc.{field} = {{\n{lines}}};\n");
    }

    fn extras(&mut self, network: &Network) {
        let Network { buses, units, dispatches, .. } = network;
        if buses.iter().any(|bus| bus.position.is_some()) {
            self.table(
                "bus_extra",
                BUS_EXTRA,
                buses.iter().map(|bus| bus.position.unwrap_or([f64::NAN; 2]).into()),
            );
        }
        if units.iter().any(|unit| unit.subtransient_pu.is_some() || unit.kind == UnitKind::Wind) {
            let row = |unit: &Unit| {
                vec![unit.subtransient_pu.unwrap_or(f64::NAN), (unit.kind == UnitKind::Wind).into()]
            };
            self.table("gen_extra", GEN_EXTRA, units.iter().map(row));
        }
        if !dispatches.is_empty() {
            self.table(
                "dispatch",
                "MW of each unit",
                dispatches.iter().map(|dispatch| dispatch.unit_mw.clone()),
            );
            self.names("dispatch_name", dispatches.iter().map(|dispatch| &dispatch.name));
        }
        if buses.iter().any(|bus| !bus.name.is_empty()) {
            self.names("bus_name", buses.iter().map(|bus| &bus.name));
        }
        self.0 += &format!(
            "\nmpc.title = {};\nmpc.cost_unit = {};\nmpc.dollars_per_cost_unit = {};\n",
            literal(&network.name),
            literal(&network.cost_unit),
            number_text(network.dollars_per_cost_unit)
        );
    }
}

fn identifier(text: &str) -> String {
    let letters = text.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' });
    let prefix = if text.starts_with(|c: char| c.is_ascii_alphabetic()) { "" } else { "case_" };
    prefix.chars().chain(letters).take(MOST_NAME_LETTERS).collect()
}

fn literal(text: &str) -> String {
    format!("'{}'", text.replace(char::is_control, " ").replace('\'', "''"))
}

fn lower(limit: Option<f64>) -> f64 {
    limit.unwrap_or(f64::NEG_INFINITY)
}

fn upper(limit: Option<f64>) -> f64 {
    limit.unwrap_or(f64::INFINITY)
}

fn bus_row(bus: &Bus) -> Vec<f64> {
    let code = BUS_KINDS.iter().take_while(|&&kind| kind != bus.kind).count() + 1;
    let identity = [bus.id.0.into(), code as f64];
    let power = [bus.pd_mw, bus.qd_mvar, bus.gs_mw, bus.bs_mvar];
    let rest =
        [bus.area.into(), bus.vm_pu, bus.va_deg, bus.base_kv, bus.zone.into(), bus.vmax_pu, bus.vmin_pu];
    [&identity[..], &power, &rest].concat()
}

fn unit_row(unit: &Unit, base_mva: f64) -> Vec<f64> {
    let output = [unit.bus.0.into(), unit.p_mw, unit.q_mvar, upper(unit.qmax_mvar), lower(unit.qmin_mvar)];
    let machine = [unit.v_set_pu, unit.base_mva.unwrap_or(base_mva), unit.in_service.into()];
    [&output[..], &machine, &[upper(unit.pmax_mw), lower(unit.pmin_mw)], &[0.0; 11]].concat()
}

fn branch_row(c: &Corridor) -> Vec<f64> {
    let series = [c.from.0.into(), c.to.0.into(), c.r_pu, c.x_pu, c.b_pu];
    let tap = if c.tap == 1.0 && c.shift_deg == 0.0 { 0.0 } else { c.tap };
    let angles = [c.angle_min_deg.unwrap_or(-360.0), c.angle_max_deg.unwrap_or(360.0)];
    let ratings = [c.rating_mva, c.rating_b_mva, c.rating_c_mva].map(|rating| rating.unwrap_or(0.0));
    [&series[..], &ratings, &[tap, c.shift_deg, c.in_service.into()], &angles].concat()
}

fn branch_extra(c: &Corridor) -> Vec<f64> {
    vec![c.cost, c.outages_per_year.unwrap_or(f64::NAN), c.outage_hours.unwrap_or(f64::NAN)]
}

fn link_row(link: &Link) -> Vec<f64> {
    let received = link.p_mw * (1.0 - link.loss_share) - link.loss_mw;
    let power = [link.from.0.into(), link.to.0.into(), link.in_service.into(), link.p_mw, received];
    let reactive = |end: usize| [lower(link.qmin_mvar[end]), upper(link.qmax_mvar[end])];
    let (limits, losses) = ([lower(link.pmin_mw), upper(link.pmax_mw)], [link.loss_mw, link.loss_share]);
    [&power[..], &link.q_mvar, &link.v_set_pu, &limits, &reactive(0), &reactive(1), &losses].concat()
}

/// MATPOWER cannot solve with a row of no coefficients, so no cost is written as a price of 0.
fn cost_row(curve: &Option<CostCurve>) -> Vec<f64> {
    let (model, count, values) = match curve {
        None => (2.0, 2, &[0.0; 2][..]),
        Some(CostCurve::Polynomial(terms)) => (2.0, terms.len(), &terms[..]),
        Some(CostCurve::Piecewise(points)) => (1.0, points.len(), points.as_flattened()),
    };
    [&[model, 0.0, 0.0, count as f64], values].concat()
}
