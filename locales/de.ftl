# A machine translation of en.ftl.

## The frame

language-name = Deutsch
product = Putlog
home = Start
menu = Menü
menu-filter = Tabelle suchen
menu-dashboards = Dashboards
menu-tables = Tabellen
menu-views = Ansichten
skip = Zum Inhalt springen
breadcrumbs = Navigationspfad
dismiss = Ausblenden
home-no-tables = Es gibt keine Tabellen anzuzeigen. Sie erscheinen hier, sobald die Datenbank welche hat, die ihr Benutzer lesen darf.
home-no-access = Ihre Rolle hat noch keine Zugriffsrechte. Wenden Sie sich an einen Administrator.

## Actions

action-show = Anzeigen
action-edit = Bearbeiten
action-delete = Löschen
action-duplicate = Duplizieren
action-remove = Entfernen
action-add-existing = Vorhandene hinzufügen
nested-page = Als Seite öffnen
embed-open = Liste öffnen
actions = Aktionen
cancel = Abbrechen
close = Schließen
save = Speichern
create = Erstellen

flash-created = „{ $label }“ erstellt.
flash-saved = „{ $label }“ gespeichert.
flash-unchanged = In „{ $label }“ gibt es nichts zu speichern.
flash-added = „{ $label }“ hinzugefügt.
flash-already-added = „{ $label }“ ist bereits in dieser Liste.
flash-removed = „{ $label }“ aus dieser Liste entfernt.
flash-deleted = „{ $label }“ gelöscht.

## Lists

search = Suchen
list-count =
    { $count ->
        [one] { $count } Datensatz
       *[other] { $count } Datensätze
    }
list-empty = Noch nichts vorhanden.
list-empty-create = Noch nichts vorhanden. Fügen Sie mit der Schaltfläche oben den ersten Datensatz hinzu.
list-empty-row-security = Es sind keine Datensätze sichtbar. Für diese Tabelle gilt Zeilensicherheit, die Zeilen vor dem Datenbankbenutzer von Putlog verbergen kann. Eine Richtlinie für diesen Benutzer oder BYPASSRLS würde sie zeigen.
list-count-over = { $count }+ Datensätze
list-more = Mehr anzeigen
list-from-start = Zum ersten Datensatz
list-count-all = Alle zählen
list-no-match = Keine passenden Datensätze.
list-clear = Alle Datensätze anzeigen
tabs = Bereiche
tab-all = Alle
pages = Seiten
page-number = Seite { $number }
page-previous = Vorherige Seite
page-next = Nächste Seite
page-size = Pro Seite

read-only = Schreibgeschützt
read-only-view = Dies ist eine Ansicht, daher lassen sich ihre Datensätze hier nicht ändern.
read-only-no-key = Diese Tabelle hat weder einen Primärschlüssel noch einen eindeutigen Index auf Pflichtspalten, daher lassen sich ihre Zeilen nicht unterscheiden.
read-only-everything = Putlog läuft im schreibgeschützten Modus.
read-only-no-privilege = Die Datenbank erlaubt dem Benutzer von Putlog nur, diese Tabelle zu lesen.
read-only-no-policy = Für diese Tabelle gilt Zeilensicherheit, und keine Richtlinie erlaubt dem Datenbankbenutzer von Putlog, ihre Zeilen zu ändern.

## Filters, columns, groups and views

apply = Anwenden
tool-filter = Filter
tool-columns = Spalten
tool-group = Gruppieren
tool-views = Ansichten
filter-any = Beliebig
filter-remove = Entfernen: { $text }
condition = { $column } { $operator } { $value }
chip-filter = { $filter }: { $value }
chip-search = Suche: { $text }
chip-group = Gruppiert nach { $column }
join-and = und
range = { $low } und { $high }
join-or = oder
operator-eq = ist
operator-not-eq = ist nicht
operator-in = ist eines von
operator-not-in = ist keines von
operator-gt = ist größer als
operator-gte = ist mindestens
operator-lt = ist kleiner als
operator-lte = ist höchstens
operator-between = liegt zwischen
operator-contains = enthält
operator-not-contains = enthält nicht
operator-starts = beginnt mit
operator-not-starts = beginnt nicht mit
operator-ends = endet mit
operator-not-ends = endet nicht mit
operator-null = ist nicht gesetzt
operator-not-null = ist gesetzt
operator-empty = ist leer
operator-not-empty = ist nicht leer
operator-on = ist am
operator-before = liegt vor
operator-after = liegt nach
operator-past = war vor höchstens
operator-next = ist in höchstens
operator-during = liegt im Zeitraum
operator-has = hat den Eintrag
operator-has-any = hat Datensätze
operator-has-none = hat keine Datensätze
operator-view = entspricht der Ansicht
operator-not-view = entspricht nicht der Ansicht
days-today = heute
days-yesterday = gestern
days-tomorrow = morgen
days-this-week = diese Woche
days-last-week = letzte Woche
days-next-week = nächste Woche
days-this-month = dieser Monat
days-last-month = letzter Monat
days-next-month = nächster Monat
days-this-quarter = dieses Quartal
days-last-quarter = letztes Quartal
days-next-quarter = nächstes Quartal
days-this-year = dieses Jahr
days-last-year = letztes Jahr
days-next-year = nächstes Jahr
units-day = Tage
units-week = Wochen
units-month = Monate
units-quarter = Quartale
units-year = Jahre
amount =
    { $count ->
        [one]
            { $count } { $unit ->
               *[day] Tag
                [week] Woche
                [month] Monat
                [quarter] Quartal
                [year] Jahr
            }
       *[other]
            { $count } { $unit ->
               *[day] Tagen
                [week] Wochen
                [month] Monaten
                [quarter] Quartalen
                [year] Jahren
            }
    }
