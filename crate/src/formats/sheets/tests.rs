use crate::formats::tests::{TABLES, assert_close, assert_refused, assert_says, edited, network, open};
use crate::formats::{Source, open_files, template};
use crate::network::{BusKind, CostCurve, Network};

fn from_files(files: &[(&str, &str)]) -> Network {
    let sources: Vec<_> = files.iter().map(|(name, text)| Source { name, bytes: text.as_bytes() }).collect();
    open_files(&sources).unwrap().study.network
}

#[test]
fn stacked_tables_make_a_network_and_gaps_are_filled_openly() {
    let opened = open(TABLES).unwrap();
    let read = opened.study.network;
    let buses: Vec<_> = read.buses.iter().map(|bus| (bus.kind, bus.pd_mw, bus.qd_mvar)).collect();
    assert_eq!(
        buses,
        [(BusKind::Slack, 0.0, 0.0), (BusKind::Voltage, 60.5, 15.0), (BusKind::Load, 1220.25, 40.0)]
    );
    let corridors: Vec<_> = read.corridors.iter().map(|c| (c.existing, c.max_new, c.cost, c.x_pu)).collect();
    assert_eq!(corridors, [(1, 2, 30_000.0, 0.01), (1, 2, 25_000.0, 0.008), (0, 2, 40_000.0, 0.012)]);
    assert_eq!((&*read.cost_unit, read.dollars_per_cost_unit), ("k$", 1000.0));
    assert_eq!(read.units[0].cost, Some(CostCurve::linear(20.5)));
    assert_close(&[read.units[0].p_mw + read.units[1].p_mw], &[1280.75]);
    assert_says(&opened.report.assumed, "bus 1, with the largest, is the slack");
    assert_says(&opened.report.assumed, "48.3% of its capacity");
}

#[test]
fn a_continental_spreadsheet_gives_the_same_network() {
    let continental =
        TABLES.replace(',', ";").replace('.', ",").replace("p,u,", "p.u.").replace("1220", "1.220");
    let legacy: Vec<u8> = format!("Our network;;\r\n\r\n{continental}").chars().map(|c| c as u8).collect();
    assert_eq!(network(legacy), network(TABLES));
    assert_eq!(network(TABLES.to_uppercase()).corridors, network(TABLES).corridors);
}

#[test]
fn units_in_headers_are_converted() {
    let read = from_files(&[
        ("lines.csv", "from,to,length (km),x (ohm/km),r (ohm),b (uS),rating (kA)\nA,b,50,0.4,4,100,1"),
        ("nodes.csv", "name,kV,load (kW)\nA,200,0\nB,200,2500"),
    ]);
    // 200 kV on 100 MVA is 400 ohms.
    let line = &read.corridors[0];
    assert_close(
        &[line.x_pu, line.r_pu, line.b_pu, line.rating_mva.unwrap(), read.buses[1].pd_mw],
        &[0.05, 0.01, 0.04, 200.0 * 3_f64.sqrt(), 2.5],
    );
    assert_eq!(line.label(), "1-2");
}

#[test]
fn a_table_of_candidates_joins_the_branches() {
    let read = from_files(&[
        ("candidates.csv", "from,to,x,rating,cost\n1,2,0.1,90,7\n1,2,0.1,90,7\n2,3,0.2,50,9"),
        ("branches.csv", "from,to,x,rating\n1,2,0.1,90"),
        ("buses.csv", "bus,load,lat,lon\n1,0,10,20\n2,40,11,20\n3,5,10,21"),
    ]);
    let corridors: Vec<_> = read.corridors.iter().map(|c| (c.existing, c.max_new, c.cost)).collect();
    assert_eq!(corridors, [(1, 2, 7.0), (0, 1, 9.0)]);
    let [home, north, east] = [0, 1, 2].map(|index| read.buses[index].position.unwrap());
    assert!(north[1] < home[1] && east[0] > home[0]);
}

#[test]
fn the_template_is_sound() {
    let read = template().unwrap();
    assert_eq!((&*read.name, &*read.cost_unit, read.problems()), ("My network", "M$", Vec::new()));
}

