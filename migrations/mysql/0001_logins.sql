-- Times are seconds since 1970 in UTC. Session ids and link tokens are kept only as SHA-256 hashes.

CREATE TABLE putlog_users (
    id bigint AUTO_INCREMENT PRIMARY KEY,
    name varchar(190) NOT NULL UNIQUE,
    role varchar(190) NOT NULL,
    attributes mediumtext NOT NULL, -- a JSON object of strings
    password_hash mediumtext NOT NULL,
    -- Sessions hold this instead of the id, so replacing it ends them all.
    session_stamp varchar(64) NOT NULL UNIQUE
) ENGINE = InnoDB CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

CREATE TABLE putlog_sessions (
    id_hash varchar(64) NOT NULL PRIMARY KEY,
    data mediumtext NOT NULL,
    expires_at bigint NOT NULL
) ENGINE = InnoDB CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

CREATE TABLE putlog_links (
    token_hash varchar(64) NOT NULL PRIMARY KEY,
    session_stamp varchar(64), -- whom it logs in; NULL where it creates the first admin
    expires_at bigint NOT NULL
) ENGINE = InnoDB CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

CREATE TABLE putlog_login_attempts (
    id varchar(64) NOT NULL PRIMARY KEY,
    subject varchar(64) NOT NULL, -- a hash of the name and the address
    expires_at bigint NOT NULL
) ENGINE = InnoDB CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

CREATE INDEX putlog_login_attempts_subject ON putlog_login_attempts (subject);
