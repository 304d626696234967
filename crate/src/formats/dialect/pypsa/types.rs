//! Types of line and transformer: a folder's own, and the standard ones, which PyPSA leaves out of it.
//! The figures of the standard types are those of PyPSA 1.2 (MIT licence).

use crate::formats::dialect::frame::{Bundle, Entry};
use crate::formats::error::Parsed;
use rustc_hash::FxHashMap;

/// By name: the figures of each type, in the order of its columns.
pub struct Types(FxHashMap<String, Vec<f64>>);

/// In Hz, ohms a km, nF a km and kA.
const LINE_COLUMNS: &str = "f_nom r_per_length x_per_length c_per_length i_nom";
/// In MVA, per cent, kW and degrees.
const TRANSFORMER_COLUMNS: &str = "s_nom vsc vscr pfe i0 phase_shift tap_side tap_neutral tap_step";

impl Types {
    pub fn of_lines(bundle: &mut Bundle) -> Parsed<Self> {
        Self::read(bundle, "line_types", LINE_COLUMNS, LINES)
    }

    pub fn of_transformers(bundle: &mut Bundle) -> Parsed<Self> {
        Self::read(bundle, "transformer_types", TRANSFORMER_COLUMNS, TRANSFORMERS)
    }

    fn read(bundle: &mut Bundle, title: &str, columns: &str, standard: &str) -> Parsed<Self> {
        let mut types = FxHashMap::default();
        for (name, figures) in standard.lines().filter_map(|line| line.split_once('|')) {
            types.insert(name.into(), figures.split(' ').flat_map(str::parse::<f64>).collect());
        }
        for entry in bundle.take(title, "name")?.rows() {
            let figures =
                columns.split(' ').map(|key| entry.or(key, if key == "f_nom" { 50.0 } else { 0.0 }));
            types.insert(entry.text("name"), figures.collect::<Parsed<_>>()?);
        }
        Ok(Self(types))
    }

    /// The figures of a branch's type, if it names one.
    pub fn of<const N: usize>(&self, entry: Entry) -> Parsed<Option<[f64; N]>> {
        let name = entry.text("type");
        let figures = self.0.get(&name).and_then(|figures| figures[..].try_into().ok());
        if figures.is_none() && !name.is_empty() {
            return Err(entry.error("type", &"is neither a standard type nor in the table of types"));
        }
        Ok(figures)
    }
}

