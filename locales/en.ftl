## The frame

language-name = English
product = Putlog
home = Home
menu = Menu
menu-filter = Find a table
menu-dashboards = Dashboards
menu-tables = Tables
menu-views = Views
skip = Skip to the content
breadcrumbs = Breadcrumbs
dismiss = Dismiss
home-no-tables = There are no tables to show. They will show here once the database has some that its user may read.
home-no-access = Your role has not been given access to anything yet. Ask an admin.

## Actions

action-show = Show
action-edit = Edit
action-delete = Delete
action-duplicate = Duplicate
action-remove = Remove
action-add-existing = Add existing
nested-page = Open as a page
embed-open = Open the list
actions = Actions
cancel = Cancel
close = Close
save = Save
create = Create

flash-created = Created “{ $label }”.
flash-saved = Saved “{ $label }”.
flash-unchanged = Nothing to save in “{ $label }”.
flash-added = Added “{ $label }”.
flash-already-added = “{ $label }” is in this list already.
flash-removed = Removed “{ $label }” from this list.
flash-deleted = Deleted “{ $label }”.

## Lists

search = Search
list-count =
    { $count ->
        [one] 1 record
       *[other] { $count } records
    }
list-empty = Nothing here yet.
list-empty-create = Nothing here yet. Add the first record with the button above.
list-empty-row-security = No records are visible. This table has row security, which may hide rows from Putlog’s database user. A policy for that user, or BYPASSRLS, would show them.
list-count-over = { $count }+ records
list-more = Show more
list-from-start = Start from the first record
list-count-all = Count them all
list-no-match = No records match.
list-clear = Show all records
tabs = Scopes
tab-all = All
pages = Pages
page-number = Page { $number }
page-previous = Previous page
page-next = Next page
page-size = Per page

read-only = Read-only
read-only-view = This is a view, so its records cannot be changed here.
read-only-no-key = This table has no primary key, and no unique index on required columns, so one row cannot be told from another.
read-only-everything = Putlog is running in read-only mode.
read-only-no-privilege = The database lets Putlog’s user only read this table.
read-only-no-policy = Row security is on for this table, and no policy lets Putlog’s database user change its rows.

## Filters, columns, groups and views

apply = Apply
tool-filter = Filter
tool-columns = Columns
tool-group = Group
tool-views = Views
filter-any = Any
filter-remove = Remove: { $text }
condition = { $column } { $operator } { $value }
chip-filter = { $filter }: { $value }
chip-search = Search: { $text }
chip-group = Grouped by { $column }
join-and = and
range = { $low } and { $high }
join-or = or
operator-eq = is
operator-not-eq = is not
operator-in = is one of
operator-not-in = is none of
operator-gt = is over
operator-gte = is at least
operator-lt = is under
operator-lte = is at most
operator-between = is between
operator-contains = contains
operator-not-contains = does not contain
operator-starts = starts with
operator-not-starts = does not start with
operator-ends = ends with
operator-not-ends = does not end with
operator-null = is not set
operator-not-null = is set
operator-empty = is empty
operator-not-empty = is not empty
operator-on = is on
operator-before = is before
operator-after = is after
operator-past = is in the past
operator-next = is in the next
operator-during = falls in
operator-has = has the item
operator-has-any = has any
operator-has-none = has none
operator-view = matches the view
operator-not-view = does not match the view
days-today = today
days-yesterday = yesterday
days-tomorrow = tomorrow
days-this-week = this week
days-last-week = last week
days-next-week = next week
days-this-month = this month
days-last-month = last month
days-next-month = next month
days-this-quarter = this quarter
days-last-quarter = last quarter
days-next-quarter = next quarter
days-this-year = this year
days-last-year = last year
days-next-year = next year
units-day = days
units-week = weeks
units-month = months
units-quarter = quarters
units-year = years
# $unit is day, week, month, quarter or year.
amount =
    { $count ->
        [one] { $unit }
       *[other] { $count } { $unit }s
    }
