-- Every write. docs/history.md describes the format of a change.

CREATE TABLE putlog_change_sets (
    id varchar(32) NOT NULL PRIMARY KEY, -- microseconds since 1970 in 14 hexadecimal digits, then random ones
    user_name text NOT NULL,
    way varchar(190) NOT NULL,
    scaffold text NOT NULL, -- the one that was asked
    action text, -- the action link's name
    size bigint NOT NULL,
    obstacle varchar(190), -- why it cannot be undone
    is_confirmed bigint NOT NULL, -- 0 until its data is known to have been committed
    undone_by varchar(32)
) ENGINE = InnoDB CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

CREATE TABLE putlog_changes (
    set_id varchar(32) NOT NULL,
    position bigint NOT NULL,
    table_name varchar(190) NOT NULL,
    record varchar(32) NOT NULL, -- a hash of the table and the key
    kind varchar(190) NOT NULL,
    is_direct bigint NOT NULL, -- 0 where the database made it, by a foreign key's rule
    has_files bigint NOT NULL,
    body longtext NOT NULL,
    PRIMARY KEY (set_id, position)
) ENGINE = InnoDB CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

CREATE INDEX putlog_changes_record ON putlog_changes (record, set_id);
