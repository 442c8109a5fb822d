-- What users keep of a list. Each `query` is list parameters, as in a URL.

CREATE TABLE putlog_views (
    id TEXT NOT NULL PRIMARY KEY,
    scaffold TEXT NOT NULL,
    owner TEXT NOT NULL, -- the user's name
    label TEXT NOT NULL,
    is_shared INTEGER NOT NULL, -- 1 or 0
    query TEXT NOT NULL
);

CREATE INDEX putlog_views_scaffold ON putlog_views (scaffold);

-- Each user's own columns and sort.
CREATE TABLE putlog_layouts (
    id TEXT NOT NULL PRIMARY KEY, -- a hash of the user's name and the list's place
    owner TEXT NOT NULL,
    query TEXT NOT NULL
);
