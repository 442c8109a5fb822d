-- What users keep of a list. Each `query` is list parameters, as in a URL.

CREATE TABLE putlog_views (
    id varchar(190) NOT NULL PRIMARY KEY,
    scaffold varchar(190) NOT NULL,
    owner mediumtext NOT NULL, -- the user's name
    label mediumtext NOT NULL,
    is_shared bigint NOT NULL, -- 1 or 0
    query mediumtext NOT NULL
) ENGINE = InnoDB CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

CREATE INDEX putlog_views_scaffold ON putlog_views (scaffold);

-- Each user's own columns and sort.
CREATE TABLE putlog_layouts (
    id varchar(190) NOT NULL PRIMARY KEY, -- a hash of the user's name and the list's place
    owner mediumtext NOT NULL,
    query mediumtext NOT NULL
) ENGINE = InnoDB CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;
