//! Lists, forms and search for a SQLite, PostgreSQL or MySQL database that already exists.

mod value;

