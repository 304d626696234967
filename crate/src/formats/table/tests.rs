use super::{Cell, Table, archive, read_table, write_csv, write_workbook};
use crate::formats::tests::assert_refused;
use crate::formats::{FormatError, Source};

const LOADS: [f64; 3] = [1234.5, 980.0, 2000.25];

fn table(content: impl AsRef<[u8]>) -> Result<Table, FormatError> {
    read_table(Source { name: "input", bytes: content.as_ref() })
}

fn loads(content: impl AsRef<[u8]>) -> Result<Vec<f64>, FormatError> {
    let table = table(content)?;
    table.numbers(table.column(&["load"]).expect("a column of loads"))
}

fn text(text: &str) -> Cell {
    Cell::Text(text.into())
}

#[test]
fn a_spreadsheets_habits_change_nothing() {
    for content in [
        "year,load\n2001,1234.5\n2002,980\n2003,2000.25",
        "\u{feff}YEAR,Load (MW)\r\n2001,1234.5\r\n\r\n2002,980\r\n,\r\n2003,2000.25\r\n",
        "year;load\n2001;1234,5\n2002;980\n2003;2000,25",
        "sep=;\nyear;load\n2001;1.234,5\n2002;980\n2003;2.000,25",
        "year,load_mw\n2001,\"1,234.5\"\n2002,980\n2003,\"2,000.25\"",
        "year\tLoad in MW\r2001\t1 234,5\r2002\t980\r2003\t2\u{a0}000,25",
        "Peak demand,\nSource: our own,\n\nyear,load\n,MW\n2001,1234.5\n2002,980\n2003,2000.25\nTotal,4214.75",
        "year   load\n2001   1234.5\n2002   980\n2003   2000.25",
        "load\n1234,5\n980\n2000,25",
    ] {
        assert_eq!(loads(content), Ok(LOADS.into()), "{content:?}");
    }
}

#[test]
fn every_encoding_gives_the_same_text() {
    let content = "place,load\nCafé,1\nZürich,2\n";
    let wide =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{content}");
    let legacy: Vec<u8> = content.chars().map(|c| c as u8).collect();
    assert!(table(&legacy).unwrap().notes[0].contains("Windows-1252"));
    for bytes in [
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(content, u16::to_le_bytes),
        legacy,
    ] {
        let table = table(bytes).unwrap();
        assert_eq!([table.title(0), &table.text(0, 0), &table.text(1, 0)], ["place", "Café", "Zürich"]);
    }
    assert_eq!(table(b"price \x80,load\n1,2").unwrap().title(0), "price €");
}