builder-match = Verknüpfung der Bedingungen
builder-all = Alle müssen zutreffen
builder-any = Mindestens eine muss zutreffen
builder-column = Spalte wählen…
builder-column-name = Spalte
builder-itself = (der Datensatz)
builder-operator = Operator
builder-value = Wert
builder-more = Wert hinzufügen
builder-add = Bedingung
builder-group = Gruppe
columns-none = Wählen Sie mindestens eine Spalte.
columns-reset = Zurücksetzen
sort-by = Sortieren nach
sort-then = Dann nach
sort-direction = Richtung
sort-ascending = Aufsteigend
sort-descending = Absteigend
group-by = Gruppieren nach
group-none = Keine Gruppen
group-unit =
    { $column } ({ $unit ->
       *[day] Tag
        [week] Woche
        [month] Monat
        [quarter] Quartal
        [year] Jahr
    })
group-calculate = Berechnen
group-count-only = Nichts weiter
group-rank = Größte zuerst
group-records = Datensätze
chart = Diagramm
chart-none = Kein Diagramm
chart-bar = Balken
chart-line = Linie
chart-label = { $measure } nach { $column }
chart-description = Die Zahlen stehen in der Tabelle unten.
view-default = Standard
view-hint = Eine Ansicht speichert Filter, Spalten, Sortierung und Gruppen dieser Liste unter einem Namen.
view-label = Name
view-shared = Für alle
view-save = Als neue Ansicht speichern
view-replace = Durch diese Liste ersetzen
view-delete = Diese Ansicht löschen
view-bad-label = Geben Sie einen Namen mit höchstens { $limit } Zeichen ein.
view-taken = Es gibt bereits eine Ansicht mit diesem Namen.
view-too-many = Sie können pro Liste höchstens { $limit } Ansichten speichern.
view-losses = Ein Teil dieser Ansicht wird ausgelassen, da er etwas verwendet, das nicht mehr existiert oder für Sie nicht sichtbar ist. Sie zeigt möglicherweise andere Datensätze als vorgesehen.

## Action links, cells and bulk changes

action-title = { $action }: { $label }
action-sure = Möchten Sie fortfahren?
action-refused = Es wurde nichts geändert.
reason-at = { $field }: { $reason }
flash-done = { $action }: für { $label } ausgeführt.
flash-repeated = Das wurde zweimal gesendet und einmal ausgeführt.
working = Wird ausgeführt…
cell-edit = { $column } von { $label } bearbeiten
mark = Markieren
marks-page = Alle auf dieser Seite markieren
marks-all = Alle Treffer
marks-clear = Aufheben
marks-count = { $count } markiert
bulk-none = Es sind keine Datensätze markiert. Markieren Sie zuerst welche in der Liste.
bulk-miscounted = Es wurde nichts geändert: Die Anzahl der Datensätze ist nicht mehr die angezeigte. Prüfen Sie sie und versuchen Sie es erneut.
bulk-more-refused = Es kann weitere geben.
bulk-remove-warning = Die Datensätze selbst bleiben erhalten.
bulk-amount = Wert
bulk-unit = Einheit
bulk-rounded = Das Ergebnis wird passend zur Spalte gerundet.
operation-leave = Beibehalten
operation-set = Setzen auf
operation-clear = Leeren
operation-add = Addieren
operation-multiply = Multiplizieren mit
operation-shift = Verschieben um
bulk-edit =
    { $count ->
        [one] { $count } Datensatz bearbeiten
       *[other] { $count } Datensätze bearbeiten
    }
bulk-delete =
    { $count ->
        [one] { $count } Datensatz löschen
       *[other] { $count } Datensätze löschen
    }
bulk-remove =
    { $count ->
        [one] { $count } Datensatz entfernen
       *[other] { $count } Datensätze entfernen
    }
flash-bulk-deleted =
    { $count ->
        [one] { $count } Datensatz gelöscht.
       *[other] { $count } Datensätze gelöscht.
    }
flash-bulk-removed =
    { $count ->
        [one] { $count } Datensatz aus dieser Liste entfernt.
       *[other] { $count } Datensätze aus dieser Liste entfernt.
    }
flash-bulk-edited =
    { $count ->
        [one] { $count } Datensatz geändert.
       *[other] { $count } Datensätze geändert.
    }{ $same ->
        [0] { "" }
       *[other] { " " }Bei { $same } war keine Änderung nötig.
    }
keys = Tastenkürzel
keys-search = Suchen
keys-next = Nächster Datensatz
keys-previous = Vorheriger Datensatz
keys-edit = Datensatz bearbeiten
keys-mark = Datensatz markieren
keys-undo = Zu „Rückgängig“ springen
keys-jump = Zu einer Tabelle springen
keys-close = Bereich schließen
keys-help = Diese Liste anzeigen

## Values

yes = Ja
no = Nein
cell-null = Nicht gesetzt
cell-empty = Leer
cell-secret = Verborgen
cell-dangling = Kein für Sie sichtbarer Datensatz hat diesen Schlüssel
cell-bytes = { $count } Byte
and-more = und { $count } mehr
count = { $count }
count-over = Über { $count }

## Forms

form-new = Neu: { $label }
form-edit = „{ $label }“ bearbeiten
form-invalid = Es wurde nichts gespeichert. Prüfen Sie die markierten Felder.
form-conflict = Es wurde nichts gespeichert: Jemand anderes hat diesen Datensatz inzwischen geändert. Wählen Sie, welche Werte bleiben sollen, und speichern Sie erneut.
form-discard = Änderungen verwerfen?
conflict-question = Welcher Wert soll bleiben?
conflict-mine = Ihr Wert
conflict-theirs = Anderer Wert
choose = Auswählen…
not-set = Nicht gesetzt
calculation-of = { $calculation } von { $column }
calculation-count = Anzahl
calculation-sum = Summe
calculation-average = Durchschnitt
calculation-minimum = Minimum
calculation-maximum = Maximum

