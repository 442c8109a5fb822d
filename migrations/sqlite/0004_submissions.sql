-- Forms that are being saved, or have been, so that one sent twice is saved once.

CREATE TABLE putlog_submissions (
    id TEXT NOT NULL PRIMARY KEY, -- a hash of the user, the address and all the fields
    location TEXT, -- where it led; NULL while it is under way
    expires_at INTEGER NOT NULL
);
