use crate::formats::tests::{MATPOWER_TABLES, network, open, zipped};
use crate::formats::tests::{PANDAPOWER, PYPSA, RTS, assert_close, assert_refused, assert_says, edited};
use crate::formats::{write_pandapower, write_pypsa};
use crate::network::{BusKind, CostCurve};

#[test]
fn pypsa_is_read_in_its_own_units() {
    let opened = open(zipped(PYPSA)).unwrap();
    let read = &opened.study.network;
    assert_eq!(opened.report.tool.as_deref(), Some("PyPSA"));
    // 200 kV on 100 MVA is 400 ohms. The type has 0.4 ohms a km, and the transformer 0.1 p.u. on 50 MVA.
    let [plain, typed, transformer] = &read.corridors[..] else { panic!("{:?}", read.corridors) };
    assert_close(&[plain.x_pu, plain.b_pu, typed.x_pu], &[0.05, 0.04, 0.03]);
    assert_close(&[transformer.x_pu, transformer.tap], &[0.2 * 1.25 * 1.25, 0.8]);
    assert_eq!([plain.rating_mva, typed.rating_mva], [Some(70.0), Some(60.0)]);
    assert_eq!((typed.existing, plain.max_new, plain.cost), (2, 2, 300.0));
    assert_eq!(
        read.buses.iter().map(|bus| bus.kind).collect::<Vec<_>>()[..2],
        [BusKind::Slack, BusKind::Load]
    );
    assert_eq!((read.buses[2].pd_mw, read.shares_of(&read.buses[2].profile)), (40.0, Some(&[0.5, 1.0][..])));
    assert_eq!(read.shares_of(&read.units[1].profile), Some(&[0.25, 0.5][..]));
    assert_eq!((&read.profile_weights[..], opened.study.economics.operating_cost), (&[3.0, 5.0][..], true));
    assert_close(&[read.links[0].loss_share, read.links[0].pmax_mw.unwrap()], &[0.1, 10.0]);
    assert_says(&opened.report.warnings, "Stored energy is not modelled");
    assert_says(&opened.report.left_out, "ramp_limit_up");
}

#[test]
fn what_pypsa_holds_and_cannot_be_read_is_refused_at_its_place() {
    for (old, new, words) in [
        ("own,30", "other,30", "lines.csv, line 3, column 4: \"other\" under \"type\" is neither"),
        ("coal,north", "coal,nowhere", "generators.csv, line 2, column 2"),
        ("0,20\n1,40\n", "0,20\n", "The series has 1 of the 2 snapshots"),
        ("0,20\n1,40\n", "0,20\n1,\n", "loads-p_set.csv, line 3, column 2: A number is missing"),
        (",town\n", ",village\n", "must name one of the loads"),
        (",snapshot,", ",period,", "is an investment period"),
        ("p_nom,efficiency", "p_nom,bus2", "a link can have only two"),
    ] {
        assert_refused(zipped(&edited(PYPSA, old, new)), words);
    }
}

#[test]
fn the_general_reader_does_not_guess_at_pypsas_columns() {
    assert_refused(zipped("== a.csv\nbus,pd_mw\n1,0\n2,5\n== b.csv\nbus0,bus1,x\n1,2,0.4\n"), "x is in ohms");
}

#[test]
fn a_list_of_names_alone_is_a_table_of_buses() {
    let files =
        "== buses.csv\nname\nMy bus 0\nMy bus 1\n== lines.csv\nname,bus0,bus1,x\nl,My bus 0,My bus 1,0.1\n";
    assert_close(&[network(zipped(files)).corridors[0].x_pu], &[10.0]);
}

#[test]
fn pandapower_is_read_in_its_own_units() {
    let opened = open(zipped(PANDAPOWER)).unwrap();
    let read = &opened.study.network;
    let [line, open_line, transformer, legs @ .., coupler] = &read.corridors[..] else { panic!() };
    // 100 kV on 100 MVA is 100 ohms. Two steps of 2.5% raise the high side.
    assert_close(&[line.x_pu, line.rating_mva.unwrap()], &[0.04, 50.0 * 3_f64.sqrt()]);
    assert_close(&[transformer.x_pu, transformer.r_pu, transformer.tap], &[0.08, 0.06, 1.05]);
    // Between the windings: 0.1, 0.2 and 0.2 p.u. on 100 MVA.
    assert_close(&legs.iter().map(|leg| leg.x_pu).collect::<Vec<_>>(), &[0.05, 0.05, 0.15]);
    assert!(legs.iter().all(|leg| leg.transformer == Some(1)) && coupler.breaker && !open_line.in_service);
    assert_eq!((read.buses[0].id.0, read.buses[0].kind, read.buses[2].pd_mw), (0, BusKind::Slack, 15.0));
    assert_eq!(read.units[0].cost, Some(CostCurve::Piecewise(vec![[0.0, 0.0], [10.0, 50.0], [20.0, 120.0]])));
    assert_says(&opened.report.warnings, "not modelled, so flows will differ: svc 0");
    assert_says(
        &opened.report.warnings,
        "depends on voltage is not modelled, so it is constant power: load 4",
    );
}

