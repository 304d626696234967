use crate::formats::matlab::{Script, Value};
use crate::formats::tests::{
    MATPOWER, UNUSED, WHOLE_RAW, assert_close, assert_refused, assert_says, edited, network, open,
    without_rows,
};
use crate::formats::write_matpower;
use crate::network::{BusId, BusKind, CostCurve, Grid, Unit};

/// The fixture's first demand, after these statements.
fn demand_after(statements: &str) -> f64 {
    network(format!("{MATPOWER}{statements}")).buses[0].pd_mw
}

/// The line on which statements after the fixture begin.
fn appended_line() -> String {
    format!("line {}", MATPOWER.lines().count() + 1)
}

#[test]
fn closing_statements_convert_kilowatts_and_ohms() {
    let converted = network(format!(
        "{MATPOWER}
        [PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, QD, GS, BS, BUS_AREA, VM, ...
            VA, BASE_KV] = idx_bus;
        [F_BUS, T_BUS, BR_R, BR_X] = idx_brch;
        volts = mpc.bus(1, BASE_KV) * 1e3;
        watts = mpc.baseMVA * 1e6;
        mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / (volts^2 / watts);
        mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;"
    ));
    // 110 kV on 100 MVA is 121 ohms.
    let (bus, corridor) = (&converted.buses[0], &converted.corridors[0]);
    assert_close(&[bus.pd_mw, bus.qd_mvar, corridor.x_pu], &[0.12, 0.03, 0.1 / 121.0]);
}

#[test]
fn loops_masks_and_conditions_run() {
    assert_eq!(demand_after("for k = 1:3\n mpc.bus(1, 3) = mpc.bus(1, 3) + k;\nend"), 126.0);
    assert_eq!(demand_after("mpc.bus(mpc.bus(:, 10) < 200, 3) = 7;"), 7.0);
    assert_eq!(demand_after("if size(mpc.bus, 1) > 9, mpc.bus(1, 3) = 1; else mpc.bus(1, 3) = 2; end"), 2.0);
    assert_eq!(demand_after("mpc.bus(1, 3) = -2^2 + mpc.bus(end, 3);"), 6.0);
}

#[test]
fn a_statement_not_understood_is_refused_only_if_it_changes_a_table() {
    for statement in [
        "mpc.bus(:, 3) = rescale(mpc.bus(:, 3));",
        "mpc = scale_load(2, mpc);",
        "while 1, mpc.bus(1, 3) = 0; end",
        "factor = guess(3); mpc.branch(:, 4) = factor;",
        "apply_my_changes",
        "eval('mpc.bus = []');",
    ] {
        assert_refused(format!("{MATPOWER}{statement}"), &appended_line());
    }
    let report = open(format!("{MATPOWER}mpc.made_on = datestr(now);")).unwrap().report;
    assert_says(&report.left_out, &appended_line());
}

#[test]
fn cells_read_as_in_matlab() {
    let row = "40, 1, 1e3 50/3 1 - 2 -2 ... the row goes on\n 1 1 0 135/sqrt(3) 1 Inf .9 % no semicolon\n\
        %{\n 41 1 0 0 0 0 1 1 0 110 1 1.1 0.9\n%}";
    let read = network(edited(MATPOWER, "40\t1\t120\t30\t0\t15\t1\t1\t0\t110\t1\t1.1\t0.9;", row));
    let bus = &read.buses[0];
    assert_close(
        &[bus.pd_mw, bus.qd_mvar, bus.gs_mw, bus.bs_mvar, bus.base_kv, bus.vmin_pu],
        &[1000.0, 50.0 / 3.0, -1.0, -2.0, 135.0 / 3_f64.sqrt(), 0.9],
    );
    assert_eq!((read.buses.len(), read.units[0].qmin_mvar, read.units[0].qmax_mvar), (5, None, None));
}

#[test]
fn names_and_numbers_stay_the_users_own() {
    let buses = network(MATPOWER).buses;
    let read: Vec<_> = buses.iter().map(|bus| (bus.id.0, &*bus.name)).collect();
    assert_eq!(
        read,
        [(40, "Mill; east"), (7, "100% Hydro"), (12, "O'Neill"), (30, "<b>x</b>"), (99, "=1+1")]
    );
}

