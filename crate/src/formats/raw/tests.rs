use crate::formats::tests::{
    RAW, WHOLE_RAW, assert_close, assert_refused, assert_says, edited, network, open,
};
use crate::network::{BusId, BusKind, Network};

fn with_transformer(record: &str) -> Network {
    let (start, end) = (RAW.find("2, 3, 0,").unwrap(), RAW.find("0 / END OF TRANSFORMER").unwrap());
    network(format!("{}{record}\n{}", &RAW[..start], &RAW[end..]))
}

/// Resistance, reactance and ratio of a transformer from 230 kV to 110 kV, under codes CW and CZ.
fn two_winding(codes: &str, lines: &str) -> [f64; 3] {
    let corridor = &with_transformer(&format!("2, 3, 0, '1', {codes}\n{lines}")).corridors[1];
    [corridor.r_pu, corridor.x_pu, corridor.tap]
}

#[test]
fn every_section_is_read() {
    let read = network(RAW);
    let buses: Vec<_> =
        read.buses.iter().map(|bus| (&*bus.name, bus.pd_mw, bus.bs_mvar, bus.vmax_pu)).collect();
    assert_eq!(
        buses,
        [("HILL, N/S", 0.0, 0.0, 1.08), ("O'HARE", 0.0, 12.0, 1.08), ("TOWN", 80.0, 0.0, 1.08)]
    );
    let corridors = read.corridors.iter().map(|c| (c.label(), c.x_pu, c.rating_mva, c.tap, c.shift_deg));
    let expected = [("1-2".into(), 0.1, Some(120.0), 1.0, 0.0), ("2-3".into(), 0.08, Some(90.0), 1.05, 2.0)];
    assert_eq!(corridors.collect::<Vec<_>>(), expected);
    let unit = &read.units[0];
    assert_eq!(
        [unit.qmin_mvar, unit.pmin_mw, unit.pmax_mw, unit.base_mva, unit.subtransient_pu],
        [-50.0, 10.0, 140.0, 150.0, 0.2].map(Some)
    );
}

#[test]
fn versions_30_to_35_give_the_same_network() {
    let version = |number: u32| edited(RAW, "100.0, 33", &format!("100.0, {number}"));
    let v34 = |number| {
        let ratings = format!("'LINE', 120.0{}, 1\n0 / END OF BRANCH DATA\n0 /", ", 0".repeat(15));
        let text = edited(&version(number), "120.0, 0, 0, 0, 0, 0, 0, 1\n0 /", &ratings);
        format!(
            "@! IC, SBASE\n{}",
            edited(&text, "transformer\n", "transformer\nGENERAL, THRSHZ=0.0001\n0 /\n")
        )
    };
    let v35 = edited(&v34(35), "1.03, 0, 150.0", "1.03, 0, 0, 150.0");
    for text in [version(31), version(32), v34(34), v35] {
        assert_eq!(network(text), network(RAW));
    }

    let buses = "1 'HILL, N/S' 230 3 0 0 1 1 1.03 0 1\n2 'O'HARE' 230 1 0.5 12 1 1 1 0 1\n3 'TOWN' 110 1 0 0 2 1 1 0 1\n";
    let v30 = edited(RAW, &RAW[RAW.find("1, 'HILL").unwrap()..RAW.find("0 / END OF BUS").unwrap()], buses);
    let v30 = edited(&v30, "2, '1', 1, 0.5, 12.0\n0 / END OF FIXED SHUNT DATA\n", "");
    let mut expected = network(RAW);
    expected.buses.iter_mut().for_each(|bus| (bus.vmin_pu, bus.vmax_pu) = (0.9, 1.1));
    for heading in ["100.0, 30 /", "100.0 / PSS/E-30.3", "100.0 /"] {
        assert_eq!(network(edited(&v30, "100.0, 33, 0, 0, 50.0 /", heading)), expected);
    }
}

#[test]
fn winding_codes_give_one_ratio() {
    // 241.5 kV is 1.05 of the bus's 230 kV, and 1.15 of a 210 kV winding. NOMV 0 is the bus's voltage.
    for (code, windings) in
        [(1, "1.05, 0\n1, 0"), (2, "241.5, 0\n110, 0"), (3, "1.15, 210\n1, 110"), (3, "1.05, 0\n1, 0")]
    {
        let read = two_winding(&format!("{code}, 1"), &format!("0.006, 0.08, 100\n{windings}"));
        assert_close(&read, &[0.006, 0.08, 1.05]);
    }
    // The impedance is seen from the second bus, through 1.1 squared.
    assert_close(&two_winding("1, 1", "0, 0.1, 100\n0.99, 0\n1.1, 0"), &[0.0, 0.121, 0.9]);
}

#[test]
fn impedance_codes_give_one_impedance() {
    // On 50 MVA, 0.06 + 0.08j on 100 MVA is 0.03 + 0.04j: a load loss of 1.5 MW, and a size of 0.05.
    for (code, impedance) in [(1, "0.06, 0.08, 50"), (2, "0.03, 0.04, 50"), (3, "1.5E6, 0.05, 50")] {
        assert_close(
            &two_winding(&format!("1, {code}"), &format!("{impedance}\n1, 0\n1, 0")),
            &[0.06, 0.08, 1.0],
        );
    }
}

