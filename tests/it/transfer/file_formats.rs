//! Files in the many forms that people save them in. Each must give the same records as the clean
//! CSV file.

use std::io::{Cursor, Write};

use putlog::transfer::{DateOrder, DecimalMark, Import};
use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook};

use super::{counts, rejections};
use crate::support::{Engine, TestApp};

const TABLE: &str = "CREATE TABLE item (
    id {id}, name varchar(40) NOT NULL, zip varchar(5), unit_price decimal(9, 3), stock int,
    sold_on date, seen_at {datetime}, is_new boolean)";
const CLEAN: &str = "\
id,name,zip,unit_price,stock,sold_on,seen_at,is_new
1,\"Café \"\"Zoë\"\", Köln\",01234,1234.5,12000,2024-12-31,2024-03-04 14:30:00,1
2,\"two
lines\",,0.25,-3,2024-03-04,2024-12-31 00:05:00,0
";
const GERMAN: &str = "\
Stock list;;;
;;;

Is new;ID;NAME;Zip;Unit Price;Stock;Sold on;Seen at
ja;1;\"Café \"\"Zoë\"\", Köln\";01234;1.234,50 €;12.000;31.12.2024;04.03.2024 14:30
;;;;;;;
NEIN;2;\"two
lines\";;0,25;-3;4.3.2024;31.12.2024 00:05:00";
const AMERICAN: &str = "\
id, name, zip, unit price, stock, sold on, seen at, is new
001,\"Café \"\"Zoë\"\", Köln\",01234,\"$1,234.50\",\"12,000\",12/31/2024,3/4/2024 2:30 PM,Y
2,\"two
lines\",,.25,-3.00,3/4/2024,12/31/2024 12:05 am,false
";
const JSON: [&str; 2] = [
    r#"{"id":1,"name":"Café \"Zoë\", Köln","zip":"01234","unit_price":1234.5,"stock":12000,"sold_on":"2024-12-31","seen_at":"2024-03-04T14:30:00","is_new":true}"#,
    r#"{"is_new":false,"id":"2","name":"two\nlines","unit_price":"0.25","stock":-3,"sold_on":"2024-03-04","seen_at":"2024-12-31 00:05"}"#,
];

fn utf_16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn workbook() -> Vec<u8> {
    let mut workbook = Workbook::new();
    let format = |code: &str| Format::new().set_num_format(code);
    workbook.add_worksheet().write(0, 0, "Read me first").unwrap();
    let sheet = workbook.add_worksheet();
    let moment = |text| ExcelDateTime::parse_from_str(text).unwrap();
    sheet.write(0, 0, "Stock list").unwrap();
    sheet
        .write_row(
            2,
            0,
            ["Id", "Name", "Zip", "Unit price", "Stock", "Sold on", "Seen at", "Is new"],
        )
        .unwrap();
    sheet.write_column(3, 0, [1, 2]).unwrap();
    sheet.write_column(3, 1, ["Café \"Zoë\", Köln", "two\nlines"]).unwrap();
    sheet.write_with_format(3, 2, 1234, &format("00000")).unwrap();
    sheet.write_column(3, 3, [1234.5, 0.35 - 0.1]).unwrap();
    sheet.write(3, 4, 12_000).unwrap().write(4, 4, Formula::new("=1-4").set_result("-3")).unwrap();
    sheet
        .write_with_format(3, 5, moment("2024-12-31"), &format("dd/mm/yy"))
        .unwrap()
        .write(4, 5, 45_355)
        .unwrap();
    for (row, text) in [(3, "2024-03-04 14:30:00"), (4, "2024-12-31 00:05:00")] {
        sheet.write_with_format(row, 6, moment(text), &format("m/d/yy h:mm")).unwrap();
    }
    sheet.write_column(3, 7, [true, false]).unwrap();
    workbook.save_to_buffer().unwrap()
}

