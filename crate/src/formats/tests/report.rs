use super::{MATPOWER, RAW, TABLES, assert_refused, assert_says, open};
use crate::formats::{ImportReport, SourceFormat, assumptions};

fn report_after(statements: &str) -> ImportReport {
    open(format!("{MATPOWER}{statements}")).unwrap().report
}

#[test]
fn the_format_is_found_from_the_content() {
    let formats = [MATPOWER, RAW, TABLES].map(|text| open(text).unwrap().report.format);
    assert_eq!(formats, [SourceFormat::Matpower, SourceFormat::PsseRaw, SourceFormat::Tables]);
    assert_refused(" \n", "The file is empty");
    assert_refused("MATLAB 5.0 MAT-file", "savecase");
    assert_refused(b"\x7fELF\x02\x01\x01\0\0\0\0\0\x03", "not text");
    assert_refused(vec![b' '; 50_000_001], "larger than the limit of 50 MB");
}

#[test]
fn it_counts_what_was_read_and_left_out() {
    let report = report_after("mpc.areas = [1 7];");
    assert_says(&report.read, "5 buses, 5 circuits, 4 candidate circuits, 3 units, 1 controllable link");
    assert_says(&report.left_out, "kept for export: 1 bus, 1 circuit, 1 unit");
    assert_says(&report.left_out, "only kept for export: areas");
    assert_eq!(report.warnings, ["No rating, and so no limit, on 7-12."]);
}

#[test]
fn it_names_what_looks_wrong() {
    for (statements, words) in [
        ("mpc.branch(4, 11) = 0;", "2 islands. Apart from the largest: bus 40"),
        ("mpc.branch(4, 11) = 0;", "No unit can reach the demand at bus 40"),
        ("mpc.branch(:, 6) = 0; mpc.ne_branch = [];", "No branch has a rating"),
        ("mpc.bus(1, 3) = 1000;", "Demand, 1140.0 MW, is above generating capacity, 540.0 MW"),
        ("mpc.branch(:, 4) = mpc.branch(:, 4) * 529;", "Are they in ohms"),
        ("mpc.gen(1, 8) = 0; mpc.dcline = [];", "No slack bus has a unit in service"),
        ("mpc.ne_branch(:, 3) = 0;", "cost nothing on 7-30, 7-40"),
    ] {
        assert_says(&report_after(statements).warnings, words);
    }
}

#[test]
fn only_what_can_change_a_result_stays_with_the_study() {
    let mut study = open(format!("{MATPOWER}mpc.areas = [1 7]; mpc.reserves.req = 5;")).unwrap().study;
    assert_says(&study.assumptions, "not used: reserves");
    assert!(!study.assumptions.concat().contains("areas"));
    assert_says(&assumptions(&study), "no limit, on 7-12");
    study.network.corridors[0].rating_mva = Some(50.0);
    assert!(!assumptions(&study).concat().contains("no limit"));
}

#[test]
fn it_states_what_was_assumed() {
    assert_says(&report_after("mpc.bus(4, 2) = 2;").assumed, "bus 30 is a load bus");
    assert_says(&report_after("mpc.branch(1, 3:4) = 0;").assumed, "holds its ends at one voltage: 7-12");
}
