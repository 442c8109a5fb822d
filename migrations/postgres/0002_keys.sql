-- Random keys that every instance shares, such as the one that signs embeds.

CREATE TABLE putlog_keys (
    purpose text NOT NULL PRIMARY KEY,
    secret text NOT NULL
);
