-- Every write. docs/history.md describes the format of a change.

CREATE TABLE putlog_change_sets (
    id TEXT NOT NULL PRIMARY KEY, -- microseconds since 1970 in 14 hexadecimal digits, then random ones
    user_name TEXT NOT NULL,
    way TEXT NOT NULL,
    scaffold TEXT NOT NULL, -- the one that was asked
    action TEXT, -- the action link's name
    size INTEGER NOT NULL,
    obstacle TEXT, -- why it cannot be undone
    is_confirmed INTEGER NOT NULL, -- 0 until its data is known to have been committed
    undone_by TEXT
);

CREATE TABLE putlog_changes (
    set_id TEXT NOT NULL,
    position INTEGER NOT NULL,
    table_name TEXT NOT NULL,
    record TEXT NOT NULL, -- a hash of the table and the key
    kind TEXT NOT NULL,
    is_direct INTEGER NOT NULL, -- 0 where the database made it, by a foreign key's rule
    has_files INTEGER NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (set_id, position)
);

CREATE INDEX putlog_changes_record ON putlog_changes (record, set_id);
