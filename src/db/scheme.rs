//! Finds the engine that a URL's scheme names, in the spelling of any common client.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EngineKind {
    Sqlite,
    Postgres,
    Mysql,
}

/// A database's location, split after its scheme.
pub struct Scheme<'a> {
    /// In lower case and without `jdbc:`, such as `mysql+pymysql`. A file's path has none.
    pub name: Option<String>,
    /// What follows the scheme's colon, or the whole of a path.
    pub rest: &'a str,
}

impl<'a> Scheme<'a> {
    pub fn of(location: &'a str) -> Self {
        match location.split_once(':') {
            Some((name, rest)) if name.eq_ignore_ascii_case("jdbc") && rest.contains(':') => {
                Self::of(rest)
            }
            Some((name, rest)) if is_scheme(name) => {
                Self { name: Some(name.to_ascii_lowercase()), rest }
            }
            _ => Self { name: None, rest: location },
        }
    }

    pub fn engine(&self) -> Option<EngineKind> {
        let Some(name) = &self.name else {
            return Some(EngineKind::Sqlite);
        };
        // SQLAlchemy names its driver after a plus sign.
        let product = name.split_once('+').map_or(name.as_str(), |(product, _)| product);
        match product {
            "sqlite" | "sqlite3" | "file" => Some(EngineKind::Sqlite),
            "postgres" | "postgresql" | "postgis" | "pgsql" | "psql" | "pg" | "pgx" | "pgx5"
            | "timescale" | "timescalegis" => Some(EngineKind::Postgres),
            "mysql" | "mysql2" | "mysqli" | "mysqlgis" | "mariadb" | "trilogy" => {
                Some(EngineKind::Mysql)
            }
            _ => None,
        }
    }
}

/// One letter is a Windows drive, not a scheme. Only a driver's name may have an underscore.
fn is_scheme(text: &str) -> bool {
    let (product, driver) = text.split_once('+').unwrap_or((text, ""));
    product.len() > 1
        && product.chars().all(|character| character.is_ascii_alphanumeric())
        && driver.chars().all(|character| character.is_ascii_alphanumeric() || character == '_')
}
