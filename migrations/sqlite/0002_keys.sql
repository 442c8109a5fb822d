-- Random keys that every instance shares, such as the one that signs embeds.

CREATE TABLE putlog_keys (
    purpose TEXT NOT NULL PRIMARY KEY,
    secret TEXT NOT NULL
);
