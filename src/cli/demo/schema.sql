-- A small software studio: the issues in its projects, and the invoices for its customers.

CREATE TABLE people (
    id INTEGER PRIMARY KEY,
    name VARCHAR(80) NOT NULL,
    email VARCHAR(120) NOT NULL UNIQUE,
    job_title VARCHAR(60),
    manager_id INTEGER REFERENCES people ON DELETE SET NULL,
    active BOOLEAN NOT NULL DEFAULT 1,
    api_token VARCHAR(64)
);

CREATE TABLE customers (
    id INTEGER PRIMARY KEY,
    name VARCHAR(80) NOT NULL UNIQUE,
    email VARCHAR(120),
    city VARCHAR(60),
    country VARCHAR(60),
    account_manager_id INTEGER REFERENCES people ON DELETE SET NULL,
    newsletter BOOLEAN,
    notes TEXT
);

CREATE TABLE projects (
    id INTEGER PRIMARY KEY,
    name VARCHAR(80) NOT NULL,
    code VARCHAR(8) NOT NULL UNIQUE,
    customer_id INTEGER REFERENCES customers,
    lead_id INTEGER REFERENCES people,
    started_on DATE,
    description TEXT
);

CREATE TABLE versions (
    id INTEGER PRIMARY KEY,
    project_id INTEGER NOT NULL REFERENCES projects ON DELETE CASCADE,
    name VARCHAR(20) NOT NULL,
    due_on DATE,
    released BOOLEAN NOT NULL DEFAULT 0,
    UNIQUE (project_id, name)
);

CREATE TABLE issues (
    id INTEGER PRIMARY KEY,
    title VARCHAR(160) NOT NULL,
    project_id INTEGER NOT NULL REFERENCES projects,
    version_id INTEGER REFERENCES versions ON DELETE SET NULL,
    status TEXT NOT NULL DEFAULT 'open' CHECK (status IN ('open', 'in progress', 'in review', 'closed')),
    priority TEXT NOT NULL DEFAULT 'normal' CHECK (priority IN ('low', 'normal', 'high', 'urgent')),
    assignee_id INTEGER REFERENCES people ON DELETE SET NULL,
    estimate DECIMAL(5, 1) CHECK (estimate > 0),
    due_on DATE,
    resolution TEXT CHECK (resolution IN ('fixed', 'duplicate', 'declined')),
    description TEXT,
    attachments TEXT,
    created_at DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP,
    updated_at DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP
);

CREATE TABLE tags (
    id INTEGER PRIMARY KEY,
    name VARCHAR(30) NOT NULL UNIQUE
);

CREATE TABLE issue_tags (
    issue_id INTEGER NOT NULL REFERENCES issues ON DELETE CASCADE,
    tag_id INTEGER NOT NULL REFERENCES tags ON DELETE CASCADE,
    PRIMARY KEY (issue_id, tag_id)
);

CREATE TABLE comments (
    id INTEGER PRIMARY KEY,
    issue_id INTEGER NOT NULL REFERENCES issues ON DELETE CASCADE,
    author_id INTEGER REFERENCES people ON DELETE SET NULL,
    body TEXT NOT NULL,
    created_at DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP
);

CREATE TABLE products (
    id INTEGER PRIMARY KEY,
    name VARCHAR(80) NOT NULL UNIQUE,
    unit TEXT NOT NULL DEFAULT 'hour' CHECK (unit IN ('hour', 'day', 'month', 'item')),
    price DECIMAL(10, 2) NOT NULL CHECK (price >= 0)
);

CREATE TABLE invoices (
    id INTEGER PRIMARY KEY,
    number VARCHAR(12) NOT NULL UNIQUE,
    customer_id INTEGER NOT NULL REFERENCES customers,
    status TEXT NOT NULL DEFAULT 'draft' CHECK (status IN ('draft', 'sent', 'paid', 'void')),
    issued_on DATE NOT NULL DEFAULT CURRENT_DATE,
    due_on DATE,
    total DECIMAL(12, 2) NOT NULL DEFAULT 0,
    notes TEXT
);

CREATE TABLE invoice_lines (
    id INTEGER PRIMARY KEY,
    invoice_id INTEGER NOT NULL REFERENCES invoices ON DELETE CASCADE,
    position INTEGER NOT NULL DEFAULT 1,
    product_id INTEGER NOT NULL REFERENCES products,
    quantity INTEGER NOT NULL DEFAULT 1 CHECK (quantity > 0),
    unit_price DECIMAL(10, 2) NOT NULL CHECK (unit_price >= 0),
    amount DECIMAL(12, 2) GENERATED ALWAYS AS (round(quantity * unit_price, 2)) STORED
);

CREATE INDEX issues_project ON issues (project_id);
CREATE INDEX comments_issue ON comments (issue_id);
CREATE INDEX invoices_customer ON invoices (customer_id);
CREATE INDEX invoice_lines_invoice ON invoice_lines (invoice_id);

CREATE VIEW open_issues_by_project AS
SELECT projects.name AS project, count(*) AS open_issues, min(issues.due_on) AS next_due_on
FROM issues JOIN projects ON projects.id = issues.project_id
WHERE issues.status <> 'closed'
GROUP BY projects.id;

-- The numbers 1 to 900, each with three scrambled values. The data is varied, but the same each time.
CREATE TEMP TABLE dice AS
WITH RECURSIVE numbers (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM numbers WHERE i < 900)
SELECT i, (i * i * 7919 + i * 31) % 1009 AS a, (i * i * 613 + i * 97) % 997 AS b, (i * i * 271 + i * 13) % 991 AS c
FROM numbers;
