-- Forms that are being saved, or have been, so that one sent twice is saved once.

CREATE TABLE putlog_submissions (
    id varchar(64) NOT NULL PRIMARY KEY, -- a hash of the user, the address and all the fields
    location mediumtext, -- where it led; NULL while it is under way
    expires_at bigint NOT NULL
) ENGINE = InnoDB CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;
