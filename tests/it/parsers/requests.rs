//! Builds the requests that feed arbitrary text to each of Putlog's parsers. The fuzz targets
//! include this file too.

pub const SCHEMA: &str = "
    CREATE TABLE item (id {id}, name varchar(20), size int, price decimal(8, 2), day date, at {datetime}, hour time);
    CREATE TABLE part (item_id bigint NOT NULL, code varchar(9) NOT NULL, day date NOT NULL,
        PRIMARY KEY (item_id, code, day), FOREIGN KEY (item_id) REFERENCES item (id));
    INSERT INTO item (name) VALUES ('one');
    INSERT INTO part VALUES (1, 'a', '2024-01-31')";

pub const SETTINGS: &str = "
    time_zone = 'Europe/Berlin'
    [scaffolds.item]
    history = false
    columns.at.time_zone = 'UTC'
    columns.part.form_ui = 'subform'";

/// Returns the requests that pass `text` to the named parser. Each is a URL and, for a POST, a
/// body.
pub fn requests(parser: &str, text: &str) -> Vec<(String, Option<String>)> {
    let percent_encode_except = |allowed: &str| {
        let encode_byte =
            |byte: u8| match byte.is_ascii_alphanumeric() || allowed.contains(char::from(byte)) {
                true => char::from(byte).to_string(),
                false => format!("%{byte:02X}"),
            };
        String::from_iter(text.bytes().map(encode_byte))
    };
    let value = percent_encode_except("");
    let pairs = percent_encode_except("=&[].,");
    let path = percent_encode_except("~,._-/");
    let get = |urls: &[String]| Vec::from_iter(urls.iter().map(|url| (url.clone(), None)));
    let form_and_filter = |columns: [&str; 2], language_or_zone: &str| {
        let per_column = columns.map(|name| {
            let body = format!("record[{name}]={value}&seen[{name}]=@{language_or_zone}");
            [
                ("/item".into(), Some(body)),
                (format!("/item?f[{name}][between]={value}..{value}"), None),
            ]
        });
        per_column.concat()
    };
    match parser {
        "keys" => {
            get(&[format!("/item/{path}"), format!("/part/1,{path}"), format!("/part/1,a,{path}")])
        }
        "fields" => {
            vec![("/item".into(), Some(pairs.clone())), ("/item/1/fields/part".into(), Some(pairs))]
        }
        "filters" => get(&[format!("/item?{pairs}"), format!("/item/-/filter?{pairs}")]),
        "search" => {
            get(&[format!("/item?q={value}"), format!("/part/-/options/item_id?q={value}")])
        }
        "numbers" => {
            [form_and_filter(["size", "price"], "en"), form_and_filter(["size", "price"], "de")]
                .concat()
        }
        "dates" => [
            form_and_filter(["day", "at"], "Europe/Berlin"),
            form_and_filter(["hour", "at"], "UTC"),
        ]
        .concat(),
        "tokens" => get(&[
            format!("/-/embed/{path}"),
            format!("/-/api/part?cursor={value}"),
            format!("/item?sort=day&page=2&at={value}"),
            format!("/-/activity?before={value}"),
        ]),
        other => panic!("there is no parser named {other}"),
    }
}