builder-match = How the conditions combine
builder-all = Match all of these
builder-any = Match any of these
builder-column = Choose a column…
builder-column-name = Column
builder-itself = (the record)
builder-operator = Operator
builder-value = Value
builder-more = Add a value
builder-add = Condition
builder-group = Group
columns-none = Choose at least one column.
columns-reset = Reset
sort-by = Sort by
sort-then = Then by
sort-direction = Direction
sort-ascending = Ascending
sort-descending = Descending
group-by = Group by
group-none = No groups
group-unit = { $column } ({ $unit })
group-calculate = Work out
group-count-only = Nothing more
group-rank = Largest first
group-records = Records
chart = Chart
chart-none = No chart
chart-bar = Bars
chart-line = Line
chart-label = { $measure } by { $column }
chart-description = The table below has the figures.
view-default = Default
view-hint = A view keeps this list’s filters, columns, sort and groups under a name.
view-label = Name
view-shared = For everyone
view-save = Save as a new view
view-replace = Replace with this list
view-delete = Delete this view
view-bad-label = Enter a name of at most { $limit } characters.
view-taken = There is already a view with this name.
view-too-many = You can keep at most { $limit } views of one list.
view-losses = Part of this view is left out, since it uses something that has gone or that you cannot see. It may show other records than were meant.

## Action links, cells and bulk changes

action-title = { $action }: { $label }
action-sure = Do you want to go ahead?
action-refused = Nothing was changed.
reason-at = { $field }: { $reason }
flash-done = { $action }: done for { $label }.
flash-repeated = That was sent twice, and has been done once.
working = Working…
cell-edit = Edit { $column } of { $label }
mark = Mark
marks-page = Mark all on this page
marks-all = All that match
marks-clear = Clear
marks-count = { $count } marked
bulk-none = No records are marked. Tick some in the list first.
bulk-miscounted = Nothing was changed: the number of records is no longer the one that you saw. Check it, and try again.
bulk-more-refused = There may be more.
bulk-remove-warning = The records themselves are kept.
bulk-amount = Amount
bulk-unit = Unit
bulk-rounded = The result is rounded to fit the column.
operation-leave = Leave
operation-set = Set to
operation-clear = Clear
operation-add = Add
operation-multiply = Multiply by
operation-shift = Shift by
bulk-edit =
    { $count ->
        [one] Edit 1 record
       *[other] Edit { $count } records
    }
bulk-delete =
    { $count ->
        [one] Delete 1 record
       *[other] Delete { $count } records
    }
bulk-remove =
    { $count ->
        [one] Remove 1 record
       *[other] Remove { $count } records
    }
flash-bulk-deleted =
    { $count ->
        [one] Deleted 1 record.
       *[other] Deleted { $count } records.
    }
flash-bulk-removed =
    { $count ->
        [one] Removed 1 record from this list.
       *[other] Removed { $count } records from this list.
    }
flash-bulk-edited =
    { $count ->
        [one] Changed 1 record.
       *[other] Changed { $count } records.
    }{ $same ->
        [0] { "" }
       *[other] { " " }{ $same } needed no change.
    }
keys = Keyboard shortcuts
keys-search = Search
keys-next = Next record
keys-previous = Previous record
keys-edit = Edit the record
keys-mark = Mark the record
keys-undo = Go to Undo
keys-jump = Jump to a table
keys-close = Close a panel
keys-help = Show this list

## Values

yes = Yes
no = No
cell-null = Not set
cell-empty = Empty
cell-secret = Hidden
cell-dangling = No record that you can see has this key
cell-bytes =
    { $count ->
        [one] 1 byte
       *[other] { $count } bytes
    }
and-more = and { $count } more
count = { $count }
count-over = Over { $count }

## Forms

