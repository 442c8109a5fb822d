-- Forms that are being saved, or have been, so that one sent twice is saved once.

CREATE TABLE putlog_submissions (
    id text NOT NULL PRIMARY KEY, -- a hash of the user, the address and all the fields
    location text, -- where it led; NULL while it is under way
    expires_at bigint NOT NULL
);
