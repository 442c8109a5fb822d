-- Random keys that every instance shares, such as the one that signs embeds.

CREATE TABLE putlog_keys (
    purpose varchar(64) NOT NULL PRIMARY KEY,
    secret varchar(64) NOT NULL
) ENGINE = InnoDB CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;