#[test]
fn what_is_garbled_or_ambiguous_is_refused_at_its_cell() {
    for (content, words) in [
        (
            "year,load\n2001,5\n\n2002,6O\n2003,7",
            "input, line 4, column 2: \"6O\" under \"load\" is not a number",
        ),
        ("year,load\n2001,x5\n2002,6\n2003,7", "line 2, column 2"),
        ("year,load\n2001,5\n2002,#REF!\n2003,7", "line 3, column 2"),
        ("year,load\n2001,5\n2002,\n2003,7", "line 3, column 2: A number is missing"),
        ("year;load\n2001;1,234\n2002;2,500", "could mean 1234 or 1.234"),
        ("year;load\n2001;1,5\n2002;2,25\n2003;3.5", "does not have the decimal mark"),
        ("year,load\n2001,\"5\n2002,6\n2003,7\n", "never closed"),
    ] {
        let message = loads(content).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn text_never_becomes_a_formula() {
    let names = ["=1+1", "+x", "-x", "@x", "'=x", "<b>x</b> & \"y\"", "<r><t>x</t></r>", "_x0041_"];
    let mut rows = vec![vec![text("name"), text("load")]];
    rows.extend(names.map(|name| vec![text(name), Cell::Number(-1.5)]));
    let csv = write_csv(&rows).unwrap();
    assert!(csv.starts_with("name,load\n'=1+1,-1.5\n'+x,-1.5\n'-x,-1.5\n'@x,-1.5\n"));
    for bytes in [csv.into_bytes(), write_workbook(&[("loads", rows)]).unwrap()] {
        let table = table(bytes).unwrap();
        assert_eq!((0..table.len()).map(|row| table.text(row, 0)).collect::<Vec<_>>(), names);
        assert_eq!(table.numbers(1), Ok(vec![-1.5; names.len()]));
    }
}

fn archive(name: &str, content: &str) -> Vec<u8> {
    archive::pack([(name.to_string(), content.to_string())].into_iter()).unwrap()
}

/// A workbook laid out as Excel does, with these rows on its one visible sheet.
fn excel(settings: &str, rows: &str) -> Vec<u8> {
    excel_with(settings, rows, str::to_string)
}

/// The same, with each part's text changed by `edit`.
fn excel_with(settings: &str, rows: &str, edit: impl Fn(&str) -> String) -> Vec<u8> {
    let link = |kind: &str, target: &str| {
        format!(r#"<Relationship Id="{target}" Type="x/relationships/{kind}" Target="{target}"/>"#)
    };
    let sheets =
        r#"<sheet name="Old" state="hidden" r:id="gone.xml"/><sheet name="A &amp; B" r:id="/xl/Sheet.xml"/>"#;
    let strings =
        "<si><t>when</t></si><si><r><t>R&amp;</t></r><r><t>&#233;</t></r><rPh><t>guide</t></rPh></si>";
    let styles = r#"<numFmts><numFmt numFmtId="164" formatCode="[$-409]d/m/yy h:mm"/>
        <numFmt numFmtId="165" formatCode="&quot;days&quot; 0.0"/></numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
        <cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs>"#;
    let links = ["gone.xml", "/xl/Sheet.xml"].map(|target| link("worksheet", target));
    let parts = [
        ("_rels/.rels", "Relationships", link("officeDocument", "xl/workbook.xml")),
        ("xl/workbook.xml", "workbook", format!("<workbookPr {settings}/><sheets>{sheets}</sheets>")),
        ("xl/_rels/workbook.xml.rels", "Relationships", links.concat()),
        ("xl/sharedStrings.xml", "sst", strings.into()),
        ("xl/styles.xml", "styleSheet", styles.into()),
        ("xl/Sheet.xml", "worksheet", format!("<x:sheetData>{rows}</x:sheetData>")),
    ];
    let texts = parts.map(|(name, root, xml)| (name.into(), edit(&format!("<{root}>{xml}</{root}>"))));
    archive::pack(texts.into_iter()).unwrap()
}

const EXCEL_ROWS: &str = r#"
    <row r="2"><c r="B2" t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="inlineStr"><is><t>load</t></is></c></row>
    <row><c r="B3" s="1"><v>45351</v></c><c r="C3" t="b"><v>1</v></c><c r="D3" s="3"><v>1234.5</v></c></row>
    <x:row r="7"><c/><x:c s="2"><v>36525.5625</v></x:c><c t="e"><v>#N/A</v></c><c><f>2*490</f><v>980</v></c></x:row>
    <row><c r="B8" s="2"><v>45292</v></c><c r="D8"><f>D7</f><v/></c></row>"#;

#[test]
fn a_workbooks_cells_read_as_excel_shows_them() {
    let read = table(excel("", EXCEL_ROWS)).unwrap();
    assert_eq!([read.title(1), read.title(2), read.title(3)], ["when", "R&é", "load"]);
    let row = |row| [1, 2, 3].map(|column| read.text(row, column));
    assert_eq!([row(0), row(1)], [["2024-02-29", "true", "1234.5"], ["1999-12-31 13:30", "#N/A", "980"]]);
    assert_eq!(read.text(2, 1), "2024-01-01");
    let message = read.numbers(3).unwrap_err().to_string();
    assert!(
        message.starts_with("input, sheet A & B, line 8, column 4: \"=formula never calculated\""),
        "{message}"
    );
    assert_eq!(table(excel("date1904=\"1\"", EXCEL_ROWS)).unwrap().text(2, 1), "2028-01-02");
}

#[test]
fn an_archive_may_hold_csv() {
    assert_eq!(loads(archive("data/loads.csv", "year,load\n1,1234.5\n2,980\n3,2000.25")), Ok(LOADS.into()));
}

#[test]
fn oversized_tables_and_workbooks_are_refused() {
    assert_refused("a,b\n".to_string() + &",,,,,,,,,\n".repeat(500_001), "at most 5000000 cells");
    let far_apart =
        (1..=400).map(|row| format!(r#"<row><c r="XFD{row}"><v>1</v></c></row>"#)).collect::<String>();
    assert_refused(excel("", &far_apart), "at most 5000000 cells");
    assert_refused(excel("", &"<row>".repeat(100)), "nests too deeply");
    let parts = (0..1001).map(|index| (format!("{index}.xml"), String::new()));
    assert_refused(archive::pack(parts).unwrap(), "at most 1000 parts");

    // The directory's entry gives the unpacked size 24 bytes in.
    let mut swollen = archive("_rels/.rels", "<Relationships/>");
    let size = swollen.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap() + 24;
    swollen[size..size + 4].copy_from_slice(&300_000_000_u32.to_le_bytes());
    assert_refused(swollen, "more than the limit of 200 MB");
}

#[test]
fn a_far_away_cell_costs_only_its_own_row() {
    let corners = r#"<row><c r="A1"><v>1</v></c></row><row><c r="XFD1048576"><v>2</v></c></row>"#;
    let book = excel("", corners);
    let sheets = super::read_sheets(Source { name: "input", bytes: &book }).unwrap();
    let shape: Vec<_> = sheets[0].rows.iter().map(|row| (row.line, row.cells.len())).collect();
    assert_eq!(shape, [(1, 1), (1_048_576, 16_384)]);
}

#[test]
fn a_workbook_that_would_swell_in_memory_or_overflow_is_refused() {
    for (old, new, words) in [
        ("<cellXfs>", format!("<cellXfs>{}", "<xf/>".repeat(250_000)), "over 250000 styles"),
        ("[$-409]", "0".repeat(1000), "too long"),
        ("[$-409]", "[".repeat(256), "too long"),
        (r#"name="Old""#, r#"name="A &amp; B""#.into(), "two sheets have one name"),
        (r#"r:id="gone.xml""#, r#"r:id="/xl/Sheet.xml""#.into(), "two sheets have one link"),
        (r#"Target="gone.xml""#, r#"Target="sheet.xml""#.into(), "two sheets have one file"),
        (r#"r="B2""#, r#"r="B99999999999""#.into(), "sheet A & B: The workbook is damaged"),
        ("<v>0</v>", "<v>7</v>".into(), "sheet A & B: The workbook is damaged"),
    ] {
        assert_refused(excel_with("", EXCEL_ROWS, |xml| xml.replace(old, &new)), words);
    }
}

#[test]
fn a_part_that_understates_its_size_is_refused() {
    let mut book = archive("loads.csv", &"1,2\n".repeat(1000));
    let size = book.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap() + 24;
    book[size..size + 4].copy_from_slice(&8_u32.to_le_bytes());
    assert_refused(book, "loads.csv cannot be unpacked");
}

#[test]
fn a_text_too_long_for_a_cell_is_refused_at_its_place() {
    let rows = vec![vec![text("name")], vec![text(&"x".repeat(32_768))]];
    let message = write_workbook(&[("buses", rows)]).unwrap_err().to_string();
    assert!(
        message.starts_with("Sheet buses, line 2, column 1: The workbook cannot be written"),
        "{message}"
    );
}