# Here and in subform-add, $label is the same word with its capital.
form-new = New { $kind }
form-edit = Edit “{ $label }”
form-invalid = Nothing was saved. Check the marked fields.
form-conflict = Nothing was saved: someone else changed this record while you were editing. Choose which values to keep, then save again.
form-discard = Discard your changes?
conflict-question = Which value should be kept?
conflict-mine = Yours
conflict-theirs = Theirs
choose = Choose…
not-set = Not set
calculation-of = { $calculation } of { $column }
calculation-count = Count
calculation-sum = Sum
calculation-average = Average
calculation-minimum = Minimum
calculation-maximum = Maximum

save-and-continue = Save and continue
save-and-add = Save and add another
form-refresh = Update the form
field-preview = Preview
field-preview-empty = There is nothing to preview.

subform-add = Add { $kind }
subform-up = Move up
subform-down = Move down
subform-restore = Put back
subform-deleted = “{ $label }” will be deleted when you save.
subform-removed = “{ $label }” will be removed from here when you save.

file-keep = Keep
tags-type = Add tags, with commas between
editor-images = Pictures
editor-no-images = No pictures have been uploaded yet.
editor-upload = Upload a picture
# Each line is one of Trix’s or Ace’s own keys, and its words.
editor-words =
    bold: Bold
    italic: Italic
    strike: Strike through
    link: Link
    unlink: Unlink
    url: URL
    urlPlaceholder: Type a web address
    heading1: Heading
    quote: Quote
    code: Code
    bullets: Bullets
    numbers: Numbers
    indent: Indent
    outdent: Outdent
    undo: Undo
    redo: Redo
    remove: Remove
    captionPlaceholder: Add a caption
    text-input.aria-roledescription: editor
    text-input.aria-label: Line $0
    editor.scroller.aria-roledescription: editor
    editor.scroller.aria-label: Press Enter to edit, and Escape to stop
    editor.gutter.aria-roledescription: line numbers
    editor.gutter.aria-label: Line numbers

separator-group = ,
separator-decimal = { "." }
format-currency = { $sign }{ $unit }{ $number }
format-percentage = { $number }%
# These are strftime patterns, and the names that their %B, %b, %A and %a stand for.
names-months = January, February, March, April, May, June, July, August, September, October, November, December
names-months-short = Jan, Feb, Mar, Apr, May, Jun, Jul, Aug, Sep, Oct, Nov, Dec
names-weekdays = Monday, Tuesday, Wednesday, Thursday, Friday, Saturday, Sunday
names-weekdays-short = Mon, Tue, Wed, Thu, Fri, Sat, Sun
format-date = %F
format-month = %B %Y
format-quarter = Q{ $quarter } { $year }
format-week = Week %-V, %G

picker-search = Type to search
picker-find = Find
picker-unchosen = Choose one of the matches, or press Escape to keep the old choice.
picker-searched = The list now has the matches for “{ $text }”. Nothing is saved yet.
picker-none = Nothing matches.
picker-more = There are more. Keep typing to narrow them down.
secret-clear = Clear the stored value
hint-automatic = Filled in automatically if left empty.
hint-hex = In hexadecimal, such as 0x1F8B.
hint-lines = One item on each line.
hint-geometry = As well-known text, such as POINT(1 2).
hint-vector = Numbers in square brackets, such as [1, 2.5].
hint-too-large = This value is too large to edit here. Saving leaves it as it is.
hint-html-source = This is edited as HTML, since it has markup that the visual editor would drop. Changing it removes any scripts, style sheets, forms and plug-ins.
hint-zone = In the time zone { $zone }, unless it ends in an offset.
hint-database-zone = In the database’s time zone.
hint-password-again = The new password is not saved yet. If this field is empty, type it again.
hint-password-kept = Leave empty to keep the password.
hint-secret = Stored exactly as typed, and never shown.
hint-secret-kept = Leave empty to keep the stored value. A new one is stored exactly as typed.

## Refused values

