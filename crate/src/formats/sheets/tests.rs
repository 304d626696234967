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