#[test]
fn exports_read_back_with_the_same_branches_and_demand() {
    let original = network(zipped(PYPSA));
    let folder: String =
        write_pypsa(&original).unwrap().0.iter().map(|(name, text)| format!("== {name}\n{text}")).collect();
    for back in [network(zipped(&folder)), network(write_pandapower(&original).0)] {
        for (ours, theirs) in original.corridors.iter().zip(&back.corridors) {
            let figures = |own: &crate::network::Corridor| {
                [own.x_pu, own.tap, own.rating_mva.unwrap(), own.existing.into()]
            };
            assert_close(&figures(ours), &figures(theirs));
        }
        assert_eq!((back.corridors.len(), back.buses[2].pd_mw), (3, 40.0));
    }
}

#[test]
fn rts_has_heat_rates_emergency_ratings_and_series() {
    let read = network(zipped(RTS));
    assert_eq!([read.corridors[0].rating_b_mva, read.corridors[0].rating_c_mva], [Some(120.0), Some(130.0)]);
    // 50 MW at 12 MMBTU/MWh and 50 more at 8, for 2 $/MMBTU, are cheapest at full output.
    assert_eq!(read.units[0].cost, Some(CostCurve::Piecewise(vec![[0.0, 0.0], [100.0, 2000.0]])));
    assert_eq!(read.shares_of(&read.units[1].profile), Some(&[0.25, 0.5][..]));
    assert_eq!(read.shares_of(&read.buses[1].profile), Some(&[0.5, 1.0][..]));
    let alone = network(zipped(RTS.split_once("== timeseries").unwrap().0));
    assert_eq!(alone.units[0].cost, Some(CostCurve::Piecewise(vec![[50.0, 1200.0], [100.0, 2000.0]])));
}

#[test]
fn matpowers_tables_are_refused_where_they_were_written() {
    assert_eq!(network(zipped(MATPOWER_TABLES)).base_mva, 10.0);
    assert_refused(zipped(&edited(MATPOWER_TABLES, "1,2,0,0.1", "1,9,0,0.1")), "branch.csv, line 2");
    assert_refused(zipped(&edited(MATPOWER_TABLES, "2,1,8", "2,7,8")), "bus.csv, line 3");
}

#[test]
fn a_tools_tables_keep_their_base_and_costs_when_a_column_is_lost_or_added() {
    let lost = edited(&edited(MATPOWER_TABLES, "Vg,mBase", "Vg"), "-Inf,1,10", "-Inf,1");
    let added =
        edited(&edited(MATPOWER_TABLES, "angle,status", "angle,status,cost"), "0,0,0,0,1\n", "0,0,0,0,1,5\n");
    for files in [lost, added] {
        let read = network(zipped(&files));
        assert_eq!((read.base_mva, &read.units[0].cost), (10.0, &Some(CostCurve::linear(20.0))));
    }
    let opened = open(zipped(&edited(RTS, "GEN UID", "Name"))).unwrap();
    let curve = CostCurve::Piecewise(vec![[50.0, 1200.0], [100.0, 2000.0]]);
    assert_eq!(opened.study.network.units[0].cost, Some(curve));
    assert_says(&opened.study.assumptions, "read as general tables");
    assert!(!opened.report.left_out.concat().contains("HR_avg_0"));
}

#[test]
fn candidates_may_stand_beside_another_tools_tables() {
    let read =
        network(zipped(&format!("{PYPSA}== candidates.csv\nfrom,to,x_pu,cost (k$)\nnorth,low,0.2,7\n")));
    let last = read.corridors.last().unwrap();
    assert_eq!((last.label(), last.existing, last.max_new, last.cost), ("1-3".into(), 0, 1, 7000.0));
}

#[test]
fn a_bus_behind_a_vector_group_starts_at_its_angle() {
    let files = edited(&edited(PYPSA, "tap_side\n", "tap_side,phase_shift\n"), "1.25,1\n", "1.25,1,150\n");
    assert_eq!(
        network(zipped(&files)).buses.iter().map(|bus| bus.va_deg).collect::<Vec<_>>(),
        [0.0, 0.0, -150.0]
    );
}