#[test]
fn costs_are_read_by_their_count() {
    let reactive = "mpc.gencost(4:6, 1:6) = repmat([2 0 0 2 0.5 0], 3, 1);";
    let units = network(format!("{MATPOWER}{reactive}")).units;
    assert_eq!(units[0].cost, Some(CostCurve::Polynomial(vec![0.01, 20.0, 100.0])));
    assert_eq!(units[1].cost, Some(CostCurve::Piecewise(vec![[0.0, 0.0], [70.0, 2100.0], [140.0, 4900.0]])));
    assert_eq!(
        [&units[2].cost, &units[2].reactive_cost],
        [&55.0, &0.5].map(|&c| Some(CostCurve::linear(c))).each_ref()
    );
}

#[test]
fn identical_candidates_form_one_corridor() {
    let read = network(MATPOWER);
    let offers = read.corridors.iter().filter(|c| c.max_new > 0);
    let offers: Vec<_> = offers.map(|c| (c.label(), c.existing, c.max_new, c.cost, c.x_pu)).collect();
    assert_eq!(offers, [("7-30".into(), 1, 2, 25.0, 0.12), ("7-40".into(), 0, 2, 60.0, 0.2)]);
    let link = &read.links[0];
    assert_eq!((link.to, link.p_mw, link.pmax_mw, link.loss_share), (BusId(12), 20.0, Some(30.0), 0.01));
}

#[test]
fn placeholders_mean_no_limit() {
    let corridors = network(MATPOWER).corridors;
    let read = corridors[..4].iter().map(|c| (c.rating_mva, c.tap, c.angle_min_deg, c.angle_max_deg));
    let expected = [
        (None, 1.0, None, None),
        (Some(100.0), 1.0, Some(-30.0), Some(30.0)),
        (Some(150.0), 1.0, None, None),
        (Some(200.0), 0.98, None, None),
    ];
    assert_eq!(read.collect::<Vec<_>>(), expected);
}

#[test]
fn idle_equipment_is_left_out_and_kept_on_export() {
    let read = network(MATPOWER);
    let grid = Grid::new(&read).unwrap();
    assert_eq!((grid.nodes.len(), grid.lines[4].circuits), (4, 0));
    assert_eq!(grid.generators.iter().filter_map(|generator| generator.unit).collect::<Vec<_>>(), [0, 1]);
    let again = network(write_matpower(&read, "five_bus"));
    assert_eq!(again, read);
    assert!(again.buses[4].kind == BusKind::Isolated && !again.units[2].in_service);
}

#[test]
fn version_one_has_loose_tables() {
    let old =
        edited(MATPOWER, "function mpc =", "function [baseMVA, bus, gen, branch] =").replace("mpc.", "");
    assert_eq!(network(old), network(MATPOWER));
}

#[test]
fn a_fault_is_refused_at_its_place() {
    for (old, new, words) in [
        ("120\t30", "12O\t30", "input, line 9, column 7: \"12O\" is not a number"),
        ("120\t30", "1.2.0\t30", "line 9, column 7"),
        ("120\t30", "NaN\t30", "line 9: In row 1 of the bus table, Pd is NaN"),
        ("120\t30", "120", "line 9, column 2: This row has 12 numbers, but the others have 13"),
        ("30\t40\t0.001", "30\t41\t0.001", "line 28: Corridor 30-41 ends at bus 41"),
        ("99\t4", "12\t4", "line 13: Bus 12 appears twice"),
        ("mpc.gen =", "mpc.units =", "it has no \"gen\""),
    ] {
        assert_refused(edited(MATPOWER, old, new), words);
    }
    assert_refused(&MATPOWER[..MATPOWER.find("\t99").unwrap()], "never closed");
}