#[test]
fn magnetising_codes_give_one_shunt() {
    // 0.3 MW and 0.4 MVAr are 0.5 MVA, or 0.01 of 50 MVA.
    for fields in ["1, 0.003, -0.004", "2, 300000, 0.01"] {
        let read = with_transformer(&format!("2, 3, 0, '1', 1, 1, {fields}\n0, 0.1, 50\n1, 0\n1, 0"));
        assert_close(&[read.corridors[1].gs_mw, read.corridors[1].bs_mvar].concat(), &[0.3, 0.0, -0.4, 0.0]);
    }
}

#[test]
fn three_windings_become_a_star_whose_legs_can_be_out() {
    let (on, off) = (true, false);
    for (status, live) in
        [(1, [on; 3]), (4, [off, on, on]), (2, [on, off, on]), (3, [on, on, off]), (0, [off; 3])]
    {
        let read = with_transformer(&format!(
            "1, 2, 3, '1', 1, 1, 1, 0, 0, 2, 'T', {status}\n0, 0.3, 100, 0, 0.5, 100, 0, 0.4, 100\n1, 0\n1, 0\n0.97, 0"
        ));
        let legs = &read.corridors[1..];
        let states: Vec<_> = legs.iter().map(|leg| (leg.from.0, leg.to.0, leg.in_service)).collect();
        assert_eq!(states, [(1, 11, live[0]), (2, 11, live[1]), (3, 11, live[2])]);
        assert_close(&[legs[0].x_pu, legs[1].x_pu, legs[2].x_pu, legs[2].tap], &[0.1, 0.2, 0.3, 0.97]);
        assert_eq!(read.buses[3].kind == BusKind::Isolated, status == 0);
    }
}

#[test]
fn equipment_that_is_not_modelled_is_reported() {
    let later = format!(
        "{}'SSSC', 2, 1, 1\n0 /\n3, 1, 0, 1, 1.05, 0.95, 0, 100, '', 25.0\n0 /\nQ",
        "0 /\n".repeat(9)
    );
    let opened = open(edited(RAW, "\nQ", &format!("\n{later}"))).unwrap();
    assert_says(&opened.report.warnings, "a series FACTS device at bus 2");
    assert_eq!(opened.study.network.buses[2].bs_mvar, 25.0);
}

#[test]
fn ids_ratings_and_shunts_stay_with_their_circuits() {
    let read = network(WHOLE_RAW);
    let [lines, _, switch, _, leg, ..] = &read.corridors[..] else { panic!("too few corridors") };
    assert_eq!((lines.existing, &lines.circuit_ids[..]), (2, &["1".to_string(), "2".to_string()][..]));
    assert_eq!([lines.rating_mva, lines.rating_b_mva, lines.rating_c_mva], [200.0, 220.0, 240.0].map(Some));
    assert_close(&[lines.gs_mw, lines.bs_mvar, leg.bs_mvar].concat(), &[0.1, 0.0, -5.0, -4.0, -0.2, 0.0]);
    assert_eq!((switch.breaker, lines.breaker, leg.transformer), (true, false, Some(1)));
    assert_eq!([read.buses[0].emergency_vmin_pu, read.buses[0].emergency_vmax_pu], [0.88, 1.12].map(Some));
    assert!(network(edited(RAW, "1, -2, '1'", "1, -2, '@1'")).corridors[0].breaker);
}

#[test]
fn machines_keep_their_step_up_their_remote_bus_and_their_power_factor() {
    let read = network(WHOLE_RAW);
    let [_, unit, wind, statcom] = &read.units[..] else { panic!("not four units") };
    assert_eq!((&*unit.id, unit.regulated_bus, unit.reactive_share), ("G", Some(BusId(2)), 40.0));
    let figures = [unit.subtransient_pu, wind.qmin_mvar, wind.qmax_mvar, statcom.qmax_mvar, statcom.pmax_mw];
    assert_close(&figures.map(Option::unwrap), &[0.35 * 1.05 * 1.05, -30.0, 30.0, 25.0, 0.0]);
    assert_eq!(read.buses[4].kind, BusKind::Voltage);
    let leading = &network(edited(WHOLE_RAW, ",2,0.8\n", ",3,-0.8\n")).units[2];
    assert_close(&[leading.q_mvar, leading.mvar_per_mw.unwrap()], &[-30.0, -0.75]);
    assert_refused(edited(WHOLE_RAW, ",2,0.8\n", ",3,1.2\n"), "is no power factor");
}

