//! The fields of a case that no model uses: which they are, and what a user should be told of each.

use super::case::Case;
use super::extras::{BRANCHES, BUSES, LINKS, UNITS};
use super::kept::{self, SOLUTION_FIELDS};
use super::{BRANCH, among};
use crate::formats::draft::Draft;
use crate::formats::error::Parsed;
use crate::formats::matlab::{SWITCHES, Value};
use crate::formats::report::listed;

const USED: &str = "version baseMVA bus gen branch gencost ne_branch dcline dclinecost title cost_unit \
    dollars_per_cost_unit dispatch dispatch_name";
/// Labels, besides every `_name`.
const LABELS: &str = "areas gentype genfuel name source_type source_version description gen_id branch_id";
/// Fields of other tools that hold equipment, so that leaving them out changes the flows.
const EQUIPMENT: &str = "dcbus busdc dcconv convdc dcbranch branchdc storage switch bus3p load shunt";

/// Keeps the unused fields for export, and reports them. `names` are the lists of names that were read whole.
pub fn keep_and_report(case: &Case, names: &[&str], draft: &mut Draft) -> Parsed<()> {
    let ours = [BUSES, UNITS, BRANCHES, LINKS].map(|extra| extra.name_in(case));
    // Among loose variables, the others are a script's own working.
    let is_field = |name: &str| !case.is_loose || among(LABELS, name);
    let is_used = |name: &str| among(USED, name) || names.contains(&name) || ours.contains(&Some(name));
    let mut unused: Vec<(&str, Value)> = Vec::new();
    for (name, value) in case.fields.iter().filter(|(name, _)| is_field(name) && !is_used(name)) {
        unused.extend(
            if name == SWITCHES { other_switches(value) } else { Some(value.clone()) }
                .map(|value| (&**name, value)),
        );
    }
    let fields: Vec<_> = unused.iter().map(|(name, value)| (*name, value)).collect();
    draft.network.kept_matpower = kept::keep(case, &draft.network, &fields)?;

    let [mut equipment, mut offers, mut other, mut labels, mut unread] = [(); 5].map(|()| Vec::new());
    for &(name, value) in fields.iter().filter(|field| field.0 != SWITCHES) {
        unread.extend(has_unknown(value).then_some(name));
        match name {
            _ if matches!(value, Value::Numbers(matrix) if matrix.cells.is_empty()) => {}
            _ if among(EQUIPMENT, name) => equipment.push(name),
            _ if name.ends_with("_ne") || name.starts_with("ne_") => offers.push(name),
            _ if among(LABELS, name) || among(SOLUTION_FIELDS, name) || name.ends_with("_name") => {
                labels.push(name)
            }
            _ => other.push(name),
        }
    }
    let is_read = |title: &&str| among(BRANCH, title) || among(BRANCHES.titles, title);
    let titles = case.titles_of("ne_branch").unwrap_or_default().split([' ', '\t', ',']);
    let columns: Vec<&str> = titles.filter(|title| !title.is_empty() && !is_read(title)).collect();
    let Draft { report, harmless, .. } = draft;
    let say = |list: &mut Vec<String>, names: &[&str], what: &str| {
        list.extend((!names.is_empty()).then(|| format!("{what}: {}.", listed(names))));
    };
    say(&mut report.warnings, &equipment, "Equipment that is not modelled, so flows will differ");
    say(&mut report.warnings, &offers, "Candidates that no plan here can build, so a cheaper plan may exist");
    say(&mut report.left_out, &other, "Fields that are not used");
    say(&mut report.left_out, &columns, "Columns of ne_branch that are neither used nor kept for export");
    say(harmless, &labels, "Labels and results that are only kept for export");
    say(
        harmless,
        &unread,
        "Fields that are set in a way not understood, and so are not kept whole for export",
    );
    Ok(())
}

/// Links are switched on in every export, so only the other switches need keeping.
fn other_switches(value: &Value) -> Option<Value> {
    let Value::Struct(on) = value else { return None };
    let mut on = (**on).clone();
    on.remove("dcline");
    (!on.is_empty()).then(|| Value::Struct(on.into()))
}

fn has_unknown(value: &Value) -> bool {
    match value {
        Value::Struct(fields) => fields.values().any(has_unknown),
        _ => matches!(value, Value::Unknown(_)),
    }
}
