//! The small network that the table template is filled with.

use super::error::FormatError;
use super::{Source, open_files};
use crate::network::Network;

const TABLES: &str = "\
setting,value
name,My network
base_mva,100
cost_unit,M$
dollars_per_cost_unit,1000000

bus,name,type,pd_mw,qd_mvar,base_kv,x,y
1,Hill,slack,0,0,230,0,100
2,Harbour,voltage,60,15,230,200,100
3,Town,load,220,40,230,100,0

from_bus,to_bus,existing,max_new,cost,r_pu,x_pu,b_pu,rating_mva
1,2,1,2,30,0.01,0.1,0.02,150
2,3,1,2,25,0.008,0.08,0.016,150
1,3,0,2,40,0.012,0.12,0.024,150

bus,p_mw,pmax_mw,qmin_mvar,qmax_mvar,v_set_pu,cost_per_mwh
1,140,250,-100,150,1.03,20
2,140,150,-60,120,1.03,45
";

/// Three buses that show every table's use: a town whose one line is overloaded.
pub fn template() -> Result<Network, FormatError> {
    Ok(open_files(&[Source { name: "template", bytes: TABLES.as_bytes() }])?.study.network)
}
