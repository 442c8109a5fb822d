-- Times are seconds since 1970 in UTC. Session ids and link tokens are kept only as SHA-256 hashes.

CREATE TABLE putlog_users (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    role TEXT NOT NULL,
    attributes TEXT NOT NULL, -- a JSON object of strings
    password_hash TEXT NOT NULL,
    -- Sessions hold this instead of the id, so replacing it ends them all.
    session_stamp TEXT NOT NULL UNIQUE
);

CREATE TABLE putlog_sessions (
    id_hash TEXT NOT NULL PRIMARY KEY,
    data TEXT NOT NULL,
    expires_at INTEGER NOT NULL
);

CREATE TABLE putlog_links (
    token_hash TEXT NOT NULL PRIMARY KEY,
    session_stamp TEXT, -- whom it logs in; NULL where it creates the first admin
    expires_at INTEGER NOT NULL
);

CREATE TABLE putlog_login_attempts (
    id TEXT NOT NULL PRIMARY KEY,
    subject TEXT NOT NULL, -- a hash of the name and the address
    expires_at INTEGER NOT NULL
);

CREATE INDEX putlog_login_attempts_subject ON putlog_login_attempts (subject);