problem-not-worked-out = The new value could not be worked out from this record.
problem-overtaken = Someone else has changed this to "{ $stored }". Send it again to replace that.
problem-required = This is required.
problem-too-long = Use at most { $max } characters. This has { $length }.
problem-too-short = Use at least { $min } characters.
problem-no-match = This is not in the right format.
problem-out-of-scope = Nothing was saved: with these values, the record would no longer be among those that you can see here.
problem-fixed = This cannot be changed for this record.
problem-nothing-chosen = Choose what to do with at least one field.
problem-not-in-form = Nothing was saved: { $column } needs another value, and is not in this form.
problem-broken-foreign-key = The database refuses this change: one of its foreign keys points at a missing table, or at columns that are not unique.
problem-too-many-bytes = Use at most { $max } bytes.
problem-wrong-byte-count = Use exactly { $count } bytes.
problem-nul-character = Text cannot contain a NUL character.
problem-not-boolean = Choose yes or no.
problem-not-integer = Enter a whole number.
problem-not-number = Enter a number, such as 1234.5.
problem-not-plain-number = Enter a number, such as 1234.5.
problem-not-date = Enter a real date, written as 2025-12-31.
problem-not-time = Enter a time, written as 14:30:00.
problem-not-date-time = Enter a real date and time, written as 2025-12-31 14:30:00.
problem-not-uuid = Enter a UUID of 32 hexadecimal digits.
problem-not-hex = Enter pairs of hexadecimal digits, such as 0x1F8B.
problem-not-json = This is not valid JSON. See line { $line }, column { $column }.
problem-not-choice = Choose from the options offered.
problem-not-email = Enter an email address, such as name@example.com.
problem-not-url = Enter a web address that starts with https:// or http://.
problem-not-color = Enter a colour, written as #1a7f4b.
problem-not-month = Enter a month, written as 2025-12.
problem-not-week = Enter a week, written as 2025-W52.
problem-not-range = Give at least one end, written as 10..20.
problem-not-amount = Enter a count and a unit, such as 7 days.
problem-no-upload = This upload is no longer there. Choose the file again.
problem-row-gone = A row that you changed is no longer part of this record, so it is left out. Check the rest, and save again.
problem-cannot-unlink = A record here cannot exist without its owner, so it cannot be taken out.
problem-only-one = There can be only one. Remove the other first.
problem-too-many-added = Add at most { $max } at a time.
problem-no-such-tag = There is no “{ $name }”, and you cannot create it.
problem-bad-quotes = An item that starts with a double quote must end with one.
problem-at-least = Must be at least { $limit }.
problem-at-most = Must be at most { $limit }.
problem-above = Must be greater than { $limit }.
problem-below = Must be less than { $limit }.
problem-too-many-decimals =
    { $max ->
        [one] Use at most 1 decimal place.
       *[other] Use at most { $max } decimal places.
    }
problem-too-many-digits = Use at most { $max } digits before the decimal point.
problem-too-precise-seconds =
    { $max ->
        [0] Use whole seconds.
       *[other] Use at most { $max } decimal places in the seconds.
    }
problem-no-offset = This field has no time zone, so leave out the offset.
problem-skipped-time = There is no such time in { $zone }: the clocks go forward over it. Enter one before or after.
problem-repeated-time = This time comes twice in { $zone }, as the clocks go back. End it in { $first } for the first, or { $second } for the second.
problem-number-out-of-range = This number is too large or too small to store.
problem-would-change = The database cannot keep this exactly. It would become { $stored }.
problem-unfit = The database does not accept this value for this field.
problem-not-geometry = Enter a shape as well-known text, such as POINT(1 2).
problem-unknown-srid = The database has no spatial reference system with this SRID.
problem-off-the-globe = A latitude must be between −90 and 90, and a longitude between −180 and 180. In SRID 4326 the latitude comes first.
problem-not-vector = Enter numbers in square brackets, such as [1, 2.5].
problem-unstorable-character = This column’s character set cannot store “{ $character }”. Remove or replace it.
problem-cascade-too-deep = The database cannot follow this change through so many levels of records. Start with the deepest ones.
problem-row-security = The database’s row security refuses this: no policy lets Putlog’s database user make this change.
problem-taken = This is already taken.
problem-taken-together = This is already taken for the same { $others }.
problem-duplicate = A record like this already exists.
problem-no-such-record = Choose a record that exists.
problem-disagrees = This does not go with the choice for { $other }.
problem-referenced = Other records refer to this value, so it cannot be changed.
problem-cycle = A record cannot be moved beneath itself.
problem-in-use = Other records depend on this one, so it was not deleted.
problem-breaks-rule = This breaks one of the rules for these records.
problem-raised = { $message }