const LINES: &str = "\
149-AL1/24-ST1A 10.0|50 0.194 0.315 11.25 0.47
149-AL1/24-ST1A 110.0|50 0.194 0.41 8.75 0.47
149-AL1/24-ST1A 20.0|50 0.194 0.337 10.5 0.47
15-AL1/3-ST1A 0.4|50 1.8769 0.35 11 0.105
184-AL1/30-ST1A 110.0|50 0.1571 0.4 8.8 0.535
184-AL1/30-ST1A 20.0|50 0.1571 0.33 10.75 0.535
24-AL1/4-ST1A 0.4|50 1.2012 0.335 11.25 0.14
243-AL1/39-ST1A 110.0|50 0.1188 0.39 9 0.645
243-AL1/39-ST1A 20.0|50 0.1188 0.32 11 0.645
305-AL1/39-ST1A 110.0|50 0.0949 0.38 9.2 0.74
34-AL1/6-ST1A 10.0|50 0.8342 0.36 9.7 0.17
34-AL1/6-ST1A 20.0|50 0.8342 0.382 9.15 0.17
48-AL1/8-ST1A 0.4|50 0.5939 0.3 12.2 0.21
48-AL1/8-ST1A 10.0|50 0.5939 0.35 10.1 0.21
48-AL1/8-ST1A 20.0|50 0.5939 0.372 9.5 0.21
48-AL1/8-ST1A 110.0|50 0.5939 0.46 8 0.21
70-AL1/11-ST1A 10.0|50 0.4132 0.339 10.4 0.29
70-AL1/11-ST1A 20.0|50 0.4132 0.36 9.7 0.29
70-AL1/11-ST1A 110.0|50 0.4132 0.45 8.4 0.29
94-AL1/15-ST1A 0.4|50 0.306 0.29 13.2 0.35
94-AL1/15-ST1A 10.0|50 0.306 0.33 10.75 0.35
94-AL1/15-ST1A 20.0|50 0.306 0.35 10 0.35
94-AL1/15-ST1A 110.0|50 0.306 0.44 8.65 0.35
122-AL1/20-ST1A 10.0|50 0.2376 0.323 11.1 0.41
122-AL1/20-ST1A 20.0|50 0.2376 0.344 10.3 0.41
122-AL1/20-ST1A 110.0|50 0.2376 0.43 8.5 0.41
490-AL1/64-ST1A 220.0|50 0.059 0.285 10 0.96
490-AL1/64-ST1A 380.0|50 0.059 0.253 11 0.96
490-AL1/64-ST1A 110.0|50 0.059 0.37 9.75 0.96
679-AL1/86-ST1A 110.0|50 0.042 0.36 9.95 1.15
679-AL1/86-ST1A 220.0|50 0.042 0.275 11.7 1.15
679-AL1/86-ST1A 380.0|50 0.042 0.25 14.6 1.15
N2XS(FL)2Y 1x120 RM/35 64/110 kV|50 0.153 0.166 112 0.366
N2XS(FL)2Y 1x185 RM/35 64/110 kV|50 0.099 0.156 125 0.457
N2XS(FL)2Y 1x240 RM/35 64/110 kV|50 0.075 0.149 135 0.526
N2XS(FL)2Y 1x300 RM/35 64/110 kV|50 0.06 0.144 144 0.588
NA2XS2Y 1x95 RM/25 6/10 kV|50 0.313 0.123 315 0.249
NA2XS2Y 1x185 RM/25 6/10 kV|50 0.161 0.11 406 0.358
NA2XS2Y 1x240 RM/25 6/10 kV|50 0.122 0.105 456 0.416
NA2XS2Y 1x150 RM/25 12/20 kV|50 0.206 0.116 250 0.319
NA2XS2Y 1x185 RM/25 12/20 kV|50 0.161 0.117 273 0.362
NA2XS2Y 1x240 RM/25 12/20 kV|50 0.122 0.112 304 0.421
NA2XS2Y 1x120 RM/25 12/20 kV|50 0.253 0.119 230 0.283
NA2XS2Y 1x70 RM/25 12/20 kV|50 0.443 0.132 190 0.22
NA2XS2Y 1x95 RM/25 12/20 kV|50 0.313 0.132 216 0.252
NA2XS2Y 1x150 RM/25 6/10 kV|50 0.206 0.11 360 0.315
NA2XS2Y 1x120 RM/25 6/10 kV|50 0.253 0.113 340 0.28
NA2XS2Y 1x70 RM/25 6/10 kV|50 0.443 0.123 280 0.217
NAYY 4x120 SE|50 0.225 0.08 264 0.242
NAYY 4x150 SE|50 0.208 0.08 261 0.27
NAYY 4x50 SE|50 0.642 0.083 210 0.142
Al/St 240/40 2-bundle 220.0|50 0.06 0.301 12.5 1.29
Al/St 240/40 3-bundle 300.0|50 0.04 0.265 13.2 1.935
Al/St 240/40 4-bundle 380.0|50 0.03 0.246 13.8 2.58
Al/St 490/64 4-bundle 380.0|50 0.015 0.16 16.5 3.84
HTLS 4-bundle 380.0|50 0.02 0.26 13.9 4
Al/St 560/50 4-bundle 750.0|50 0.013 0.276 13.13 4.16
HVDC XLPE 1000|0 0.0022 1e-06 10000 1.638
HVDC Oil filled 1400|0 0.00264 1e-06 10000 2.8
";

const TRANSFORMERS: &str = "\
0.25 MVA 10/0.4 kV|0.25 4 1.2 0.6 0.24 150 0 0 2.5
0.25 MVA 20/0.4 kV|0.25 6 1.44 0.8 0.32 150 0 0 2.5
0.4 MVA 10/0.4 kV|0.4 4 1.325 0.95 0.2375 150 0 0 2.5
0.4 MVA 20/0.4 kV|0.4 6 1.425 1.35 0.3375 150 0 0 2.5
0.63 MVA 10/0.4 kV|0.63 4 1.0794 1.18 0.1873 150 0 0 2.5
0.63 MVA 20/0.4 kV|0.63 6 1.206 1.65 0.2619 150 0 0 2.5
100 MVA 220/110 kV|100 12 0.26 55 0.06 0 0 0 1.5
160 MVA 380/110 kV|160 12.2 0.25 60 0.06 0 0 0 1.5
25 MVA 110/10 kV|25 10.04 0.276 28.51 0.073 150 0 0 1.5
25 MVA 110/20 kV|25 11.2 0.282 29 0.071 150 0 0 1.5
40 MVA 110/10 kV|40 10.04 0.295 30.45 0.076 150 0 0 1.5
40 MVA 110/20 kV|40 11.2 0.302 31 0.08 150 0 0 1.5
63 MVA 110/10 kV|63 10.04 0.31 31.51 0.078 150 0 0 1.5
63 MVA 110/20 kV|63 11.2 0.322 33 0.086 150 0 0 1.5
";