save-and-continue = Speichern und weiter
save-and-add = Speichern und neu
form-refresh = Formular aktualisieren
field-preview = Vorschau
field-preview-empty = Es gibt nichts anzuzeigen.

subform-add = { $label } hinzufügen
subform-up = Nach oben
subform-down = Nach unten
subform-restore = Zurückholen
subform-deleted = „{ $label }“ wird beim Speichern gelöscht.
subform-removed = „{ $label }“ wird beim Speichern hier entfernt.

file-keep = Behalten
tags-type = Tags hinzufügen, durch Kommas getrennt
editor-images = Bilder
editor-no-images = Es wurden noch keine Bilder hochgeladen.
editor-upload = Bild hochladen
editor-words =
    bold: Fett
    italic: Kursiv
    strike: Durchgestrichen
    link: Link
    unlink: Link entfernen
    url: URL
    urlPlaceholder: Webadresse eingeben
    heading1: Überschrift
    quote: Zitat
    code: Code
    bullets: Aufzählung
    numbers: Nummerierung
    indent: Einzug vergrößern
    outdent: Einzug verkleinern
    undo: Rückgängig
    redo: Wiederholen
    remove: Entfernen
    captionPlaceholder: Bildunterschrift hinzufügen
    text-input.aria-roledescription: Editor
    text-input.aria-label: Zeile $0
    editor.scroller.aria-roledescription: Editor
    editor.scroller.aria-label: Eingabetaste zum Bearbeiten, Escape zum Beenden
    editor.gutter.aria-roledescription: Zeilennummern
    editor.gutter.aria-label: Zeilennummern

separator-group = { "." }
separator-decimal = ,
format-currency = { $sign }{ $number }{ "\u00A0" }{ $unit }
format-percentage = { $number }{ "\u00A0" }%
names-months = Januar, Februar, März, April, Mai, Juni, Juli, August, September, Oktober, November, Dezember
names-months-short = Jan, Feb, Mär, Apr, Mai, Jun, Jul, Aug, Sep, Okt, Nov, Dez
names-weekdays = Montag, Dienstag, Mittwoch, Donnerstag, Freitag, Samstag, Sonntag
names-weekdays-short = Mo, Di, Mi, Do, Fr, Sa, So
format-date = %d.%m.%Y
format-month = %B %Y
format-quarter = Q{ $quarter } { $year }
format-week = KW %-V/%G

picker-search = Suchbegriff eingeben
picker-find = Suchen
picker-unchosen = Wählen Sie einen Treffer oder drücken Sie Escape, um die bisherige Auswahl zu behalten.
picker-searched = Die Liste enthält jetzt die Treffer für „{ $text }“. Es ist noch nichts gespeichert.
picker-none = Keine Treffer.
picker-more = Es gibt weitere Treffer. Tippen Sie weiter, um sie einzugrenzen.
secret-clear = Gespeicherten Wert leeren
hint-automatic = Wird automatisch ausgefüllt, wenn das Feld leer bleibt.
hint-hex = Hexadezimal, etwa 0x1F8B.
hint-lines = Ein Eintrag pro Zeile.
hint-geometry = Als Well-known Text, etwa POINT(1 2).
hint-vector = Zahlen in eckigen Klammern, etwa [1, 2.5].
hint-too-large = Dieser Wert ist zu groß, um ihn hier zu bearbeiten. Beim Speichern bleibt er unverändert.
hint-html-source = Dies wird als HTML bearbeitet, da es Markup enthält, das der visuelle Editor verwerfen würde. Eine Änderung entfernt Skripte, Stylesheets, Formulare und Plug-ins.
hint-zone = In der Zeitzone { $zone }, sofern am Ende kein Zeitversatz steht.
hint-database-zone = In der Zeitzone der Datenbank.
hint-password-again = Das neue Passwort ist noch nicht gespeichert. Wenn dieses Feld leer ist, geben Sie es erneut ein.
hint-password-kept = Leer lassen, um das Passwort zu behalten.
hint-secret = Wird genau wie eingegeben gespeichert und nie angezeigt.
hint-secret-kept = Leer lassen, um den gespeicherten Wert zu behalten. Ein neuer wird genau wie eingegeben gespeichert.

## Refused values