## Deleting

delete-title = Delete “{ $label }”?

delete-blocked = It cannot be deleted while these records refer to it. Delete or change them first.
delete-blocks = These records refer to it, and may keep it from being deleted:
delete-orphaned = These records will stay, and point at nothing:
remove-title = Remove “{ $label }” from this list?
remove-warning = The record itself is kept.
delete-unseen = Records that you cannot see.
delete-deleted = These records will be deleted with it:
delete-detached = These records will stay, and lose their link to it:

## Logging in

login = Log in
login-name = Name
login-password = Password
login-wrong = That name and password do not match.
login-throttled = There have been { $limit } failed attempts. Try again in { $minutes } min.
login-expired = Your session has ended. Log in to carry on: nothing that you typed is lost.
login-no-users = There is no user yet. Open the link that Putlog printed when it started.
login-link-used = That link has expired, or has been used already.
login-new-tab = Log in, in a new tab
login-done = You are logged in again. Try that once more.
logout = Log out
logout-done = You are logged out.
resume-title = Your changes are not saved yet
resume-text = What you typed has been kept.
resume-retry = Send it again
setup-title = Create the first admin
setup-submit = Create and log in
setup-password = At least 8 characters.
setup-done = Your account is ready.
setup-link-used = This link has expired, or the first admin already exists.
account-short-password = Use a password of at least 8 characters.

## Users

users = Users
users-new = New user
users-role = Role
users-attributes = Attributes
users-attributes-hint = One key=value on each line. The settings read them as :user.key.
users-password-hint = Leave empty to keep it. A new one ends this user’s sessions.
users-delete-warning = They will be logged out at once.
account-bad-name = Enter a name and a role, each of at most 190 characters.
account-bad-attributes = Write each attribute as key=value.
account-taken = There is already a user with this name.
account-own = You cannot remove your own account, or change its role or password, here.
password-title = Change password
password-current = Current password
password-new = New password
password-wrong = That is not your current password.
password-done = Your password is changed, and your other sessions have ended.
preferences = Language and time
preferences-language = Language
preferences-zone = Time zone
preferences-automatic = Automatic
preferences-zone-hint = Times now show in { $zone }. Your choices are kept in this browser.
preferences-unknown = “{ $name }” is not one of the languages or time zones on offer.

## A schema that has changed

misfits = The database has changed, and some of the settings no longer fit it.
misfit-left-out = It is left out.
misfit-read-only = { $name } cannot be changed until it is mended.
misfit-role = The role { $role } cannot open { $name } until it is mended.
misfit-withheld = { $name } is not served until it is mended.
misfit-new-column = The new column { $name } is masked and read-only, since it may be a guarded one under another name.
misfit-new-table = The new table { $name } is not served, since it may be a guarded one under another name.
misfit-stuck = The screens are still those from before the change.

## Errors

error-title =
    { $status ->
        [401] Not logged in
        [403] Not allowed
        [404] Not found
        [409] Nothing was changed
        [413] Too large
        [500] Something went wrong
        [503] The database is not answering
       *[400] That request cannot be answered
    }
