//! Reads the conditions that a new row must meet and a stored row may not, which can stop an undo.

/// In order: checks, `NOT NULL` constraints and domains' checks that were added as `NOT VALID`, and the
/// row security policies for an insert. One permissive policy must hold, and every restrictive one.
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
