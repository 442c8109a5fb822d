-- Made-up products and invoices.

INSERT INTO products (name, unit, price) VALUES
    ('Development', 'hour', 95), ('Design', 'hour', 85), ('Testing', 'hour', 70),
    ('Project management', 'hour', 80), ('Training workshop', 'day', 900), ('Hosting', 'month', 49.9),
    ('Support plan', 'month', 250), ('Accessibility review', 'item', 1200), ('Domain name', 'item', 14.5);

INSERT INTO invoices (id, number, customer_id, status, issued_on, due_on, notes)
SELECT i, printf('INV-%04d', 1000 + i), 1 + a % 64,
       CASE WHEN i > 172 THEN 'draft' WHEN i > 150 OR b % 17 = 0 THEN 'sent' WHEN b % 23 = 0 THEN 'void' ELSE 'paid' END,
       date('now', (i * 3 - 540) || ' days'), date('now', (i * 3 - 510) || ' days'),
       iif(c % 8 = 0, 'Purchase order ' || (40000 + a * 7), NULL)
FROM dice WHERE i <= 180;

INSERT INTO invoice_lines (invoice_id, position, product_id, quantity, unit_price)
SELECT invoices.id, line.i, products.id, iif(products.unit = 'hour', 2 + (roll.c + line.i * 7) % 30, 1 + roll.c % 2),
       products.price
FROM invoices
JOIN dice AS roll ON roll.i = invoices.id
JOIN dice AS line ON line.i <= 1 + roll.b % 4
JOIN products ON products.id = 1 + (roll.a + line.i * 2) % 9
ORDER BY invoices.id, line.i;

UPDATE invoices SET total = (SELECT round(sum(amount), 2) FROM invoice_lines WHERE invoice_id = invoices.id);

-- The invoice's form computes its total as you type. These triggers keep the total correct when a
-- line is changed elsewhere.
CREATE TRIGGER line_added AFTER INSERT ON invoice_lines BEGIN
    UPDATE invoices SET total = (SELECT round(total(amount), 2) FROM invoice_lines WHERE invoice_id = invoices.id)
    WHERE id = NEW.invoice_id;
END;
CREATE TRIGGER line_changed AFTER UPDATE ON invoice_lines BEGIN
    UPDATE invoices SET total = (SELECT round(total(amount), 2) FROM invoice_lines WHERE invoice_id = invoices.id)
    WHERE id IN (OLD.invoice_id, NEW.invoice_id);
END;
CREATE TRIGGER line_deleted AFTER DELETE ON invoice_lines BEGIN
    UPDATE invoices SET total = (SELECT round(total(amount), 2) FROM invoice_lines WHERE invoice_id = invoices.id)
    WHERE id = OLD.invoice_id;
END;
