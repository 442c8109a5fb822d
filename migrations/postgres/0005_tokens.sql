-- Bearer tokens for the API.

CREATE TABLE putlog_tokens (
    id text NOT NULL PRIMARY KEY, -- the start of the token, which names it and opens nothing
    token_hash text NOT NULL UNIQUE,
    user_name text NOT NULL,
    label text NOT NULL,
    created_at bigint NOT NULL
);