error-home = Go to the home page
error-network = The server did not answer. Nothing that you typed is lost: check your connection and try again.
error-logged-out = You are not logged in. Log in, then try again.
error-forbidden = You do not have permission to do that.
error-record-denied = That is not allowed for this record.
error-not-offered = That is not offered here.
error-not-in-place = This column cannot be edited in its cell.
error-under-way = This was sent already, and has not finished. Check the list before you send it again.
error-proxy-user = The user that the proxy named has no account here.
error-template = A template has an error. { $cause }
error-cross-origin = This request came from another site, so it was refused.
error-not-loopback = With no login, Putlog answers only to localhost.
error-database-denied = The database does not allow Putlog’s user to do that.
error-back = Open this page without its parameters
error-no-page = There is no such page.
error-no-record = There is no such record. It may have been deleted.
error-no-such-column = There is no column named “{ $name }”.
error-column-gone = Nothing was saved: the column “{ $name }” has gone since this form was opened. Copy what you typed, and open the form again.
error-no-such-selector = This list has no { $name } named “{ $value }”.
error-method = This address does not take that kind of request.
error-media-type = Send the form as application/x-www-form-urlencoded or multipart/form-data.
error-encoding = The request is not in UTF-8.
error-cut-off = The request was cut off.
error-too-large = The request is over the limit of { $limit } bytes.
error-file-too-large = Files can have at most { $limit } bytes together.
error-too-many-rows = A subform can have at most { $limit } rows.
error-no-such-command = A form has no button named “{ $name }”.
error-one-file = Send exactly one file for { $name }.
error-not-picture = This is not a PNG, JPEG, GIF or WebP picture.
error-no-file = There is no such file.
error-no-store = The place where files are kept cannot be reached. The cause is in the server’s log.
error-not-count = “{ $name }” must be a whole number from 1 up.
error-over-limit = “{ $name }” is over its limit of { $limit }.
error-too-deep = This is nested deeper than the limit of { $limit }.
error-too-many-terms = A search can have at most { $limit } words.
error-too-many-filters = A list can have at most { $limit } filter conditions.
error-search-too-long = Text to search for can have at most { $limit } characters.
error-cannot-sort = This list cannot be sorted by “{ $name }”.
error-cannot-filter = This list cannot be filtered by “{ $name }”.
error-cannot-group = This list cannot be grouped by “{ $name }”.
error-cannot-calculate = This list cannot work out “{ $name }”.
error-broken-view = The view “{ $name }” cannot be matched: it refers to itself, or to something that has gone or that you cannot see.
error-no-such-operator = “{ $name }” cannot be filtered with the operator “{ $operator }”.
error-bad-value = The value for “{ $name }” does not fit. { $problem }
error-unfit-value = The database could not work with a value in this request, or in the records that it asks for.
error-not-one-row = The database did not report exactly one changed record, so Putlog rolled back. A trigger may be redirecting the change, or several rows may share this key.
error-overloaded = The server has more work than it can take. Try again in a moment.
error-timed-out = The database took more than the limit of { $limit } s, so the work was cancelled.
error-unavailable = The database is busy or cannot be reached. Try again in a moment.
error-no-rollback = This table cannot roll a change back, so its records are changed one at a time.
error-no-such-parameter = There is no parameter { $name }. A filter is written f[column][eq]=value.
error-no-history = Nothing was saved, because the history could not be written. Try again, or tell whoever runs this.
error-internal = Something went wrong on the server. The cause is in its log.

## Export

tool-export = Export
export-title = { $count ->
    [one] Export 1 record
   *[other] Export { $count } records
}
export-download = Download
export-bom = Mark it as UTF-8, for Excel
export-too-many-rows = These are { $count } records, and a sheet holds { $limit }. Narrow the list, or export CSV.
export-cell-too-long = { $column } in record { $row } has more than the { $limit } characters that a cell holds. Leave that column out, or export CSV.
transfer-no-xlsx = This build of Putlog has no support for Excel workbooks. Use CSV.
transfer-bad-separator = The separator must be a comma, a semicolon, a tab or a bar.
choice-format = Format
choice-format-csv = CSV
choice-format-xlsx = Excel
choice-format-json = JSON
choice-associations = Linked records
choice-associations-keys = By key
choice-associations-labels = By name
choice-separator = Separator
choice-separator-found = As found
choice-separator-comma = Comma
choice-separator-semicolon = Semicolon
choice-separator-tab = Tab
choice-separator-bar = Bar