#[test]
fn runaway_files_are_refused() {
    assert_refused(format!("{MATPOWER}mpc.bus = {}1{};", "(".repeat(500), ")".repeat(500)), "nest at most");
    assert_refused(format!("{MATPOWER}mpc.bus = zeros(1e6, 1e6);"), "at most 10000000 numbers");
    assert_refused(format!("{MATPOWER}for a = 1:1e5, for b = 1:1e5, c = 1; end, end"), "computes too much");
    let many = "mpc.bus = repmat(mpc.bus(1, :), 100001, 1); mpc.bus(:, 1) = (1:100001)';";
    assert_refused(format!("{MATPOWER}{many}"), "100001 buses; the limit is 100000");
}

/// A field of a case as text, whatever its layout in the file.
fn field(case: &str, name: &str) -> Option<String> {
    fn shown(value: &Value) -> String {
        match value {
            Value::Numbers(matrix) => format!("{} x {:?}", matrix.rows, matrix.cells),
            Value::Cells(rows) => rows.iter().flatten().map(shown).collect::<Vec<_>>().join(" "),
            Value::Struct(fields) => {
                fields.iter().map(|(name, value)| format!("{name}: {}; ", shown(value))).collect()
            }
            Value::Text(text) => text.to_string(),
            Value::Unknown(cause) => cause.to_string(),
        }
    }
    let Value::Struct(fields) = &Script::run(case).unwrap().variables["mpc"] else { return None };
    fields.get(name).map(shown)
}

#[test]
fn a_round_trip_writes_back_every_cell_and_field() {
    let case = format!("{MATPOWER}{UNUSED}mpc = toggle_dcline(mpc, 'on');");
    let written = write_matpower(&network(&case), "case");
    for name in "bus gen branch dcline f gentype gen_name bus_name branch_length reserves userfcn".split(' ')
    {
        assert_eq!(field(&written, name).unwrap(), field(&case, name).unwrap(), "{name}");
    }
    assert!(written.contains("%column_names%\tkm\n") && written.contains("\t1\t200\t0\t3\t"));
    assert_eq!(network(&written), network(&case));
}

#[test]
fn what_is_kept_follows_its_rows_and_a_stale_solution_goes() {
    let mut read = network(format!("{MATPOWER}{UNUSED}"));
    read.units.remove(0);
    read.units.push(Unit { bus: BusId(7), name: "New".into(), ..Unit::default() });
    read.corridors[0].existing += 1;
    read.corridors[2].angle_max_deg = Some(20.0);
    let written = write_matpower(&read, "case");
    assert_eq!(field(&written, "gentype").unwrap(), "HY GT UN");
    assert!(field(&written, "gen_name").unwrap().ends_with("gas 1 x [2001.0] New  1 x [0.0]"));
    assert_eq!(field(&written, "branch_length").unwrap(), "6 x [10.0, 20.0, 30.0, 40.0, 50.0, 0.0]");
    assert!(field(&written, "f").is_none() && !written.contains("21.5") && written.contains("\t6\t0\t0\t0;"));
    assert_eq!(network(written).corridors[2].angle_min_deg, None);
}

#[test]
fn what_matpower_has_no_column_for_comes_back() {
    let expected = network(WHOLE_RAW);
    let written = write_matpower(&expected, "case");
    assert_eq!(without_rows(network(written)), expected);
}

#[test]
fn kept_text_cannot_run() {
    let mut read = network(MATPOWER);
    read.kept_matpower =
        "system('x'); other = struct('a; system(1); b', 1); other.baseMVA = 1; other.t = 'a'';x';".into();
    let written = write_matpower(&read, "case");
    assert!(!written.contains("system(") && written.contains("mpc.t = 'a'';x';"));
    assert_eq!(network(written).base_mva, 100.0);
}

#[test]
fn written_text_cannot_run() {
    let mut read = network(MATPOWER);
    read.name = "a'; mpc.baseMVA = 1; %".into();
    read.provenance = "{\nmpc.bus = [];".into();
    let text = write_matpower(&read, "2 new; lines");
    assert!(text.starts_with("function mpc = case_2_new__lines\n"));
    let again = network(text);
    assert_eq!((again.name, again.base_mva, again.buses), (read.name, 100.0, read.buses));
}