#[test]
fn dc_lines_have_their_losses_and_their_power_factors() {
    let read = network(WHOLE_RAW);
    let [pole, cable] = &read.links[..] else { panic!("not two links") };
    // 49.9 MW arrive at 499 kV, so 0.1 kA leave at 500 kV. With no overlap, Q / P is the tangent of the angle.
    let tangent = |degrees: f64| degrees.to_radians().tan();
    let [rectifier, inverter] = pole.mvar_per_mw.map(Option::unwrap);
    assert_close(
        &[pole.p_mw, pole.loss_share, rectifier, inverter],
        &[50.0, 0.002, tangent(15.0), -tangent(18.0)],
    );
    // Bus 4 gets 20 MW, and the converters lose 0.1 and 0.3.
    assert_eq!((cable.from, cable.to, cable.mvar_per_mw[0]), (BusId(1), BusId(4), None));
    let figures = [cable.p_mw, cable.loss_share, cable.pmax_mw.unwrap(), cable.v_set_pu[0], cable.q_mvar[1]];
    assert_close(&figures, &[20.4, 0.4 / 20.4, 40.0, 1.02, 15.0]);

    // Overlap raises the draw to about that of cos(phi) = V / V0, where the drop is 6 x 20 x 0.1 / pi kV.
    let overlapping = network(edited(WHOLE_RAW, "1,2,15,15,0,0,", "1,2,15,15,0,20,"));
    let cosine = 15_f64.to_radians().cos() * 500.0 / (500.0 + 12.0 / std::f64::consts::PI);
    assert!((overlapping.links[0].mvar_per_mw[0].unwrap() - cosine.acos().tan()).abs() < 1e-3);
}

#[test]
fn a_correction_table_scales_the_impedance_by_ratio_or_by_angle() {
    // A ratio of 1.05 lies half way between factors of 1 and 1.5.
    assert_close(&[network(WHOLE_RAW).corridors[3].x_pu], &[0.08 * 1.25]);
    let winding = "1.05, 0.0, 2.0, 90.0, 0, 0, 0, 0, 1.1, 0.9, 1.1, 0.9, 33, 4";
    let old = edited(RAW, "1.05, 0.0, 2.0, 90.0", winding);
    let by_angle = edited(&old, "\nQ", "\n0\n0\n0\n4, -10, 2, 0, 1, 10, 2, 0, 0\n0\nQ");
    assert_close(&[network(by_angle).corridors[1].x_pu], &[0.08 * 1.2]);
    assert_says(&open(old).unwrap().study.assumptions, "correction table is missing");
}

#[test]
fn an_open_coupler_splits_its_bus() {
    assert_eq!(network(WHOLE_RAW).buses.len(), 7);
    let read = network(edited(WHOLE_RAW, "'COUPLER',2,1", "'COUPLER',2,0"));
    assert_eq!((&*read.buses[6].name, read.buses[5].pd_mw, read.buses[6].pd_mw), ("Section of 6", 30.0, 0.0));
    assert_eq!([read.corridors[1].label(), read.corridors[2].label()], ["1-6", "2-7"]);
}

#[test]
fn each_field_that_is_not_used_and_can_change_a_result_is_reported() {
    let opened = open(WHOLE_RAW).unwrap();
    for words in [
        "rates lines by current",
        "Distributed generation is taken off its load, and grows with it: bus 4",
        "marked as fixed",
        "interruptible",
        "base-loaded",
        "unit's resistance: bus 3",
        "automatic control keeps its stored ratio and phase shift: bus 3",
        "scheduled interchange: bus 1.",
        "multi-terminal DC line at bus 2, 6",
        "multi-section line",
        "series FACTS device at bus 1",
        "switched shunt stays",
        "GNE device at bus 4",
        "induction machine at bus 5",
    ] {
        assert_says(&opened.study.assumptions, words);
    }
    assert_eq!((opened.study.network.buses[3].pd_mw, opened.study.network.buses[4].pd_mw), (80.0, 4.5));
    assert_eq!(open(RAW).unwrap().study.assumptions, [""; 0]);
    let overlong = edited(RAW, "\nQ", &format!("\n{}7, 'X'\n0\nQ", "0\n".repeat(14)));
    assert_says(&open(overlong).unwrap().study.assumptions, "follows the last section of version 33");
}

#[test]
fn names_may_hold_quotes() {
    for (written, name) in
        [("'JAMES'' PARK'", "JAMES' PARK"), ("'JAMES' PARK'", "JAMES' PARK"), ("'A'' 2'", "A' 2"), ("''", "")]
    {
        assert_eq!(network(edited(RAW, "'TOWN'", written)).buses[2].name, name);
    }
}

#[test]
fn a_fault_is_refused_at_its_place() {
    for (old, new, words) in [
        ("80.0, 20.0", "8O.0, 20.0", "input, line 8, column 18: \"8O.0\" is not a number"),
        ("1, -2,", "1, -5,", "line 15, column 4: \"-5\" is not a bus of this file"),
        ("'1', 1, 1, 1, 0.0", "'1', 4, 1, 1, 0.0", "is no winding code"),
        ("100.0, 33", "100.0, 36", "RAW version 36"),
        ("'TOWN'", "'TOWN", "line 6, column 4: This quote is never closed"),
    ] {
        assert_refused(edited(RAW, old, new), words);
    }
    assert_refused(format!("1{}", &edited(RAW, "1, -2,", "1, -5,")[1..]), "which changes another case");
    assert_refused(&RAW[..RAW.find("0 / END OF GENERATOR").unwrap()], "ends in its generator data");
}
