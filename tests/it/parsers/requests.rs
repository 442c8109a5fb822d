//! The requests that take any text to each of Putlog's parsers. The fuzz targets use this file too.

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

/// Each is a URL and, for a POST, its body.
pub fn requests(parser: &str, text: &str) -> Vec<(String, Option<String>)> {
    let keeping = |marks: &str| {
        let spell =
            |byte: u8| match byte.is_ascii_alphanumeric() || marks.contains(char::from(byte)) {
                true => char::from(byte).to_string(),
                false => format!("%{byte:02X}"),
            };
        String::from_iter(text.bytes().map(spell))
    };
    let value = keeping("");
    let pairs = keeping("=&[].,");
    let path = keeping("~,._-/");
    let get = |urls: &[String]| Vec::from_iter(urls.iter().map(|url| (url.clone(), None)));
    let typed = |columns: [&str; 2], drawn_in: &str| {
        let each = columns.map(|name| {
            let body = format!("record[{name}]={value}&seen[{name}]=@{drawn_in}");
            [
                ("/item".into(), Some(body)),
                (format!("/item?f[{name}][between]={value}..{value}"), None),
            ]
        });
        each.concat()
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
        "numbers" => [typed(["size", "price"], "en"), typed(["size", "price"], "de")].concat(),
        "dates" => [typed(["day", "at"], "Europe/Berlin"), typed(["hour", "at"], "UTC")].concat(),
        "tokens" => get(&[
            format!("/-/embed/{path}"),
            format!("/-/api/part?cursor={value}"),
            format!("/item?sort=day&page=2&at={value}"),
            format!("/-/activity?before={value}"),
        ]),
        other => panic!("there is no parser named {other}"),
    }
}
