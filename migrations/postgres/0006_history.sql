-- Every write. docs/history.md describes the format of a change.

CREATE TABLE putlog_change_sets (
    id text COLLATE "C" NOT NULL PRIMARY KEY, -- microseconds since 1970 in 14 hexadecimal digits, then random ones
    user_name text NOT NULL,
    way text NOT NULL,
    scaffold text NOT NULL, -- the one that was asked
    action text, -- the action link's name
    size bigint NOT NULL,
    obstacle text, -- why it cannot be undone
    is_confirmed bigint NOT NULL, -- 0 until its data is known to have been committed
    undone_by text COLLATE "C"
);

CREATE TABLE putlog_changes (
    set_id text COLLATE "C" NOT NULL,
    position bigint NOT NULL,
    table_name text NOT NULL,
    record text COLLATE "C" NOT NULL, -- a hash of the table and the key
    kind text NOT NULL,
    is_direct bigint NOT NULL, -- 0 where the database made it, by a foreign key's rule
    has_files bigint NOT NULL,
    body text NOT NULL,
    PRIMARY KEY (set_id, position)
);

CREATE INDEX putlog_changes_record ON putlog_changes (record, set_id);