## Import

tool-import = Import
import-title = Import a file
import-file = File
import-hint = CSV, TSV, Excel or JSON, with a heading for each column. You will see what it would do before anything is saved.
import-upload = Upload and preview
import-review-title = Import { $name }
import-reading = How the file is read
import-read-text = Read as { $encoding } with { $separator ->
    [semicolon] semicolons
    [tab] tabs
    [bar] bars
   *[comma] commas
}, and the headings in row { $row }.
import-read-json = Read as JSON in { $encoding }.
import-read-sheet = Read from the sheet { $sheet }, with the headings in row { $row }.
import-sheet = Sheet
import-encoding = Encoding
import-heading-row = Row of the headings
import-ignore = (leave out)
import-ignored = These headings are left out: { $names }.
import-match-by = Find existing records by
import-match-by-key = their key
import-preview = Update the preview
import-confirm = { $count ->
    [one] Import 1 row
   *[other] Import { $count } rows
}
import-skip = Skip the rejected rows, and import the rest
import-skipped = { $count ->
    [one] This row was skipped:
   *[other] These { $count } rows were skipped:
}
import-refused = Nothing was imported, because some rows were rejected. Mend the file, or skip those rows.
import-done = Done
import-errors = Download all the errors
import-examples = The first rows, as they will be saved
import-new = New
import-row = Row
import-column = Column
import-value = Value
import-cause = Cause
outcome-created = To create
outcome-changed = To change
outcome-unchanged = Left alone
outcome-rejected = Rejected
flash-imported = Imported: { $created } created, { $changed } changed, { $unchanged } left alone.
doubt-date-order = { $example } under { $column } could have its day or its month first.
doubt-decimal-mark = { $example } under { $column } could have decimals or thousands.
doubt-first-year = { $example } under { $column } does not say its century.
doubt-sheet = The sheets { $column } and { $example } both fit, and only one is imported at a time.
choice-date-order = Dates
choice-date-order-day-first = Day first (31/12)
choice-date-order-month-first = Month first (12/31)
choice-decimal-mark = Numbers
choice-decimal-mark-point = Decimal point (1,234.5)
choice-decimal-mark-comma = Decimal comma (1.234,5)
choice-first-year = Years of two digits
choice-first-year-1900 = 1900 to 1999
choice-first-year-1950 = 1950 to 2049
choice-first-year-2000 = 2000 to 2099
import-no-file = Choose a file. One that was uploaded over a day ago has to be uploaded again.
import-too-large = The file is larger than the limit of { $limit } bytes (limits.import_bytes).
import-unpacks-too-large = The workbook unpacks to more than the limit of { $limit } bytes (limits.import_bytes).
import-too-wide = The file has more than { $limit } columns.
import-empty = The file has no rows.
import-unreadable = The file cannot be read: { $cause }.
import-old-excel = This is an old or password-protected Excel file. Save it as .xlsx with no password, or as CSV.
import-no-sheet = The workbook has no such sheet. It has: { $sheets }.
import-not-a-workbook = A sheet was named, and this file is not a workbook.
import-no-encoding = { $name } is not the name of an encoding. Try one such as utf-8 or windows-1252.
import-bad-bytes = Line { $line } is not valid { $encoding }. Mend it, or name the file's encoding.
import-open-quote = A quote that opens in row { $row } is never closed.
import-no-match = No heading of the file matches a column.
import-no-heading = The file has no heading { $name }.
import-twice = Two headings go to the column { $column }.
import-cannot-match-by = Rows cannot be matched by { $name }: it must be a unique column that the file has.
import-extra-cells = The row has more cells than there are headings.
import-broken-cell = The cell's formula has an error, or no result yet. Mend it, or open and save the file in a spreadsheet.
import-repeats = Row { $row } has this already.
import-sequence-stuck = The file has keys that the sequence { $sequence } would give out again, and Putlog’s database user may not move it past them. Grant that user SELECT and UPDATE on { $sequence }, or leave out the column { $column }.
import-matches-several = The row matches several records.
import-label-fits-several = This fits { $count } records. Give the key instead.
import-unmatched = The heading "{ $name }" matches no column. Pass --map "{ $name }=COLUMN", or --ignore "{ $name }".
import-flag = { $option ->
    [date_order] Pass --date-order day-first or --date-order month-first.
    [sheet] Pass --sheet with the name of one.
    [decimal_mark] Pass --decimal-mark point or --decimal-mark comma.
   *[first_year] Pass --first-year, such as --first-year 1950 for 1950 to 2049.
}