#[test]
fn a_fault_is_refused_at_its_place() {
    for (old, new, words) in [
        ("60.5", "6O.5", "input, line 3, column 3: \"6O.5\" under \"Load (MW)\" is not a number"),
        ("60.5", "60,5", "line 3, column 6: This row has more cells than the header"),
        ("2,3,1,2", "2,8,1,2", "line 8, column 2: \"8\" under \"To bus\" is not in the table of buses"),
        ("0.0008,0.008", "0.0008,", "line 8, column 7: A number is missing"),
        ("X (p.u.)", "X (furlongs)", "has a unit that is not known"),
        ("3,Café", "2,Café", "is not in the table of buses"),
    ] {
        assert_refused(edited(TABLES, old, new), words);
    }
    assert_refused("bus,load\n1,5\n", "no table of branches");
    assert_refused("Dear colleague,\nhere is the file.", "This is not a study");
}

#[test]
fn names_that_look_like_comments_or_totals_are_rows() {
    let read = from_files(&[
        ("buses.csv", "name,load\nSum,1\nB,2\n# a note\nC,3\nTotal,6"),
        ("lines.csv", "circuit,from,to,x\n#1,Sum,B,0.1\n#2,B,C,0.2"),
    ]);
    assert_eq!((read.buses.len(), read.corridors.len()), (3, 2));
}

#[test]
fn only_a_title_that_calls_its_lines_new_offers_them() {
    let standing = |title| {
        let read = from_files(&[("buses.csv", "bus,load\n1,0\n2,5"), (title, "from,to,x,cost\n1,2,0.1,7")]);
        read.corridors[0].existing
    };
    assert_eq!(
        ["new_york_lines.csv", "renewed.csv", "New lines.csv", "lines_new.csv"].map(standing),
        [1, 1, 0, 0]
    );
}

#[test]
fn every_field_and_profile_survives_its_tables() {
    let mut own = network(TABLES);
    (own.circuit_shunts_in_dc, own.profile_weights) = (false, vec![2.0, 3.0]);
    own.profiles.extend([("7".to_string(), vec![0.5, 1.0]), ("from".to_string(), vec![0.0, 0.25])]);
    let (bus, corridor, unit) = (&mut own.buses[1], &mut own.corridors[0], &mut own.units[1]);
    (bus.emergency_vmin_pu, bus.emergency_vmax_pu, bus.profile) = (Some(0.85), Some(1.15), Some("7".into()));
    (corridor.rating_b_mva, corridor.rating_c_mva, corridor.transformer) = (Some(5.0), Some(6.0), Some(3));
    (corridor.gs_mw, corridor.bs_mvar, corridor.existing) = ([1.0, 2.0], [3.0, -4.0], 2);
    corridor.circuit_ids = vec!["1".into(), "A 2".into()];
    (unit.name, unit.id, unit.profile) = ("Farm".into(), "W1".into(), Some("from".into()));
    (unit.regulated_bus, unit.reactive_share, unit.mvar_per_mw) = (Some(bus.id), 40.0, Some(-0.2));
    own.corridors[1].breaker = true;
    let stacked: Vec<String> = super::write_tables(&own).unwrap().into_iter().map(|table| table.1).collect();
    assert_eq!(network(stacked.join("\n")), own);
    assert_eq!(network(super::write_workbook(&own).unwrap()), own);
}

#[test]
fn a_unit_that_cannot_hold_the_voltage_does_not_set_it() {
    let read = from_files(&[
        ("buses.csv", "bus,load\n1,0\n2,5"),
        ("lines.csv", "from,to,x\n1,2,0.1"),
        ("units.csv", "bus,pmax,vg,qmin,qmax\n1,9,1.05,-5,5\n1,9,,-5,5\n1,9,1,0,0\n2,1,,-5,5"),
    ]);
    assert_eq!(read.units.iter().map(|unit| unit.v_set_pu).collect::<Vec<_>>(), [1.05, 1.05, 1.05, 1.0]);
}