problem-not-worked-out = Der neue Wert ließ sich aus diesem Datensatz nicht berechnen.
problem-overtaken = Jemand anderes hat dies in „{ $stored }“ geändert. Senden Sie erneut, um den Wert zu ersetzen.
problem-required = Dies ist ein Pflichtfeld.
problem-too-long = Verwenden Sie höchstens { $max } Zeichen. Derzeit sind es { $length }.
problem-too-short = Verwenden Sie mindestens { $min } Zeichen.
problem-no-match = Das Format stimmt nicht.
problem-out-of-scope = Es wurde nichts gespeichert: Mit diesen Werten wäre der Datensatz hier für Sie nicht mehr sichtbar.
problem-fixed = Dies lässt sich bei diesem Datensatz nicht ändern.
problem-nothing-chosen = Wählen Sie für mindestens ein Feld, was geschehen soll.
problem-not-in-form = Es wurde nichts gespeichert: { $column } braucht einen anderen Wert, ist aber nicht in diesem Formular.
problem-broken-foreign-key = Die Datenbank lehnt diese Änderung ab: Einer ihrer Fremdschlüssel verweist auf eine fehlende Tabelle oder auf nicht eindeutige Spalten.
problem-too-many-bytes = Verwenden Sie höchstens { $max } Byte.
problem-wrong-byte-count = Verwenden Sie genau { $count } Byte.
problem-nul-character = Text darf kein NUL-Zeichen enthalten.
problem-not-boolean = Wählen Sie Ja oder Nein.
problem-not-integer = Geben Sie eine ganze Zahl ein.
problem-not-number = Geben Sie eine Zahl ein, etwa 1234,5.
problem-not-plain-number = Geben Sie hier eine Zahl mit Dezimalpunkt ein, etwa 1234.5.
problem-not-date = Geben Sie ein gültiges Datum in der Form 2025-12-31 ein.
problem-not-time = Geben Sie eine Uhrzeit in der Form 14:30:00 ein.
problem-not-date-time = Geben Sie ein gültiges Datum mit Uhrzeit in der Form 2025-12-31 14:30:00 ein.
problem-not-uuid = Geben Sie eine UUID aus 32 Hexadezimalziffern ein.
problem-not-hex = Geben Sie Paare von Hexadezimalziffern ein, etwa 0x1F8B.
problem-not-json = Dies ist kein gültiges JSON. Siehe Zeile { $line }, Spalte { $column }.
problem-not-choice = Wählen Sie aus den angebotenen Optionen.
problem-not-email = Geben Sie eine E-Mail-Adresse ein, etwa name@example.com.
problem-not-url = Geben Sie eine Webadresse ein, die mit https:// oder http:// beginnt.
problem-not-color = Geben Sie eine Farbe in der Form #1a7f4b ein.
problem-not-month = Geben Sie einen Monat in der Form 2025-12 ein.
problem-not-week = Geben Sie eine Woche in der Form 2025-W52 ein.
problem-not-range = Geben Sie mindestens eine Grenze an, in der Form 10..20.
problem-not-amount = Geben Sie Anzahl und Einheit ein, etwa 7 days.
problem-no-upload = Die hochgeladene Datei ist nicht mehr vorhanden. Wählen Sie sie erneut.
problem-row-gone = Eine von Ihnen geänderte Zeile gehört nicht mehr zu diesem Datensatz und wird ausgelassen. Prüfen Sie den Rest und speichern Sie erneut.
problem-cannot-unlink = Ein Datensatz hier kann ohne den übergeordneten nicht bestehen und lässt sich daher nicht entfernen.
problem-only-one = Es ist nur ein Datensatz möglich. Entfernen Sie zuerst den anderen.
problem-too-many-added = Fügen Sie höchstens { $max } auf einmal hinzu.
problem-no-such-tag = „{ $name }“ existiert nicht, und Sie können es nicht erstellen.
problem-bad-quotes = Ein Eintrag, der mit einem doppelten Anführungszeichen beginnt, muss auch damit enden.
problem-at-least = Muss mindestens { $limit } sein.
problem-at-most = Darf höchstens { $limit } sein.
problem-above = Muss größer als { $limit } sein.
problem-below = Muss kleiner als { $limit } sein.
problem-too-many-decimals =
    { $max ->
        [one] Verwenden Sie höchstens { $max } Nachkommastelle.
       *[other] Verwenden Sie höchstens { $max } Nachkommastellen.
    }
problem-too-many-digits =
    { $max ->
        [one] Verwenden Sie höchstens { $max } Stelle vor dem Komma.
       *[other] Verwenden Sie höchstens { $max } Stellen vor dem Komma.
    }
problem-too-precise-seconds =
    { $max ->
        [0] Verwenden Sie ganze Sekunden.
        [one] Verwenden Sie bei den Sekunden höchstens { $max } Nachkommastelle.
       *[other] Verwenden Sie bei den Sekunden höchstens { $max } Nachkommastellen.
    }
problem-no-offset = Dieses Feld hat keine Zeitzone. Lassen Sie den Zeitversatz weg.
problem-skipped-time = Diese Uhrzeit gibt es in { $zone } nicht: Sie wird bei der Zeitumstellung übersprungen. Geben Sie eine frühere oder spätere ein.
problem-repeated-time = Diese Uhrzeit kommt in { $zone } wegen der Zeitumstellung zweimal vor. Hängen Sie { $first } für die erste oder { $second } für die zweite an.
problem-number-out-of-range = Diese Zahl ist zum Speichern zu groß oder zu klein.
problem-would-change = Die Datenbank kann dies nicht exakt speichern. Daraus würde { $stored }.
problem-unfit = Die Datenbank akzeptiert diesen Wert für dieses Feld nicht.
problem-not-geometry = Geben Sie eine Geometrie als Well-known Text ein, etwa POINT(1 2).
problem-unknown-srid = Die Datenbank kennt kein Koordinatenreferenzsystem mit dieser SRID.
problem-off-the-globe = Die Breite muss zwischen −90 und 90 liegen, die Länge zwischen −180 und 180. In SRID 4326 steht die Breite zuerst.
problem-not-vector = Geben Sie Zahlen in eckigen Klammern ein, etwa [1, 2.5].
problem-unstorable-character = Der Zeichensatz dieser Spalte kann „{ $character }“ nicht speichern. Entfernen oder ersetzen Sie das Zeichen.
problem-cascade-too-deep = Die Datenbank kann dieser Änderung nicht über so viele Ebenen von Datensätzen folgen. Beginnen Sie mit den tiefsten.
problem-row-security = Die Zeilensicherheit der Datenbank lehnt dies ab: Keine Richtlinie erlaubt dem Datenbankbenutzer von Putlog diese Änderung.
problem-taken = Dieser Wert ist bereits vergeben.
problem-taken-together = Dieser Wert ist bei gleicher Angabe für { $others } bereits vergeben.
problem-duplicate = Ein solcher Datensatz existiert bereits.
problem-no-such-record = Wählen Sie einen vorhandenen Datensatz.
problem-disagrees = Dies passt nicht zur Auswahl für { $other }.
problem-referenced = Andere Datensätze verweisen auf diesen Wert, daher lässt er sich nicht ändern.
problem-cycle = Ein Datensatz kann nicht sich selbst untergeordnet werden.
problem-in-use = Andere Datensätze hängen von diesem ab, daher wurde er nicht gelöscht.
problem-breaks-rule = Dies verstößt gegen eine Regel für diese Datensätze.
problem-raised = { $message }

