//! Seeded damage to a file of each format. It may be read or refused, but never panics or hangs.

use super::study_file::VERSION_1;
use super::{MATPOWER, RAW, TABLES, UNUSED, WHOLE_RAW, network, open};
use super::{MATPOWER_TABLES, PANDAPOWER, PYPSA, RTS, zipped};
use crate::formats::table::archive::{self, Archive};
use crate::formats::{HourlyChoice, write_pandapower, write_pypsa};
use crate::formats::{Source, pack, read_table, write_matpower, write_tables, write_workbook};
use crate::network::Network;
use crate::numeric::random::{Random, stream};
use rand::RngExt;

const ROUNDS: u32 = 1000;
const TOKENS: &str = "[ ] ( ) { } ' \" , ; : % / - . = ^ ~ \n \t \r \0 \u{feff} é 東 0 -1 1e308 1e-320 4294967296 \
    99999 NaN Inf null end if for else ... %{ [] (:) (end+1,:) mpc Q 0/ < > &#0; r=\"XFD1048576\"";
const STATEMENTS: &str = "k = find(mpc.bus(:, 3) > 50 & ~isnan(mpc.bus(:, 4)));
for i = 1:2:numel(k)
  if any(k == i), mpc.bus(k(i), [3 4]) = max(mpc.bus(k(i), 3:4), 0) .* [1.1, 0.9]; elseif i > 2, k(1) = []; else k = k'; end
