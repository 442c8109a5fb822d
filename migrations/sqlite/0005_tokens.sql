-- Bearer tokens for the API.

CREATE TABLE putlog_tokens (
    id TEXT NOT NULL PRIMARY KEY, -- the start of the token, which names it and opens nothing
    token_hash TEXT NOT NULL UNIQUE,
    user_name TEXT NOT NULL,
    label TEXT NOT NULL,
    created_at INTEGER NOT NULL
);