## Deleting

delete-title = „{ $label }“ löschen?

delete-blocked = Löschen ist nicht möglich, solange diese Datensätze darauf verweisen. Löschen oder ändern Sie sie zuerst.
delete-blocks = Diese Datensätze verweisen darauf und können das Löschen verhindern:
delete-orphaned = Diese Datensätze bleiben erhalten und verweisen dann ins Leere:
remove-title = „{ $label }“ aus dieser Liste entfernen?
remove-warning = Der Datensatz selbst bleibt erhalten.
delete-unseen = Datensätze, die für Sie nicht sichtbar sind.
delete-deleted = Diese Datensätze werden mit gelöscht:
delete-detached = Diese Datensätze bleiben erhalten, verlieren aber die Verknüpfung:

## Logging in

login = Anmelden
login-name = Name
login-password = Passwort
login-wrong = Name und Passwort passen nicht zusammen.
login-throttled = Es gab { $limit } Fehlversuche. Versuchen Sie es in { $minutes } Min. erneut.
login-expired = Ihre Sitzung ist abgelaufen. Melden Sie sich an, um fortzufahren: Ihre Eingaben bleiben erhalten.
login-no-users = Es gibt noch keinen Benutzer. Öffnen Sie den Link, den Putlog beim Start ausgegeben hat.
login-link-used = Dieser Link ist abgelaufen oder wurde bereits verwendet.
login-new-tab = In neuem Tab anmelden
login-done = Sie sind wieder angemeldet. Versuchen Sie es noch einmal.
logout = Abmelden
logout-done = Sie sind abgemeldet.
resume-title = Ihre Änderungen sind noch nicht gespeichert
resume-text = Ihre Eingaben sind erhalten geblieben.
resume-retry = Erneut senden
setup-title = Ersten Administrator erstellen
setup-submit = Erstellen und anmelden
setup-password = Mindestens 8 Zeichen.
setup-done = Ihr Konto ist eingerichtet.
setup-link-used = Dieser Link ist abgelaufen, oder der erste Administrator existiert bereits.
account-short-password = Verwenden Sie ein Passwort mit mindestens 8 Zeichen.

## Users

users = Benutzer
users-new = Neuer Benutzer
users-role = Rolle
users-attributes = Attribute
users-attributes-hint = Ein key=value pro Zeile. Die Einstellungen lesen sie als :user.key.
users-password-hint = Leer lassen, um es zu behalten. Ein neues beendet die Sitzungen dieses Benutzers.
users-delete-warning = Der Benutzer wird sofort abgemeldet.
account-bad-name = Geben Sie einen Namen und eine Rolle mit jeweils höchstens 190 Zeichen ein.
account-bad-attributes = Schreiben Sie jedes Attribut als key=value.
account-taken = Es gibt bereits einen Benutzer mit diesem Namen.
account-own = Hier können Sie Ihr eigenes Konto weder entfernen noch dessen Rolle oder Passwort ändern.
password-title = Passwort ändern
password-current = Aktuelles Passwort
password-new = Neues Passwort
password-wrong = Das ist nicht Ihr aktuelles Passwort.
password-done = Ihr Passwort wurde geändert, und Ihre anderen Sitzungen wurden beendet.
preferences = Sprache und Zeit
preferences-language = Sprache
preferences-zone = Zeitzone
preferences-automatic = Automatisch
preferences-zone-hint = Zeiten werden derzeit in { $zone } angezeigt. Ihre Auswahl wird in diesem Browser gespeichert.
preferences-unknown = „{ $name }“ gehört nicht zu den verfügbaren Sprachen oder Zeitzonen.

## A schema that has changed

misfits = Die Datenbank hat sich geändert, und einige Einstellungen passen nicht mehr dazu.
misfit-left-out = Dies wird ausgelassen.
misfit-read-only = { $name } lässt sich bis zur Korrektur nicht ändern.
misfit-role = Die Rolle { $role } kann { $name } bis zur Korrektur nicht öffnen.
misfit-withheld = { $name } ist bis zur Korrektur nicht verfügbar.
misfit-new-column = Die neue Spalte { $name } ist verdeckt und schreibgeschützt, da sie eine geschützte Spalte unter anderem Namen sein könnte.
misfit-new-table = Die neue Tabelle { $name } wird nicht angezeigt, da sie eine geschützte Tabelle unter anderem Namen sein könnte.
misfit-stuck = Die Seiten sind noch auf dem Stand vor der Änderung.

## Errors

error-title =
    { $status ->
        [401] Nicht angemeldet
        [403] Nicht erlaubt
        [404] Nicht gefunden
        [409] Es wurde nichts geändert
        [413] Zu groß
        [500] Ein Fehler ist aufgetreten
        [503] Die Datenbank antwortet nicht
       *[400] Diese Anfrage kann nicht beantwortet werden
    }