/// Returns the records of `CLEAN` in other encodings and layouts, each with a description.
fn file_variants() -> Vec<(&'static str, Vec<u8>)> {
    let tabs = CLEAN.replace(',', "\t").replace("\t Köln", ", Köln");
    let words =
        CLEAN.replace("2024-12-31,", "\"Dec 31st, 2024\",").replace("2024-03-04,", "4-Mar-2024,");
    let serials =
        CLEAN.replace("2024-12-31,", "45657,").replace("2024-03-04 14:30:00", "45355.6041666667");
    vec![
        ("a byte-order mark", format!("\u{FEFF}{CLEAN}").into()),
        ("Windows line ends", CLEAN.replace('\n', "\r\n").into()),
        ("old Mac line ends", CLEAN.replace('\n', "\r").into()),
        ("UTF-16 with tabs", utf_16(&format!("\u{FEFF}{tabs}"), u16::to_le_bytes)),
        ("UTF-16 with no mark", utf_16(CLEAN, u16::to_be_bytes)),
        ("a code page", encoding_rs::WINDOWS_1252.encode(GERMAN).0.into()),
        ("a sep= line", format!("sep=;\n{GERMAN}").into()),
        ("American", AMERICAN.into()),
        ("months in words", words.into()),
        ("Excel's date numbers", serials.into()),
        (
            "other orders",
            CLEAN.replace("2024-12-31,", "20241231,").replace("2024-03-04", "2024/3/4").into(),
        ),
        ("a JSON array", format!("[{}]", JSON.join(",")).into()),
        ("JSON lines", JSON.join("\n").into()),
        (
            "a list from the API",
            format!(r#"{{"next":null,"records":[{}]}}"#, JSON.join(",")).into(),
        ),
        ("a workbook", workbook()),
    ]
}

#[tokio::test]
async fn each_variant_gives_the_same_records_as_the_clean_file() {
    for engine in Engine::each() {
        let app = TestApp::new(engine, TABLE).await;
        let rows = || app.db.rows("SELECT * FROM item ORDER BY id");
        app.import("item", CLEAN, Import::new()).await.unwrap();
        let clean = rows().await;
        assert!(
            clean[0].starts_with("1|Café \"Zoë\", Köln|01234|1234.5")
                && clean[1].contains("two\nlines|NULL|0.25")
        );
        for (name, file) in file_variants() {
            let report = app.import("item", &file, Import::new()).await.expect(name);
            assert_eq!(counts(&report), [0, 0, 2, 0], "{name}: {report:?}");
            app.db.execute("DELETE FROM item").await;
            app.import("item", &file, Import::new()).await.expect(name);
            let stored =
                Vec::from_iter(rows().await.iter().map(|row| row.replace("04T14", "04 14")));
            assert_eq!(stored, clean, "{name}");
        }
    }
}

#[tokio::test]
async fn an_ambiguous_file_is_refused_until_an_option_settles_it() {
    let app = TestApp::new(Engine::Sqlite, TABLE).await;
    let new = Import::new;
    for (file, flag, options, stored) in [
        (
            "name,sold_on\na,03/04/2025",
            "--date-order",
            new().date_order(DateOrder::MonthFirst),
            "2025-03-04",
        ),
        ("name,sold_on\na,31/12/69", "--first-year", new().first_year(1950), "1969-12-31"),
        (
            "name;unit_price\na;1.500",
            "--decimal-mark",
            new().decimal_mark(DecimalMark::Comma),
            "1500",
        ),
        (
            "name,unit_price\na,\"1,500\"",
            "--decimal-mark",
            new().decimal_mark(DecimalMark::Comma),
            "1.5",
        ),
        ("name,Code\na,7", "--map \"Code=COLUMN\"", new().map("Code", "zip"), "7"),
        ("name,Code,zip\na,7,8", "--ignore \"Code\"", new().ignore("Code"), "8"),
    ] {
        let error = app.import("item", file, new()).await.unwrap_err();
        assert!(error.contains(flag), "{error}");
        app.import("item", file, options).await.unwrap();
        let last = "SELECT coalesce(sold_on, unit_price, zip) FROM item ORDER BY id DESC LIMIT 1";
        assert_eq!(app.db.row(last).await, stored);
    }
    assert_eq!(app.db.row("SELECT count(*) FROM item").await, "6");
}

#[tokio::test]
async fn a_file_that_cannot_be_read_says_why() {
    let app = TestApp::new(Engine::Sqlite, TABLE).await;
    for (file, cause) in [
        (&b""[..], "has no rows"),
        (b"name\na\n\n\"b\nc\n", "opens in row 4"),
        (b"name\nZo\xC3\xAB\nbad \xFF\n", "Line 3 is not valid UTF-8"),
        (b"one,two\n1,2\n", "No heading"),
        (b"[{\"name\": \"a\"}, 7]", "an object for each record"),
        (b"[{\"name\": \"a\"}", "EOF"),
        (b"PK\x03\x04 and no more", "cannot be read"),
        (b"\xD0\xCF\x11\xE0", "old or password-protected"),
    ] {
        let error = app.import("item", file, Import::new()).await.unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
    assert_eq!(app.db.row("SELECT count(*) FROM item").await, "0");
    let report = app
        .import("item", "name,stock\r\n\"a\r\nb\",1\r\n\r\nc,1.5\r\n", Import::new())
        .await
        .unwrap();
    assert_eq!(rejections(&report), ["4 stock: Enter a whole number."]);
}

#[tokio::test]
async fn a_workbook_that_unpacks_past_the_limit_is_refused_even_if_it_says_that_it_does_not() {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("xl/sharedStrings.xml", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(&vec![b' '; 3_000_000]).unwrap();
    let honest = archive.finish().unwrap().into_inner();
    let mut lying = honest.clone();
    while let Some(offset) = lying.windows(4).position(|bytes| bytes == 3_000_000_u32.to_le_bytes())
    {
        lying[offset..offset + 4].copy_from_slice(&100_u32.to_le_bytes());
    }
    let app = TestApp::library_with_settings(Engine::Sqlite, "limits.import_bytes = 100_000").await;
    assert!(
        app.import("tag", honest, Import::new())
            .await
            .unwrap_err()
            .contains("unpacks to more than the limit of 100,000")
    );
    let error = app.import("tag", lying, Import::new()).await.unwrap_err();
    assert!(error.contains("unpacks to more") || error.contains("cannot be read"), "{error}");
}

#[tokio::test]
async fn no_cell_or_row_is_silently_misread() {
    let app = TestApp::new(Engine::Sqlite, TABLE).await;
    for (file, expected) in [
        (&b"name,stock,unit_price\na,1.000,\"1.000,50\"\n"[..], Ok("a|1000|NULL")),
        (b"name\nCosts \xA35\n", Ok("Costs £5|NULL|NULL")),
        (b"stock, name, zip\n1, a, 007\n", Ok("a|1|007")),
        (b"name\nbad \xFF\nZo\xC3\xAB\n", Err("Line 2 is not valid UTF-8")),
        (b"name,sold_on\na,100324\nb,010224\nc,24-03-25\n", Err("[0, 0, 0, 3]")),
        (b"id,name\n10,a\n010,b\n", Err("Row 2 has this already")),
        (b"name,stock\na,1\n\nname,stock,zip\nb,2,3\n", Err("[1, 0, 0, 2]")),
        (b"name,zip\na,\"big\nb,x\nc,\"y\"\nd,z\n", Err("opens in row 2")),
        (b"name,zip\na,\"5 inch\nb,x\n", Err("opens in row 2")),
    ] {
        let outcome = format!("{:?}", app.import("item", file, Import::new()).await);
        let stored = app.db.rows("SELECT name, stock, zip FROM item; DELETE FROM item").await;
        assert_eq!(stored, Vec::from_iter(expected), "{outcome}");
        assert!(expected.err().is_none_or(|cause| outcome.contains(cause)), "{outcome}");
    }
}

#[tokio::test]
async fn a_second_sheet_or_a_formula_with_no_result_is_reported() {
    let app = TestApp::new(Engine::Sqlite, TABLE).await;
    let mut workbook = Workbook::new();
    for _ in 0..2 {
        let sheet = workbook.add_worksheet();
        sheet
            .write_row(0, 0, ["name", "stock"])
            .unwrap()
            .write(1, 0, "a")
            .unwrap()
            .write(1, 1, Formula::new("=7*2"))
            .unwrap();
    }
    // Remove the formula's cached result, as in a file from a library that does not calculate.
    let mut original =
        zip::ZipArchive::new(Cursor::new(workbook.save_to_buffer().unwrap())).unwrap();
    let mut rewritten = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..original.len() {
        let part = original.by_index(index).unwrap();
        rewritten
            .start_file(part.name().unwrap(), zip::write::SimpleFileOptions::default())
            .unwrap();
        rewritten
            .write_all(
                std::io::read_to_string(part)
                    .unwrap()
                    .replace("</f><v>0</v>", "</f><v/>")
                    .as_bytes(),
            )
            .unwrap();
    }
    let file = rewritten.finish().unwrap().into_inner();
    assert!(app.import("item", &file, Import::new()).await.unwrap_err().contains("--sheet"));
    let report = app.import("item", &file, Import::new().sheet("Sheet2")).await.unwrap();
    assert!(rejections(&report)[0].starts_with("2 stock: The cell's formula"));
}
