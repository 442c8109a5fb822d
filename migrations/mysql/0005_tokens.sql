-- Bearer tokens for the API.

CREATE TABLE putlog_tokens (
    id varchar(190) NOT NULL PRIMARY KEY, -- the start of the token, which names it and opens nothing
    token_hash varchar(190) NOT NULL UNIQUE,
    user_name varchar(190) NOT NULL,
    label text NOT NULL,
    created_at bigint NOT NULL
) ENGINE = InnoDB CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;