error-home = Zur Startseite
error-network = Der Server hat nicht geantwortet. Ihre Eingaben bleiben erhalten: Prüfen Sie die Verbindung und versuchen Sie es erneut.
error-logged-out = Sie sind nicht angemeldet. Melden Sie sich an und versuchen Sie es erneut.
error-forbidden = Dazu fehlt Ihnen die Berechtigung.
error-record-denied = Das ist bei diesem Datensatz nicht erlaubt.
error-not-offered = Das ist hier nicht verfügbar.
error-not-in-place = Diese Spalte lässt sich nicht in der Zelle bearbeiten.
error-under-way = Dies wurde bereits gesendet und ist noch nicht abgeschlossen. Prüfen Sie die Liste, bevor Sie es erneut senden.
error-proxy-user = Der vom Proxy genannte Benutzer hat hier kein Konto.
error-template = Eine Vorlage enthält einen Fehler. { $cause }
error-cross-origin = Diese Anfrage kam von einer anderen Website und wurde daher abgelehnt.
error-not-loopback = Ohne Anmeldung antwortet Putlog nur unter localhost.
error-database-denied = Die Datenbank erlaubt das dem Benutzer von Putlog nicht.
error-back = Diese Seite ohne Parameter öffnen
error-no-page = Diese Seite gibt es nicht.
error-no-record = Diesen Datensatz gibt es nicht. Möglicherweise wurde er gelöscht.
error-no-such-column = Es gibt keine Spalte namens „{ $name }“.
error-column-gone = Es wurde nichts gespeichert: Die Spalte „{ $name }“ wurde entfernt, seit dieses Formular geöffnet wurde. Kopieren Sie Ihre Eingaben und öffnen Sie es neu.
error-no-such-selector = In dieser Liste gibt es „{ $value }“ nicht als { $name }.
error-method = Diese Adresse nimmt solche Anfragen nicht an.
error-media-type = Senden Sie das Formular als application/x-www-form-urlencoded oder multipart/form-data.
error-encoding = Die Anfrage ist nicht in UTF-8 kodiert.
error-cut-off = Die Anfrage wurde abgeschnitten.
error-too-large = Die Anfrage überschreitet das Limit von { $limit } Byte.
error-file-too-large = Dateien dürfen zusammen höchstens { $limit } Byte groß sein.
error-too-many-rows = Ein Unterformular darf höchstens { $limit } Zeilen haben.
error-no-such-command = Das Formular hat keine Schaltfläche namens „{ $name }“.
error-one-file = Senden Sie genau eine Datei für { $name }.
error-not-picture = Dies ist kein PNG-, JPEG-, GIF- oder WebP-Bild.
error-no-file = Diese Datei gibt es nicht.
error-no-store = Der Dateispeicher ist nicht erreichbar. Die Ursache steht im Serverprotokoll.
error-not-count = „{ $name }“ muss eine ganze Zahl ab 1 sein.
error-over-limit = „{ $name }“ überschreitet das Limit von { $limit }.
error-too-deep = Die Verschachtelung überschreitet das Limit von { $limit }.
error-too-many-terms = Eine Suche darf höchstens { $limit } Wörter haben.
error-too-many-filters = Eine Liste darf höchstens { $limit } Filterbedingungen haben.
error-search-too-long = Der Suchtext darf höchstens { $limit } Zeichen haben.
error-cannot-sort = Diese Liste lässt sich nicht nach „{ $name }“ sortieren.
error-cannot-filter = Diese Liste lässt sich nicht nach „{ $name }“ filtern.
error-cannot-group = Diese Liste lässt sich nicht nach „{ $name }“ gruppieren.
error-cannot-calculate = Diese Liste kann „{ $name }“ nicht berechnen.
error-broken-view = Die Ansicht „{ $name }“ lässt sich nicht anwenden: Sie verweist auf sich selbst oder auf etwas, das nicht mehr existiert oder für Sie nicht sichtbar ist.
error-no-such-operator = „{ $name }“ lässt sich nicht mit dem Operator „{ $operator }“ filtern.
error-bad-value = Der Wert für „{ $name }“ passt nicht. { $problem }
error-unfit-value = Die Datenbank konnte einen Wert in dieser Anfrage oder in den angefragten Datensätzen nicht verarbeiten.
error-not-one-row = Die Datenbank hat nicht genau einen geänderten Datensatz gemeldet, daher hat Putlog die Änderung zurückgerollt. Möglicherweise leitet ein Trigger sie um, oder mehrere Zeilen haben diesen Schlüssel.
error-overloaded = Der Server ist überlastet. Versuchen Sie es gleich noch einmal.
error-timed-out = Die Datenbank hat das Limit von { $limit } s überschritten, daher wurde der Vorgang abgebrochen.
error-unavailable = Die Datenbank ist ausgelastet oder nicht erreichbar. Versuchen Sie es gleich noch einmal.
error-no-rollback = Diese Tabelle kann Änderungen nicht zurückrollen, daher werden ihre Datensätze einzeln geändert.
error-no-such-parameter = Es gibt keinen Parameter { $name }. Ein Filter hat die Form f[column][eq]=value.
error-no-history = Es wurde nichts gespeichert, da der Verlauf nicht geschrieben werden konnte. Versuchen Sie es erneut oder wenden Sie sich an den Betreiber.
error-internal = Auf dem Server ist ein Fehler aufgetreten. Die Ursache steht im Serverprotokoll.

## Export

tool-export = Export
export-title =
    { $count ->
        [one] { $count } Datensatz exportieren
       *[other] { $count } Datensätze exportieren
    }
export-download = Herunterladen
export-bom = Für Excel als UTF-8 kennzeichnen
export-too-many-rows = Dies sind { $count } Datensätze, ein Blatt fasst aber nur { $limit }. Grenzen Sie die Liste ein oder exportieren Sie als CSV.
export-cell-too-long = { $column } in Datensatz { $row } hat mehr als die { $limit } Zeichen, die eine Zelle fasst. Lassen Sie die Spalte aus oder exportieren Sie als CSV.
transfer-no-xlsx = Dieser Build von Putlog unterstützt keine Excel-Arbeitsmappen. Verwenden Sie CSV.
transfer-bad-separator = Das Trennzeichen muss ein Komma, Semikolon, Tabulator oder senkrechter Strich sein.
choice-format = Format
choice-format-csv = CSV
choice-format-xlsx = Excel
choice-format-json = JSON
choice-associations = Verknüpfte Datensätze
choice-associations-keys = Als Schlüssel
choice-associations-labels = Als Name
choice-separator = Trennzeichen
choice-separator-found = Wie erkannt
choice-separator-comma = Komma
choice-separator-semicolon = Semikolon
choice-separator-tab = Tabulator
choice-separator-bar = Senkrechter Strich

