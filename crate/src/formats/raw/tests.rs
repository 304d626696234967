use crate::formats::tests::{RAW, assert_close, assert_refused, assert_says, edited, network, open};
use crate::network::{BusKind, Network};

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
    // 0.3 MW and 0.4 MVAr are 0.5 MVA, or 0.01 of 50 MVA. The bus has 0.5 MW and 12 MVAr of its own.
    for fields in ["1, 0.003, -0.004", "2, 300000, 0.01"] {
        let bus =
            &with_transformer(&format!("2, 3, 0, '1', 1, 1, {fields}\n0, 0.1, 50\n1, 0\n1, 0")).buses[1];
        assert_close(&[bus.gs_mw, bus.bs_mvar], &[0.8, 11.6]);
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
    let later =
        format!("{}'SVC', 2, 0, 1\n0 /\n3, 1, 0, 1, 1.05, 0.95, 0, 100, '', 25.0\n0 /\nQ", "0 /\n".repeat(9));
    let opened = open(edited(RAW, "\nQ", &format!("\n{later}"))).unwrap();
    assert_says(&opened.report.warnings, "1 line of FACTS device data");
    assert_eq!(opened.study.network.buses[2].bs_mvar, 25.0);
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
    assert_refused(&RAW[..RAW.find("0 / END OF GENERATOR").unwrap()], "ends in its generator data");
}
