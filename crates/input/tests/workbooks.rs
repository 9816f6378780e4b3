use notch_input::{Glance, ReadOptions, Source, TableOptions, read_history};
use rawzip::ZipArchiveWriter;

/// A workbook with these rows. Style 1 is a built-in date, 2 a date of its own, and 3 a number with a "d" in quotes.
fn workbook(properties: &str, rows: &str) -> Vec<u8> {
    let relation = |kind: &str| {
        format!(r#"<Relationship Id="{kind}" Type="any/{kind}" Target="{kind}.xml"/>"#)
    };
    let parts = [
        ("xl/workbook.xml", format!(r#"<x:workbook>{properties}<x:sheet name="A &amp; B" r:id="worksheet"/></x:workbook>"#)),
        ("xl/_rels/workbook.xml.rels", format!("<r>{}</r>", ["worksheet", "styles", "sharedStrings"].map(relation).concat())),
        ("xl/sharedStrings.xml", "<sst><si/><si><r><t>S&amp;</t></r><r><t>&#80;</t></r><rPh><t>hint</t></rPh></si></sst>".to_owned()),
        (
            "xl/styles.xml",
            r#"<s><numFmt numFmtId="164" formatCode="[$-407]mmm\ yy"/><numFmt numFmtId="165" formatCode="[Red]0.0&quot; days&quot;"/>
               <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
               <cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs></s>"#.to_owned(),
        ),
        ("xl/worksheet.xml", format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")),
    ];
    let mut archive = ZipArchiveWriter::new(Vec::new());
    for (path, xml) in parts {
        let (mut entry, config) = archive.new_file(path).start().unwrap();
        let mut writer = config.wrap(&mut entry);
        std::io::Write::write_all(&mut writer, xml.as_bytes()).unwrap();
        let descriptor = writer.finish().unwrap().1;
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap()
}

fn first_row(bytes: Vec<u8>) -> (u32, String) {
    let (line, cells) = Glance::new(&Source::new(bytes), &TableOptions::default())
        .rows
        .remove(0);
    (line, cells.join("|"))
}

fn refusal(bytes: Vec<u8>) -> String {
    read_history(&Source::new(bytes), &ReadOptions::default())
        .unwrap_err()
        .message
}

#[test]
fn every_kind_of_cell_is_read() {
    let row = r#"<row r="3"><c r="B3" t="s"><v>1</v></c><c t="inlineStr"><is><t>a"b</t></is></c><c s="1"/>
        <c><f>1/10</f><v>0.10000000000000001</v></c><c s="1"><v>42405.75</v></c><c s="2"><v>42401</v></c><c s="3"><v>42405</v></c>
        <c t="b"><v>1</v></c><c t="e"><v>#N/A</v></c><c t="str"><f>A1</f><v>007</v></c></row>"#;
    assert_eq!(
        first_row(workbook("", row)),
        (
            3,
            "|S&P|a\"b||0.1|2016-02-05|2016-02-01|42405|true|#N/A|007|".to_owned()
        )
    );
    let mac = workbook(
        r#"<workbookPr date1904="1"/>"#,
        r#"<row><c s="1"><v>40943</v></c></row>"#,
    );
    assert_eq!(first_row(mac), (1, "2016-02-05|".to_owned()));
}

#[test]
fn damage_and_a_bomb_are_refused() {
    let intact = workbook("", "<row><c><v>12345</v></c></row>");
    let find = |wanted: &[u8]| {
        intact
            .windows(wanted.len())
            .rposition(|own| own == wanted)
            .unwrap()
    };
    let changed = |at: usize, byte: u8| [&intact[..at], &[byte], &intact[at + 1..]].concat();
    assert!(refusal(changed(find(b"12345"), b'9')).contains("worksheet.xml is damaged"));
    // The highest byte of the sheet's unpacked size, in the zip file's directory.
    assert!(refusal(changed(find(b"PK\x01\x02") + 27, 0x7F)).contains("limit of 500 MB"));
    assert!(
        refusal(workbook(
            "",
            r#"<row><c r="B1"><v>1</v></c><c r="A1"><v>1</v></c></row>"#
        ))
        .contains("out of order")
    );
    assert!(refusal(intact[..intact.len() / 2].to_vec()).contains("not a readable"));
}