## Import

tool-import = Import
import-title = Datei importieren
import-file = Datei
import-hint = CSV, TSV, Excel oder JSON, mit einer Überschrift für jede Spalte. Sie sehen das Ergebnis, bevor etwas gespeichert wird.
import-upload = Hochladen und Vorschau
import-review-title = { $name } importieren
import-reading = So wird die Datei gelesen
import-read-text =
    Gelesen als { $encoding } mit { $separator ->
        [semicolon] Semikolons
        [tab] Tabulatoren
        [bar] senkrechten Strichen
       *[comma] Kommas
    }, Überschriften in Zeile { $row }.
import-read-json = Gelesen als JSON in { $encoding }.
import-read-sheet = Gelesen aus dem Blatt { $sheet }, Überschriften in Zeile { $row }.
import-sheet = Blatt
import-encoding = Kodierung
import-heading-row = Zeile der Überschriften
import-ignore = (auslassen)
import-ignored = Diese Überschriften werden ausgelassen: { $names }.
import-match-by = Vorhandene Datensätze finden über
import-match-by-key = ihren Schlüssel
import-preview = Vorschau aktualisieren
import-confirm =
    { $count ->
        [one] { $count } Zeile importieren
       *[other] { $count } Zeilen importieren
    }
import-skip = Abgelehnte Zeilen überspringen und den Rest importieren
import-skipped =
    { $count ->
        [one] { $count } Zeile wurde übersprungen:
       *[other] Diese { $count } Zeilen wurden übersprungen:
    }
import-refused = Es wurde nichts importiert, da einige Zeilen abgelehnt wurden. Korrigieren Sie die Datei oder überspringen Sie diese Zeilen.
import-done = Fertig
import-errors = Alle Fehler herunterladen
import-examples = Die ersten Zeilen, wie sie gespeichert werden
import-new = Neu
import-row = Zeile
import-column = Spalte
import-value = Wert
import-cause = Ursache
outcome-created = Zu erstellen
outcome-changed = Zu ändern
outcome-unchanged = Unverändert
outcome-rejected = Abgelehnt
flash-imported = Importiert: { $created } erstellt, { $changed } geändert, { $unchanged } unverändert.
doubt-date-order = Bei { $example } unter { $column } könnte der Tag oder der Monat zuerst stehen.
doubt-decimal-mark = { $example } unter { $column } könnte Nachkommastellen oder Tausender haben.
doubt-first-year = Bei { $example } unter { $column } fehlt das Jahrhundert.
doubt-sheet = Die Blätter { $column } und { $example } passen beide, es wird aber jeweils nur eines importiert.
choice-date-order = Datumsangaben
choice-date-order-day-first = Tag zuerst (31/12)
choice-date-order-month-first = Monat zuerst (12/31)
choice-decimal-mark = Zahlen
choice-decimal-mark-point = Dezimalpunkt (1,234.5)
choice-decimal-mark-comma = Dezimalkomma (1.234,5)
choice-first-year = Zweistellige Jahreszahlen
choice-first-year-1900 = 1900 bis 1999
choice-first-year-1950 = 1950 bis 2049
choice-first-year-2000 = 2000 bis 2099
import-no-file = Wählen Sie eine Datei. Wurde sie vor mehr als einem Tag hochgeladen, muss sie erneut hochgeladen werden.
import-too-large = Die Datei überschreitet das Limit von { $limit } Byte (limits.import_bytes).
import-unpacks-too-large = Die Arbeitsmappe überschreitet entpackt das Limit von { $limit } Byte (limits.import_bytes).
import-too-wide = Die Datei hat mehr als { $limit } Spalten.
import-empty = Die Datei hat keine Zeilen.
import-unreadable = Die Datei lässt sich nicht lesen: { $cause }.
import-old-excel = Dies ist eine alte oder passwortgeschützte Excel-Datei. Speichern Sie sie als .xlsx ohne Passwort oder als CSV.
import-no-sheet = Die Arbeitsmappe hat kein solches Blatt. Sie enthält: { $sheets }.
import-not-a-workbook = Es wurde ein Blatt angegeben, aber diese Datei ist keine Arbeitsmappe.
import-no-encoding = { $name } ist nicht der Name einer Kodierung. Versuchen Sie etwa utf-8 oder windows-1252.
import-bad-bytes = Zeile { $line } ist kein gültiges { $encoding }. Korrigieren Sie sie oder geben Sie die Kodierung der Datei an.
import-open-quote = Ein in Zeile { $row } geöffnetes Anführungszeichen wird nie geschlossen.
import-no-match = Keine Überschrift der Datei passt zu einer Spalte.
import-no-heading = Die Datei hat keine Überschrift { $name }.
import-twice = Der Spalte { $column } sind zwei Überschriften zugeordnet.
import-cannot-match-by = Zeilen lassen sich nicht über { $name } zuordnen: Es muss eine eindeutige Spalte sein, die in der Datei vorkommt.
import-extra-cells = Die Zeile hat mehr Zellen, als es Überschriften gibt.
import-broken-cell = Die Formel der Zelle hat einen Fehler oder noch kein Ergebnis. Korrigieren Sie sie, oder öffnen und speichern Sie die Datei in einer Tabellenkalkulation.
import-repeats = Dies steht bereits in Zeile { $row }.
import-sequence-stuck = Die Datei enthält Schlüssel, die die Sequenz { $sequence } erneut vergeben würde, und der Datenbankbenutzer von Putlog darf sie nicht weiterstellen. Gewähren Sie ihm SELECT und UPDATE auf { $sequence }, oder lassen Sie die Spalte { $column } weg.
import-matches-several = Die Zeile passt zu mehreren Datensätzen.
import-label-fits-several = Dies passt zu { $count } Datensätzen. Geben Sie stattdessen den Schlüssel an.
import-unmatched = Die Überschrift „{ $name }“ passt zu keiner Spalte. Verwenden Sie --map "{ $name }=COLUMN" oder --ignore "{ $name }".
import-flag =
    { $option ->
        [date_order] Verwenden Sie --date-order day-first oder --date-order month-first.
        [sheet] Verwenden Sie --sheet mit dem Namen eines Blatts.
        [decimal_mark] Verwenden Sie --decimal-mark point oder --decimal-mark comma.
       *[first_year] Verwenden Sie --first-year, etwa --first-year 1950 für 1950 bis 2049.
    }

