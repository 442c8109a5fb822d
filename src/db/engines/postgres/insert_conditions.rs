//! Reads the conditions that a new row must meet, but that an existing row might break.
//!
//! They matter when a delete is undone, because the database may refuse to take the old row back.

use crate::db::{DbRow, Table};

/// Selects a table's id and the SQL of one condition. The four parts of the union are:
///
/// 1. checks that were added as `NOT VALID`;
/// 2. `NOT NULL` constraints that were added in the same way;
/// 3. domains' checks that were added in the same way;
/// 4. the row security policies for an insert. One permissive policy must hold, so those are joined
///    with `OR`. Every restrictive policy must hold, so each of those is a condition of its own.
pub const INSERT_CONDITIONS: &str = "
    SELECT conrelid::int8, pg_get_expr(conbin, conrelid) FROM pg_constraint c
    WHERE contype = 'c' AND NOT convalidated AND to_jsonb(c) ->> 'conenforced' IS DISTINCT FROM 'false'
    UNION ALL
    SELECT conrelid::int8, format('%I IS NOT NULL', attname)
    FROM pg_constraint JOIN pg_attribute ON (attrelid, attnum) = (conrelid, conkey[1])
    WHERE contype = 'n' AND NOT convalidated
    UNION ALL
    SELECT attrelid::int8, format('SELECT %s FROM (SELECT %I AS value) AS stored', pg_get_expr(conbin, 0), attname)
    FROM pg_constraint JOIN pg_attribute ON atttypid = contypid
    WHERE contype = 'c' AND NOT convalidated AND NOT attisdropped
    UNION ALL
    SELECT polrelid::int8,
           format('(%s) IS TRUE', string_agg(pg_get_expr(coalesce(polwithcheck, polqual), polrelid), ' OR '))
    FROM pg_policy
    WHERE polcmd IN ('a', '*') AND coalesce(polwithcheck, polqual) IS NOT NULL AND row_security_active(polrelid)
      AND EXISTS (SELECT FROM unnest(polroles) AS role
                  WHERE CASE role WHEN 0 THEN true ELSE pg_has_role(role, 'USAGE') END)
    GROUP BY polrelid, CASE WHEN NOT polpermissive THEN oid END";

/// Adds a row of [`INSERT_CONDITIONS`] to its table.
pub fn add_insert_condition(table: &mut Table, row: &DbRow) {
    table.insert_conditions.push(row.text(1));
}