end
[rows, columns] = size(mpc.gen); mpc.gen(end + 1, :) = repmat(mpc.gen(1, :), 1, 1) + zeros(1, columns);
mpc.notes = {'a', 1; \"b\", sum(ones(2, 3) * [1; 2; 3])}; s = struct('a', -2^-1);
";

fn damage(bytes: &mut Vec<u8>, random: &mut Random) {
    let tokens: Vec<&str> = TOKENS.split(' ').collect();
    for _ in 0..random.random_range(1..4) {
        let start = random.random_range(0..=bytes.len());
        let end = (start + [0, 1, 3, 40, bytes.len()][random.random_range(0..9) % 5]).min(bytes.len());
        let from = random.random_range(0..=bytes.len());
        let patch = match random.random_range(0..6) {
            0 => Vec::new(),
            1 => vec![random.random()],
            2 => bytes[from..].iter().take(random.random_range(1..80)).copied().collect(),
            _ => tokens[random.random_range(0..tokens.len())].into(),
        };
        bytes.splice(start..end, patch);
    }
}

/// Copies of `sample`, each damaged from its own seed.
pub fn damaged(sample: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    (0..ROUNDS).map(|round| {
        let mut bytes = sample.to_vec();
        damage(&mut bytes, &mut stream(round, 0));
        bytes
    })
}

/// Damages `sample`, and opens what `wrap` makes of it. `GRIDWRIGHT_FUZZ_ROUNDS` sets a longer run.
fn fuzz(sample: impl AsRef<[u8]>, wrap: impl Fn(Vec<u8>) -> Vec<u8>) {
    assert!(open(wrap(sample.as_ref().into())).is_ok());
    let rounds = std::env::var("GRIDWRIGHT_FUZZ_ROUNDS").map_or(ROUNDS, |text| text.parse().unwrap());
    let mut refused = 0;
    for round in 0..rounds {
        let mut bytes = sample.as_ref().to_vec();
        damage(&mut bytes, &mut stream(round, 0));
        let bytes = wrap(bytes);
        match open(&bytes) {
            Ok(opened) if opened.study.network.problems().is_empty() => {
                write_matpower(&opened.study.network, "case");
                write_tables(&opened.study.network).unwrap();
                write_pypsa(&opened.study.network).unwrap();
                write_pandapower(&opened.study.network);
                opened.study.network.layout(false);
            }
            Ok(_) => {}
            Err(_) => refused += 1,
        }
        if let Ok(table) = read_table(Source { name: "input", bytes: &bytes }) {
            (0..table.width()).for_each(|column| drop(table.numbers(column)));
        }
    }
    assert!(0 < refused && refused < rounds, "{refused} of {rounds} were refused");
}

#[test]
fn matpower_tables() {
    fuzz(MATPOWER, |bytes| bytes);
}

#[test]
fn matlab_statements() {
    fuzz(STATEMENTS, |bytes| [MATPOWER.as_bytes(), &bytes].concat());
}

#[test]
fn raw() {
    fuzz(RAW, |bytes| bytes);
    fuzz(WHOLE_RAW, |bytes| bytes);
}

#[test]
fn matpower_export_and_what_it_keeps() {
    fuzz(write_matpower(&network(WHOLE_RAW), "case"), |bytes| bytes);
    let read = network(format!("{MATPOWER}{UNUSED}"));
    for kept in damaged(read.kept_matpower.as_bytes()) {
        let damaged = Network { kept_matpower: String::from_utf8_lossy(&kept).into(), ..read.clone() };
        assert!(write_matpower(&damaged, "case").contains("mpc.bus = ["));
    }
}

#[test]
fn csv() {
    fuzz(TABLES, |bytes| bytes);
}

#[test]
fn other_tools_tables() {
    for files in [PYPSA, PANDAPOWER, RTS, MATPOWER_TABLES] {
        fuzz(files, |bytes| zipped(&String::from_utf8_lossy(&bytes)));
    }
}

#[test]
fn pandapower_json() {
    fuzz(write_pandapower(&network(zipped(PANDAPOWER))).0, |bytes| bytes);
}

#[test]
fn hourly_tables() {
    let samples = [
        "time,load,wind\n2023-10-29 01:30,5,1\n2023-10-29 02:00,6,0\n2023-10-29 02:00+01:00,7,1\n29 Oct 2023 4 PM,8,1\n",
        "year,month,day,period,load\n2020,3,8,23,5\n2020,3,9,1,6\n2020,3,9,2,7\n",
        "date,time,load\n44939,0.5,5\n44939,12:15,6\n44939,0.75,7\n",
    ];
    for (round, sample) in (0..3 * ROUNDS).zip(samples.into_iter().cycle()) {
        let mut bytes = sample.into();
        damage(&mut bytes, &mut stream(round, 0));
        let choice = HourlyChoice { fill_gaps: round % 2 == 0, ..HourlyChoice::default() };
        if let Ok(record) = choice.read(Source { name: "input", bytes: &bytes }) {
            assert!(record.load.iter().all(|&load| load >= 0.0), "{}", String::from_utf8_lossy(&bytes));
        }
    }
}

#[test]
fn study_in_a_link() {
    let compact = VERSION_1.split_once(",\n  \"result\"").unwrap().0.replace("  ", "") + "}";
    fuzz(compact, |bytes| format!("#study={}", pack(&String::from_utf8_lossy(&bytes))).into());
}

#[test]
fn workbook_and_its_parts() {
    let book = write_workbook(&network(TABLES)).unwrap();
    fuzz(&book, |bytes| bytes);

    let mut packed = Archive::open(&book).unwrap();
    let names = packed.names.clone().into_iter();
    let mut parts: Vec<(String, String)> = names
        .zip(0..)
        .map(|(name, part)| (name, String::from_utf8(packed.unpack(part).unwrap()).unwrap()))
        .collect();
    parts.retain(|(name, _)| !name.contains("theme") && !name.starts_with("docprops"));
    for ending in ["sheet1.xml", "styles.xml", "sharedstrings.xml", "workbook.xml"] {
        let mut others = parts.clone();
        let (name, xml) = others.remove(parts.iter().position(|part| part.0.ends_with(ending)).unwrap());
        fuzz(xml, |bytes| {
            let damaged = (name.clone(), String::from_utf8_lossy(&bytes).into());
            archive::pack(others.iter().cloned().chain([damaged])).unwrap()
        });
    }
}
