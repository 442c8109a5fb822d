-- Made-up people, customers, projects and issues. Dates are relative to the day the demo is made.

INSERT INTO people (name, job_title, manager_id, active, email, api_token)
SELECT column1, column2, column3, column4,
       lower(replace(column1, ' ', '.')) || '@example.com', iif(column4, hex(randomblob(16)), NULL)
FROM (VALUES
    ('Maren Holt', 'Managing director', NULL, 1), ('Tomas Ibarra', 'Head of engineering', 1, 1),
    ('Priya Nandakumar', 'Account manager', 1, 1), ('Owen Castellan', 'Account manager', 1, 1),
    ('Yuki Morimoto', 'Senior engineer', 2, 1), ('Dara Okonkwo', 'Senior engineer', 2, 1),
    ('Felix Brandt', 'Engineer', 5, 1), ('Amara Diallo', 'Engineer', 5, 1),
    ('Lena Varga', 'Designer', 2, 1), ('Sam Whitlock', 'Test engineer', 6, 1),
    ('Ines Carvalho', 'Support engineer', 6, 1), ('Rowan Pike', 'Engineer', 6, 0));

WITH names (n, name) AS (
    SELECT key, value FROM json_each('["Alder", "Bluefin", "Copperline", "Driftwood", "Elmstead", "Foxglove",
        "Granite Bay", "Harrow", "Ironbark", "Juniper", "Kestrel", "Larkspur", "Millrace", "Northgate",
        "Oakhollow", "Pinecrest", "Quayside", "Redwing", "Saltmarsh", "Thornfield", "Uplands", "Verity",
        "Westerly", "Yarrow"]')
), trades (n, name) AS (
    SELECT key, value FROM json_each('["Logistics", "Books", "Dental", "Outfitters", "Brewing", "Energy", "Travel"]')
), places (n, place) AS (
    SELECT key, value FROM json_each('[["Leeds", "United Kingdom"], ["Münster", "Germany"], ["Lyon", "France"],
        ["Porto", "Portugal"], ["Malmö", "Sweden"], ["Utrecht", "Netherlands"], ["Halifax", "Canada"],
        ["Hamburg", "Germany"], ["Portland", "United States"], ["Cork", "Ireland"]]')
)
INSERT INTO customers (id, name, email, city, country, account_manager_id, newsletter, notes)
SELECT i, names.name || ' ' || trades.name,
       'accounts@' || lower(replace(names.name, ' ', '') || '-' || trades.name) || '.example',
       place ->> 0, place ->> 1, 3 + a % 2, nullif(c % 3, 2),
       CASE b % 6 WHEN 0 THEN 'Wants a purchase order number on every invoice.' WHEN 1 THEN 'Pays quarterly.' END
FROM dice JOIN names ON names.n = (i - 1) % 24 JOIN trades ON trades.n = i % 7 JOIN places ON places.n = b % 10
WHERE i <= 72 ORDER BY i;

INSERT INTO projects (name, code, customer_id, lead_id, started_on, description) VALUES
    ('Online bookshop', 'SHOP', 1, 5, date('now', '-540 days'), 'Catalogue, basket and checkout.'),
    ('Patient portal', 'CARE', 2, 6, date('now', '-480 days'), 'Appointments, reminders and forms.'),
    ('Stock tracker', 'STOCK', 3, 5, date('now', '-420 days'), 'Counts stock across four shops.'),
    ('Taproom ordering', 'TAP', 4, 6, date('now', '-400 days'), 'Order and pay at the table.'),
    ('Meter readings', 'METER', 5, 2, date('now', '-380 days'), 'Collects readings and drafts bills.'),
    ('Studio website', 'WEB', NULL, 9, date('now', '-700 days'), NULL);

INSERT INTO versions (id, project_id, name, due_on, released)
SELECT (projects.id - 1) * 4 + i, projects.id, code || ' 1.' || (i - 1),
       date('now', (i * 70 - 170 + projects.id * 3) || ' days'), i <= 2
FROM projects, dice WHERE i <= 4;

WITH parts (n, name) AS (
    SELECT key, value FROM json_each('["search page", "login form", "PDF export", "settings page", "dashboard",
        "CSV import", "date picker", "weekly email", "payment step", "photo upload", "audit log", "order history",
        "address form", "mobile menu", "monthly report", "user list", "price list"]')
), asks (n, title, description) AS (VALUES
    (0, 'The %s is slow on large accounts', 'It takes over ten seconds once an account has a few thousand records.'),
    (1, 'Make the %s work by keyboard', 'Focus gets stuck, and there is no way back without a mouse.'),
    (2, 'Wrong time zone in the %s', 'Times are an hour out since the clocks changed.'),
    (3, 'Translate the %s into German', NULL),
    (4, 'The %s breaks on small screens', 'Below 400 px the buttons overlap.' || char(10) || 'Seen on two phones.'),
    (5, 'Add tests for the %s', NULL),
    (6, 'Accents are garbled in the %s', 'Names such as Søren and Zoë come out with question marks.'),
    (7, 'Redesign the %s', 'Follow the new mock-ups, and keep the current addresses working.'),
    (8, 'The %s loses changes on refresh', 'Reported twice this week by the customer.'),
    (9, 'Show clearer errors in the %s', 'It only says that something went wrong.'),
    (10, 'Remove old code from the %s', NULL),
    (11, 'The %s ignores dark mode', NULL),
    (12, 'Document the %s', 'Support has no page to send people to.')
)
INSERT INTO issues (id, title, description, project_id, version_id, status, priority, assignee_id, estimate,
                    due_on, created_at, updated_at)
SELECT i, printf(asks.title, parts.name), asks.description, 1 + a % 6, iif(b % 7, a % 6 * 4 + 1 + c % 4, NULL),
       '["open", "open", "in progress", "in review", "closed", "closed"]' ->> (b % 6),
       '["low", "normal", "normal", "normal", "high", "high", "urgent"]' ->> (c % 7),
       iif(c % 9, 5 + b % 7, NULL), iif(a % 5, (1 + c % 24) / 2.0, NULL),
       iif(c % 3, date('now', (a % 90 - 20) || ' days'), NULL),
       datetime('now', 'start of day', (i - 222) || ' days', (480 + a % 540) || ' minutes'),
       datetime('now', 'start of day', (i - 221) || ' days', (480 + b % 540) || ' minutes')
FROM dice JOIN parts ON parts.n = i % 17 JOIN asks ON asks.n = i % 13
WHERE i <= 220 ORDER BY i;

UPDATE issues SET resolution = '["fixed", "fixed", "fixed", "duplicate", "declined"]' ->> (id % 5)
WHERE status = 'closed';

INSERT INTO tags (name)
SELECT value FROM json_each('["bug", "feature", "design", "performance", "accessibility", "security", "docs", "quick win"]');

INSERT OR IGNORE INTO issue_tags SELECT 1 + i % 220, 1 + a % 8 FROM dice WHERE i <= 380;

INSERT INTO comments (issue_id, author_id, body, created_at)
SELECT issues.id, 2 + b % 10,
       '["I can reproduce this on staging.", "Is this still happening after the last release?",
         "The customer asked about this again today.", "A fix is up for review.",
         "This needs a decision from design first.", "Looks good to me. Thanks!",
         "I added screenshots to the shared folder.", "Moving this to the next version.",
         "The cause is a missing index.", "Checked on a phone and a laptop."]' ->> (c % 10),
       datetime(issues.created_at, (20 + c) || ' minutes')
FROM dice JOIN issues ON issues.id = 1 + (a + i) % 220
WHERE i <= 480 ORDER BY 4;