## The API

api-no-credentials = Send a token as "Authorization: Bearer …", or a name and password by HTTP Basic.
api-wrong-credentials = The token or the password is wrong, or has been revoked.
api-invalid = Some values were refused. Nothing was saved.
api-stale = The record is not as If-Match or If-None-Match expects. Read it again. Nothing was saved.
api-not-acceptable = The formats are { $names }.
api-bad-cursor = That cursor is not for this list and its order.
api-no-groups = The API lists records, and cannot group them.
api-media-type = Send the body as application/json.
api-not-json = The body must be one JSON object: { $cause }.

## History

history = History
history-title = History of { $label }
history-set = One change
history-none = No change through Putlog is on record.
history-older = Older changes
history-more = More records
history-size = { $count } rows

history-withheld = changed
history-former-column = { $label } (former column)
history-unnamed-column = A former column
history-former-columns = A column has been renamed or dropped since. An undo cannot bring back its values.
history-null = empty
history-bytes = { $count } bytes
history-undone = Undone
history-unconfirmed = Unconfirmed
history-unconfirmed-hint = Putlog stopped while this was being saved, so it may or may not have been.
activity = Activity
activity-user = User
activity-scaffold = Table
activity-from = From
activity-to = To
activity-all = All
activity-deleted = Only deleted records
way-form = in a form
way-cell = in a cell
way-bulk = by a bulk change
way-action = by an action
way-import = by an import
way-api = through the API
way-undo = by an undo
kind-created = Created
kind-updated = Changed
kind-deleted = Deleted
kind-ran = Ran SQL on
obstacle-sql = It ran SQL of its own, so it cannot be undone.
obstacle-too-large = It took too many rows with it to be kept, so it cannot be undone.
obstacle-partial = Part of it is not on record, so it cannot be undone.
keeping-all = You can undo this.
keeping-most = You can undo this, but passwords and other values that the history leaves out will not come back.
keeping-but-triggers = You can undo this, but a trigger may change other rows, or this record as it comes back. An undo will not reverse that.
keeping-readable = The database may also delete or change rows that Putlog cannot see. An undo will not bring those back.
keeping-for-admin = You cannot undo this. Only an admin can.
keeping-unless = You can undo this, unless one of the records takes over { $limit } rows with it. Passwords will not come back.
keeping-too-large = This takes too much with it to be kept. It cannot be undone.
keeping-nothing = This cannot be undone.
undo = Undo
undo-all = Undo for all its records
undo-repeated = That has been undone already.
undo-refused = Nothing was undone. { $reasons }
undo-key-taken = Another record has taken its key.
undo-conflict = It has been changed since.
undo-gone = A record has been deleted since, or is no longer yours to change.
undo-schema-changed = A table or a column has changed since.
undo-forbidden = That changed something that you may not, so you cannot undo it.
flash-undone = Undone.
flash-undone-but = Undone, but for what the history does not keep: { $names }.
flash-former-columns = These columns are no longer there, so their values could not come back: { $names }.
