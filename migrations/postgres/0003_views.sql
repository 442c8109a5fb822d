-- What users keep of a list. Each `query` is list parameters, as in a URL.

CREATE TABLE putlog_views (
    id text NOT NULL PRIMARY KEY,
    scaffold text NOT NULL,
    owner text NOT NULL, -- the user's name
    label text NOT NULL,
    is_shared bigint NOT NULL, -- 1 or 0
    query text NOT NULL
);

CREATE INDEX putlog_views_scaffold ON putlog_views (scaffold);

-- Each user's own columns and sort.
CREATE TABLE putlog_layouts (
    id text NOT NULL PRIMARY KEY, -- a hash of the user's name and the list's place
    owner text NOT NULL,
    query text NOT NULL
);
