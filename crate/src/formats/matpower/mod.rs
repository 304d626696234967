//! MATPOWER case files, in format versions 1 and 2, with PowerModels' `ne_branch`.

mod case;
mod extras;
mod kept;
mod read;
mod rows;
mod syntax;
#[cfg(test)]
mod tests;
mod unused;
mod write;

pub(super) use read::{read, recognises};
pub use write::write_matpower;

const BUS: &str = "bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin";
const GEN: &str = "bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin \
    Pc1 Pc2 Qc1min Qc1max Qc2min Qc2max ramp_agc ramp_10 ramp_30 ramp_q apf";
const BRANCH: &str = "f_bus t_bus br_r br_x br_b rate_a rate_b rate_c tap shift br_status angmin angmax";
const CANDIDATE: &str = "f_bus t_bus br_r br_x br_b rate_a rate_b rate_c tap shift br_status angmin angmax \
    construction_cost";
const DCLINE: &str = "f_bus t_bus status Pf Pt Qf Qt Vf Vt Pmin Pmax QminF QmaxF QminT QmaxT loss0 loss1";
const COST: &str = "model startup shutdown n";

/// Whether a list of words has this one.
fn among(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|own| own == word)
}
