use super::{ContingencyList, read_contingencies, write_contingencies};
use crate::formats::tests::{MATPOWER, WHOLE_RAW, assert_says, damaged, open};
use crate::formats::{FormatError, Source};
use crate::study::{NamedContingency, Study};

const CON: &str = "COM A list for the grid with every section
contingency 'TOWER 1/2' / both circuits
 OPEN BRANCH FROM BUS 1 TO BUS 2 CIRCUIT 1
 trip line from bus 'YARD 230.00' to bus 1 ckt '2 '
 OPEN BRANCH FROM BUS 2 TO BUS 1
END
CONTINGENCY PLANT
 REMOVE MACHINE W FROM BUS 3
 DISCONNECT BRANCH FROM BUS 4 TO BUS 2 TO BUS 5 CKT T3
 BLOCK TWOTERMDC 'POLE'
END
CONTINGENCY WINDING
 OPEN THREEWINDING AT BUS 5 TO BUS 2 TO BUS 4 CKT T3
 DISCONNECT BUS 6
END
END
";
const CONTAB: &str = "function chgtab = list
define_constants;
chgtab = [
  7 0 CT_TBRCH 4 BR_STATUS CT_REP 0;
  2 0.01 CT_TGEN 2 GEN_STATUS CT_REP 0;
  7 0 CT_TBUS 3 BUS_TYPE CT_REP NONE;
  7 0 3 4 11 2 0;
];
";
const TABLE: &str = "Winter list
Name;Kind;From bus;To bus;Third bus;Circuit;Owner
#1;line;1;2;;2;Us
;unit;3;;;w
Total;;2;4;5
#1;link;6;1
";

fn study(case: &str) -> Study {
    open(case).unwrap().study
}

fn read(text: impl AsRef<[u8]>, study: &Study) -> Result<ContingencyList, FormatError> {
    read_contingencies(Source { name: "list", bytes: text.as_ref() }, study)
}

/// Each as `name: elements`. The study must accept them all.
#[track_caller]
fn lines(text: &str, study: &Study) -> Vec<String> {
    let mut study = study.clone();
    study.criteria.contingency_list = read(text, &study).unwrap().contingencies;
    assert_eq!(study.problems(), []);
    study
        .criteria
        .contingency_list
        .iter()
        .map(|own| format!("{}: {}", own.name, own.elements.join(" ")))
        .collect()
}

#[test]
fn a_con_file_names_equipment_by_its_ids() {
    let expected = ["TOWER 1/2: 1-2 1-2", "PLANT: unit:3#2 transformer:4-11 link:1-6", "WINDING: 5-11 bus:6"];
    assert_eq!(lines(CON, &study(WHOLE_RAW)), expected);
}