## The API

api-no-credentials = Senden Sie ein Token als "Authorization: Bearer …" oder Name und Passwort per HTTP Basic.
api-wrong-credentials = Das Token oder das Passwort ist falsch oder wurde widerrufen.
api-invalid = Einige Werte wurden abgelehnt. Es wurde nichts gespeichert.
api-stale = Der Datensatz entspricht nicht dem, was If-Match oder If-None-Match erwartet. Lesen Sie ihn erneut. Es wurde nichts gespeichert.
api-not-acceptable = Die Formate sind { $names }.
api-bad-cursor = Dieser Cursor gehört nicht zu dieser Liste und ihrer Sortierung.
api-no-groups = Die API listet Datensätze auf, kann sie aber nicht gruppieren.
api-media-type = Senden Sie den Body als application/json.
api-not-json = Der Body muss genau ein JSON-Objekt sein: { $cause }.

## History

history = Verlauf
history-title = Verlauf von { $label }
history-set = Eine Änderung
history-none = Es ist keine Änderung über Putlog verzeichnet.
history-older = Ältere Änderungen
history-more = Weitere Datensätze
history-size = { $count } Zeilen

history-withheld = geändert
history-former-column = { $label } (frühere Spalte)
history-unnamed-column = Eine frühere Spalte
history-former-columns = Eine Spalte wurde seitdem umbenannt oder entfernt. Rückgängigmachen kann ihre Werte nicht wiederherstellen.
history-null = leer
history-bytes = { $count } Byte
history-undone = Rückgängig gemacht
history-unconfirmed = Unbestätigt
history-unconfirmed-hint = Putlog wurde während des Speicherns beendet. Ob dies gespeichert wurde, ist daher ungewiss.
activity = Aktivität
activity-user = Benutzer
activity-scaffold = Tabelle
activity-from = Von
activity-to = Bis
activity-all = Alle
activity-deleted = Nur gelöschte Datensätze
way-form = in einem Formular
way-cell = in einer Zelle
way-bulk = per Massenänderung
way-action = per Aktion
way-import = per Import
way-api = über die API
way-undo = durch Rückgängigmachen
kind-created = Erstellt
kind-updated = Geändert
kind-deleted = Gelöscht
kind-ran = SQL ausgeführt für
obstacle-sql = Dabei wurde eigenes SQL ausgeführt, daher lässt es sich nicht rückgängig machen.
obstacle-too-large = Es waren zu viele Zeilen betroffen, um sie aufzubewahren, daher lässt es sich nicht rückgängig machen.
obstacle-partial = Ein Teil davon ist nicht verzeichnet, daher lässt es sich nicht rückgängig machen.
keeping-all = Sie können dies rückgängig machen.
keeping-most = Sie können dies rückgängig machen, aber Passwörter und andere Werte, die der Verlauf auslässt, werden nicht wiederhergestellt.
keeping-but-triggers = Sie können dies rückgängig machen, aber ein Trigger ändert möglicherweise andere Zeilen oder diesen Datensatz beim Wiederherstellen. Das wird nicht zurückgenommen.
keeping-readable = Die Datenbank löscht oder ändert möglicherweise auch Zeilen, die Putlog nicht sehen kann. Diese lassen sich nicht wiederherstellen.
keeping-for-admin = Sie können dies nicht rückgängig machen. Das kann nur ein Administrator.
keeping-unless = Sie können dies rückgängig machen, sofern mit keinem der Datensätze mehr als { $limit } Zeilen gelöscht werden. Passwörter werden nicht wiederhergestellt.
keeping-too-large = Dabei wird zu viel mit gelöscht, um es aufzubewahren. Dies lässt sich nicht rückgängig machen.
keeping-nothing = Dies lässt sich nicht rückgängig machen.
undo = Rückgängig
undo-all = Für alle Datensätze rückgängig
undo-repeated = Das wurde bereits rückgängig gemacht.
undo-refused = Es wurde nichts rückgängig gemacht. { $reasons }
undo-key-taken = Ein anderer Datensatz hat den Schlüssel übernommen.
undo-conflict = Der Datensatz wurde inzwischen geändert.
undo-gone = Ein Datensatz wurde inzwischen gelöscht, oder Sie dürfen ihn nicht mehr ändern.
undo-schema-changed = Eine Tabelle oder Spalte hat sich inzwischen geändert.
undo-forbidden = Dabei wurde etwas geändert, das Sie nicht ändern dürfen, daher können Sie es nicht rückgängig machen.
flash-undone = Rückgängig gemacht.
flash-undone-but = Rückgängig gemacht, bis auf das, was der Verlauf nicht aufbewahrt: { $names }.
flash-former-columns = Diese Spalten gibt es nicht mehr, daher konnten ihre Werte nicht wiederhergestellt werden: { $names }.