#[test]
fn single_outages_are_listed_for_an_area_a_zone_or_a_level() {
    let elements = |statement| {
        lines(statement, &study(WHOLE_RAW))
            .iter()
            .map(|line| line.rsplit(": ").next().unwrap())
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(elements("SINGLE BRANCH IN AREA 1\nEND"), "1-2 1-6 3-2 transformer:2-11");
    assert_eq!(
        elements("SINGLE MACHINE IN KV 20\nSINGLE BUS IN AREA 2"),
        "unit:3 unit:3#2 unit:5 bus:4 bus:5"
    );
}

#[test]
fn a_contab_names_rows_of_the_file_even_after_an_edit() {
    let mut study = study(MATPOWER);
    let expected = ["7: 30-40 bus:12", "2: unit:12"];
    assert_eq!(lines(CONTAB, &study), expected);
    study.network.corridors.remove(0);
    study.network.units.remove(0);
    assert_eq!(lines(CONTAB, &study), expected);
    assert_says(&read(CONTAB, &study).unwrap().assumed, "probabilities");
}

#[test]
fn unlike_circuits_between_two_buses_are_told_apart() {
    let twin =
        study(&format!("{MATPOWER}mpc.branch(end + 1, :) = mpc.branch(4, :); mpc.branch(end, 4) = 0.5;"));
    assert_eq!(lines("contab = [1 0 3 6 11 1 0];", &twin), ["1: 30-40#2"]);
    let con = "CONTINGENCY A\nOPEN BRANCH FROM BUS 40 TO BUS 30 CKT 2\nEND";
    assert_eq!(lines(con, &twin), ["A: 30-40#2"]);
    assert_says(&read(con, &twin).unwrap().assumed, "no circuit ids");
}

#[test]
fn a_table_gives_words_or_buses_and_ids() {
    let study = study(WHOLE_RAW);
    assert_eq!(lines(TABLE, &study), ["#1: 1-2 unit:3#2 link:1-6", "Total: transformer:2-11"]);
    assert_says(&read(TABLE, &study).unwrap().assumed, "not used: \"Owner\"");
    assert_eq!(
        lines("name,elements\nA,1-2x2 unit:3,bus:6\nB,\"1-6, 2-6\"", &study),
        ["A: 1-2x2 unit:3 bus:6", "B: 1-6 2-6"]
    );
    assert_eq!(lines("elements\n1-2\nunit:3", &study), [": 1-2", ": unit:3"]);
}

#[test]
fn a_written_list_reads_back() {
    let own = |name: &str, elements: &[&str]| NamedContingency {
        name: name.into(),
        elements: elements.iter().map(|&word| word.into()).collect(),
    };
    let list = [
        own("=A1, \"é\"", &["1-2x2", "unit:3"]),
        own("B", &["bus:6"]),
        own("B", &["1-6"]),
        own("", &["2-6"]),
    ];
    let text = write_contingencies(&list).unwrap();
    assert!(text.contains("'=A1"));
    assert_eq!(
        lines(&text, &study(WHOLE_RAW)),
        ["=A1, \"é\": 1-2x2 unit:3", "B: bus:6", "B (3): 1-6", "2-6: 2-6"]
    );
}

#[test]
fn what_is_not_found_or_cannot_be_followed_is_refused_by_its_line() {
    let (raw, matpower) = (study(WHOLE_RAW), study(MATPOWER));
    for (study, text, old, new, words) in [
        (
            &raw,
            CON,
            "ckt '2 '",
            "ckt 3",
            "list, line 4: There is no circuit \"3\" between buses 2 and 1. The network has \"1\", \"2\"",
        ),
        (&raw, CON, "MACHINE W", "MACHINE X", "line 8: There is no unit \"x\" at bus 3"),
        (&raw, CON, "BUS 6", "BUS 60", "line 14: The network has no bus 60"),
        (
            &raw,
            CON,
            "DISCONNECT BUS 6",
            "SET BUS 4 LOAD TO 0 MW",
            "line 14: \"SET BUS 4 LOAD TO 0 MW\" cannot be followed",
        ),
        (
            &raw,
            CON,
            "END\nEND",
            "END\nSINGLE BRANCH IN SUBSYSTEM 'ALL'",
            "line 16: \"SINGLE BRANCH IN SUBSYSTEM ALL\" cannot",
        ),
        (&raw, CON, "END\nEND", "", "line 12: This contingency has no END"),
        (&matpower, CONTAB, "CT_TGEN 2", "CT_TGEN 4", "line 5: The network has no row 4 in its gen table"),
        (&matpower, CONTAB, "GEN_STATUS CT_REP 0", "PMAX CT_REL 0.5", "line 5: Change 2 is no outage"),
        (&raw, TABLE, "link;6;1", "link;6;2", "line 6: There is no link"),
        (
            &raw,
            "name,elements\nA,1-2\n\nB,1-6",
            "1-6",
            "1-4",
            "line 4: \"1-4\" names two buses that no corridor joins",
        ),
        (&raw, "name,elements\nA,1-2", "1-2", "02-Jan", "into a date"),
        (&raw, "name,elements\nA,1-2", "elements", "notes", "no one table of contingencies"),
    ] {
        let message = read(text.replacen(old, new, 1), study).unwrap_err().to_string();
        assert!(message.contains(words), "{words:?} is not in {message:?}");
    }
}

#[test]
fn a_damaged_list_is_refused_or_names_only_what_the_study_has() {
    let (raw, matpower) = (study(WHOLE_RAW), study(MATPOWER));
    for (text, study) in [(CON, &raw), (CONTAB, &matpower), (TABLE, &raw)] {
        let mut refused = 0;
        for bytes in damaged(text.as_bytes()) {
            let mut study = study.clone();
            match read(bytes, &study) {
                Ok(list) => study.criteria.contingency_list = list.contingencies,
                Err(_) => refused += 1,
            }
            assert_eq!(study.problems(), []);
        }
        assert!(refused > 0);
    }
}
