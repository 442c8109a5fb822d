# A machine translation of en.ftl.

## The frame

language-name = Français
product = Putlog
home = Accueil
menu = Menu
menu-filter = Rechercher une table
menu-dashboards = Tableaux de bord
menu-tables = Tables
menu-views = Vues
skip = Aller au contenu
breadcrumbs = Fil d’Ariane
dismiss = Fermer
home-no-tables = Il n’y a aucune table à afficher. Elles apparaîtront ici dès que la base de données en aura que son utilisateur peut lire.
home-no-access = Votre rôle n’a encore accès à rien. Adressez-vous à un administrateur.

## Actions

action-show = Afficher
action-edit = Modifier
action-delete = Supprimer
action-duplicate = Dupliquer
action-remove = Retirer
action-add-existing = Ajouter un existant
nested-page = Ouvrir dans une page
embed-open = Ouvrir la liste
actions = Actions
cancel = Annuler
close = Fermer
save = Enregistrer
create = Créer

flash-created = Vous avez créé « { $label } ».
flash-saved = Vous avez enregistré « { $label } ».
flash-unchanged = Rien à enregistrer dans « { $label } ».
flash-added = Vous avez ajouté « { $label } ».
flash-already-added = « { $label } » figure déjà dans cette liste.
flash-removed = Vous avez retiré « { $label } » de cette liste.
flash-deleted = Vous avez supprimé « { $label } ».

## Lists

search = Rechercher
list-count =
    { $count ->
        [one] { $count } enregistrement
       *[other] { $count } enregistrements
    }
list-empty = Rien pour l’instant.
list-empty-create = Rien pour l’instant. Ajoutez le premier enregistrement avec le bouton ci-dessus.
list-empty-row-security = Aucun enregistrement n’est visible. La sécurité au niveau des lignes peut masquer des lignes de cette table à l’utilisateur de base de données de Putlog. Une politique pour cet utilisateur, ou BYPASSRLS, les afficherait.
list-count-over = { $count }+ enregistrements
list-more = Afficher plus
list-from-start = Revenir au premier enregistrement
list-count-all = Tout compter
list-no-match = Aucun enregistrement ne correspond.
list-clear = Afficher tous les enregistrements
tabs = Périmètres
tab-all = Tous
pages = Pages
page-number = Page { $number }
page-previous = Page précédente
page-next = Page suivante
page-size = Par page

read-only = Lecture seule
read-only-view = Il s’agit d’une vue : ses enregistrements ne sont pas modifiables ici.
read-only-no-key = Cette table n’a ni clé primaire ni index unique sur des colonnes obligatoires : impossible de distinguer une ligne d’une autre.
read-only-everything = Putlog fonctionne en lecture seule.
read-only-no-privilege = La base de données n’autorise l’utilisateur de Putlog qu’à lire cette table.
read-only-no-policy = La sécurité au niveau des lignes est active sur cette table, et aucune politique n’autorise l’utilisateur de base de données de Putlog à modifier ses lignes.

## Filters, columns, groups and views

apply = Appliquer
tool-filter = Filtrer
tool-columns = Colonnes
tool-group = Grouper
tool-views = Vues
filter-any = Indifférent
filter-remove = Retirer : { $text }
condition = { $column } { $operator } { $value }
chip-filter = { $filter } : { $value }
chip-search = Recherche : { $text }
chip-group = Groupé par { $column }
join-and = et
range = { $low } et { $high }
join-or = ou
operator-eq = est
operator-not-eq = n’est pas
operator-in = est parmi
operator-not-in = n’est pas parmi
operator-gt = vaut plus de
operator-gte = vaut au moins
operator-lt = vaut moins de
operator-lte = vaut au plus
operator-between = est entre
operator-contains = contient
operator-not-contains = ne contient pas
operator-starts = commence par
operator-not-starts = ne commence pas par
operator-ends = se termine par
operator-not-ends = ne se termine pas par
operator-null = n’a pas de valeur
operator-not-null = a une valeur
operator-empty = est vide
operator-not-empty = n’est pas vide
operator-on = est le
operator-before = est avant le
operator-after = est après le
operator-past = remonte au plus à
operator-next = a lieu d’ici
operator-during = a lieu
operator-has = a l’élément
operator-has-any = a des enregistrements
operator-has-none = n’a aucun enregistrement
operator-view = correspond à la vue
operator-not-view = ne correspond pas à la vue
days-today = aujourd’hui
days-yesterday = hier
days-tomorrow = demain
days-this-week = cette semaine
days-last-week = la semaine dernière
days-next-week = la semaine prochaine
days-this-month = ce mois-ci
days-last-month = le mois dernier
days-next-month = le mois prochain
days-this-quarter = ce trimestre
days-last-quarter = le trimestre dernier
days-next-quarter = le trimestre prochain
days-this-year = cette année
days-last-year = l’année dernière
days-next-year = l’année prochaine
units-day = jours
units-week = semaines
units-month = mois
units-quarter = trimestres
units-year = ans
amount =
    { $count ->
        [one]
            { $count } { $unit ->
               *[day] jour
                [week] semaine
                [month] mois
                [quarter] trimestre
                [year] an
            }
       *[other]
            { $count } { $unit ->
               *[day] jours
                [week] semaines
                [month] mois
                [quarter] trimestres
                [year] ans
            }
    }
builder-match = Combinaison des conditions
builder-all = Toutes ces conditions
builder-any = L’une de ces conditions
builder-column = Choisir une colonne…
builder-column-name = Colonne
builder-itself = (l’enregistrement)
builder-operator = Opérateur
builder-value = Valeur
builder-more = Ajouter une valeur
builder-add = Condition
builder-group = Groupe
columns-none = Choisissez au moins une colonne.
columns-reset = Réinitialiser
sort-by = Trier par
sort-then = Puis par
sort-direction = Sens
sort-ascending = Croissant
sort-descending = Décroissant
group-by = Grouper par
group-none = Aucun groupe
group-unit =
    { $column } ({ $unit ->
       *[day] jour
        [week] semaine
        [month] mois
        [quarter] trimestre
        [year] année
    })
group-calculate = Calculer
group-count-only = Rien de plus
group-rank = Les plus grands d’abord
group-records = Enregistrements
chart = Graphique
chart-none = Aucun graphique
chart-bar = Barres
chart-line = Courbe
chart-label = { $measure } par { $column }
chart-description = Les chiffres figurent dans le tableau ci-dessous.
view-default = Par défaut
view-hint = Une vue conserve sous un nom les filtres, les colonnes, le tri et les groupes de cette liste.
view-label = Nom
view-shared = Pour tout le monde
view-save = Enregistrer comme nouvelle vue
view-replace = Remplacer par cette liste
view-delete = Supprimer cette vue
view-bad-label = Saisissez un nom de { $limit } caractères au plus.
view-taken = Une vue porte déjà ce nom.
view-too-many = Vous pouvez conserver au plus { $limit } vues par liste.
view-losses = Une partie de cette vue est ignorée, car elle utilise un élément qui n’existe plus ou que vous ne pouvez pas voir. Elle peut afficher d’autres enregistrements que prévu.

## Action links, cells and bulk changes

action-title = { $action } : { $label }
action-sure = Voulez-vous continuer ?
action-refused = Rien n’a été modifié.
reason-at = { $field } : { $reason }
flash-done = { $action } : effectué pour { $label }.
flash-repeated = La demande a été envoyée deux fois et exécutée une seule fois.
working = En cours…
cell-edit = Modifier { $column } de { $label }
mark = Sélectionner
marks-page = Tout sélectionner sur cette page
marks-all = Tous les résultats
marks-clear = Effacer
marks-count = Sélection : { $count }
bulk-none = Aucun enregistrement n’est sélectionné. Cochez-en d’abord dans la liste.
bulk-miscounted = Rien n’a été modifié : le nombre d’enregistrements n’est plus celui que vous avez vu. Vérifiez-le, puis réessayez.
bulk-more-refused = Il peut y en avoir d’autres.
bulk-remove-warning = Les enregistrements eux-mêmes sont conservés.
bulk-amount = Quantité
bulk-unit = Unité
bulk-rounded = Le résultat est arrondi pour tenir dans la colonne.
operation-leave = Laisser
operation-set = Définir sur
operation-clear = Effacer
operation-add = Ajouter
operation-multiply = Multiplier par
operation-shift = Décaler de
bulk-edit =
    { $count ->
        [one] Modifier { $count } enregistrement
       *[other] Modifier { $count } enregistrements
    }
bulk-delete =
    { $count ->
        [one] Supprimer { $count } enregistrement
       *[other] Supprimer { $count } enregistrements
    }
bulk-remove =
    { $count ->
        [one] Retirer { $count } enregistrement
       *[other] Retirer { $count } enregistrements
    }
flash-bulk-deleted =
    { $count ->
        [one] { $count } enregistrement supprimé.
       *[other] { $count } enregistrements supprimés.
    }
flash-bulk-removed =
    { $count ->
        [one] { $count } enregistrement retiré de cette liste.
       *[other] { $count } enregistrements retirés de cette liste.
    }
flash-bulk-edited =
    { $count ->
        [one] { $count } enregistrement modifié.
       *[other] { $count } enregistrements modifiés.
    }{ $same ->
        [0] { "" }
        [one] { " " }{ $same } était déjà à jour.
       *[other] { " " }{ $same } étaient déjà à jour.
    }
keys = Raccourcis clavier
keys-search = Rechercher
keys-next = Enregistrement suivant
keys-previous = Enregistrement précédent
keys-edit = Modifier l’enregistrement
keys-mark = Sélectionner l’enregistrement
keys-undo = Aller à Annuler
keys-jump = Aller à une table
keys-close = Fermer un panneau
keys-help = Afficher cette liste

## Values

yes = Oui
no = Non
cell-null = Aucune valeur
cell-empty = Vide
cell-secret = Masqué
cell-dangling = Aucun enregistrement visible pour vous n’a cette clé
cell-bytes =
    { $count ->
        [one] { $count } octet
       *[other] { $count } octets
    }
and-more = et { $count } de plus
count = { $count }
count-over = Plus de { $count }

## Forms

form-new = Créer : { $kind }
form-edit = Modifier « { $label } »
form-invalid = Rien n’a été enregistré. Vérifiez les champs signalés.
form-conflict = Rien n’a été enregistré : quelqu’un d’autre a modifié cet enregistrement pendant votre saisie. Choisissez les valeurs à conserver, puis enregistrez de nouveau.
form-discard = Abandonner vos modifications ?
conflict-question = Quelle valeur conserver ?
conflict-mine = La vôtre
conflict-theirs = L’autre
choose = Choisir…
not-set = Aucune valeur
calculation-of = { $calculation } de { $column }
calculation-count = Nombre
calculation-sum = Somme
calculation-average = Moyenne
calculation-minimum = Minimum
calculation-maximum = Maximum

save-and-continue = Enregistrer et continuer
save-and-add = Enregistrer et ajouter
form-refresh = Actualiser le formulaire
field-preview = Aperçu
field-preview-empty = Il n’y a rien à afficher.

subform-add = Ajouter : { $kind }
subform-up = Monter
subform-down = Descendre
subform-restore = Remettre
subform-deleted = En enregistrant, vous supprimerez « { $label } ».
subform-removed = En enregistrant, vous retirerez « { $label } » d’ici.

file-keep = Conserver
tags-type = Ajoutez des étiquettes, séparées par des virgules
editor-images = Images
editor-no-images = Aucune image n’a encore été téléversée.
editor-upload = Téléverser une image
editor-words =
    bold: Gras
    italic: Italique
    strike: Barré
    link: Lien
    unlink: Retirer le lien
    url: URL
    urlPlaceholder: Saisissez une adresse web
    heading1: Titre
    quote: Citation
    code: Code
    bullets: Puces
    numbers: Numérotation
    indent: Augmenter le retrait
    outdent: Diminuer le retrait
    undo: Annuler
    redo: Rétablir
    remove: Retirer
    captionPlaceholder: Ajoutez une légende
    text-input.aria-roledescription: éditeur
    text-input.aria-label: Ligne $0
    editor.scroller.aria-roledescription: éditeur
    editor.scroller.aria-label: Appuyez sur Entrée pour modifier et sur Échap pour quitter
    editor.gutter.aria-roledescription: numéros de ligne
    editor.gutter.aria-label: Numéros de ligne

separator-group = { "\u202F" }
separator-decimal = ,
format-currency = { $sign }{ $number }{ "\u00A0" }{ $unit }
format-percentage = { $number }{ "\u00A0" }%
names-months = janvier, février, mars, avril, mai, juin, juillet, août, septembre, octobre, novembre, décembre
names-months-short = janv., févr., mars, avr., mai, juin, juil., août, sept., oct., nov., déc.
names-weekdays = lundi, mardi, mercredi, jeudi, vendredi, samedi, dimanche
names-weekdays-short = lun., mar., mer., jeu., ven., sam., dim.
format-date = %d/%m/%Y
format-month = %B %Y
format-quarter = T{ $quarter } { $year }
format-week = Semaine %-V, %G

picker-search = Tapez pour rechercher
picker-find = Rechercher
picker-unchosen = Choisissez l’un des résultats, ou appuyez sur Échap pour conserver le choix précédent.
picker-searched = La liste contient maintenant les résultats pour « { $text } ». Rien n’est encore enregistré.
picker-none = Aucun résultat.
picker-more = Il y en a d’autres. Continuez à taper pour affiner.
secret-clear = Effacer la valeur enregistrée
hint-automatic = Rempli automatiquement si laissé vide.
hint-hex = En hexadécimal, par exemple 0x1F8B.
hint-lines = Un élément par ligne.
hint-geometry = En texte WKT, par exemple POINT(1 2).
hint-vector = Des nombres entre crochets, par exemple [1, 2.5].
hint-too-large = Cette valeur est trop volumineuse pour être modifiée ici. L’enregistrement la laisse inchangée.
hint-html-source = Ce texte se modifie en HTML, car il contient des balises que l’éditeur visuel supprimerait. Le modifier retire les scripts, les feuilles de style, les formulaires et les modules externes.
hint-zone = Dans le fuseau horaire { $zone }, sauf si la valeur se termine par un décalage.
hint-database-zone = Dans le fuseau horaire de la base de données.
hint-password-again = Le nouveau mot de passe n’est pas encore enregistré. Si ce champ est vide, saisissez-le de nouveau.
hint-password-kept = Laissez vide pour conserver le mot de passe.
hint-secret = La valeur est enregistrée telle quelle et n’est jamais affichée.
hint-secret-kept = Laissez vide pour conserver la valeur enregistrée. Une nouvelle valeur est enregistrée telle quelle.

## Refused values

problem-not-worked-out = La nouvelle valeur n’a pas pu être calculée à partir de cet enregistrement.
problem-overtaken = Quelqu’un d’autre a changé cette valeur en « { $stored } ». Renvoyez la vôtre pour la remplacer.
problem-required = Ce champ est obligatoire.
problem-too-long =
    { $max ->
        [one] Utilisez au plus { $max } caractère.
       *[other] Utilisez au plus { $max } caractères.
    } Il y en a { $length }.
problem-too-short =
    { $min ->
        [one] Utilisez au moins { $min } caractère.
       *[other] Utilisez au moins { $min } caractères.
    }
problem-no-match = Le format est incorrect.
problem-out-of-scope = Rien n’a été enregistré : avec ces valeurs, l’enregistrement ne ferait plus partie de ceux que vous pouvez voir ici.
problem-fixed = Cette valeur n’est pas modifiable pour cet enregistrement.
problem-nothing-chosen = Choisissez une opération pour au moins un champ.
problem-not-in-form = Rien n’a été enregistré : { $column } nécessite une autre valeur et ne figure pas dans ce formulaire.
problem-broken-foreign-key = La base de données refuse cette modification : l’une de ses clés étrangères pointe vers une table absente ou vers des colonnes non uniques.
problem-too-many-bytes =
    { $max ->
        [one] Utilisez au plus { $max } octet.
       *[other] Utilisez au plus { $max } octets.
    }
problem-wrong-byte-count =
    { $count ->
        [one] Utilisez exactement { $count } octet.
       *[other] Utilisez exactement { $count } octets.
    }
problem-nul-character = Le texte ne peut pas contenir de caractère NUL.
problem-not-boolean = Choisissez oui ou non.
problem-not-integer = Saisissez un nombre entier.
problem-not-number = Saisissez un nombre, par exemple 1234,5.
problem-not-plain-number = Saisissez ici un nombre avec un point décimal, comme 1234.5.
problem-not-date = Saisissez une date valide, au format 2025-12-31.
problem-not-time = Saisissez une heure, au format 14:30:00.
problem-not-date-time = Saisissez une date et une heure valides, au format 2025-12-31 14:30:00.
problem-not-uuid = Saisissez un UUID de 32 chiffres hexadécimaux.
problem-not-hex = Saisissez des paires de chiffres hexadécimaux, par exemple 0x1F8B.
problem-not-json = Ce JSON n’est pas valide. Voir ligne { $line }, colonne { $column }.
problem-not-choice = Choisissez parmi les options proposées.
problem-not-email = Saisissez une adresse e-mail, par exemple nom@example.com.
problem-not-url = Saisissez une adresse web commençant par https:// ou http://.
problem-not-color = Saisissez une couleur, au format #1a7f4b.
problem-not-month = Saisissez un mois, au format 2025-12.
problem-not-week = Saisissez une semaine, au format 2025-W52.
problem-not-range = Indiquez au moins une borne, au format 10..20.
problem-not-amount = Saisissez un nombre et une unité, par exemple 7 days.
problem-no-upload = Le fichier téléversé n’est plus disponible. Choisissez-le de nouveau.
problem-row-gone = Une ligne que vous avez modifiée ne fait plus partie de cet enregistrement : elle est ignorée. Vérifiez le reste, puis enregistrez de nouveau.
problem-cannot-unlink = Ici, un enregistrement ne peut pas exister sans son parent : il ne peut donc pas être retiré.
problem-only-one = Il ne peut y en avoir qu’un. Retirez d’abord l’autre.
problem-too-many-added = Ajoutez-en au plus { $max } à la fois.
problem-no-such-tag = « { $name } » n’existe pas, et vous ne pouvez pas le créer.
problem-bad-quotes = Un élément qui commence par un guillemet double doit se terminer par un guillemet double.
problem-at-least = La valeur doit être d’au moins { $limit }.
problem-at-most = La valeur doit être d’au plus { $limit }.
problem-above = La valeur doit être supérieure à { $limit }.
problem-below = La valeur doit être inférieure à { $limit }.
problem-too-many-decimals =
    { $max ->
        [one] Utilisez au plus { $max } décimale.
       *[other] Utilisez au plus { $max } décimales.
    }
problem-too-many-digits =
    { $max ->
        [one] Utilisez au plus { $max } chiffre avant la virgule.
       *[other] Utilisez au plus { $max } chiffres avant la virgule.
    }
problem-too-precise-seconds =
    { $max ->
        [0] Utilisez des secondes entières.
        [one] Utilisez au plus { $max } décimale pour les secondes.
       *[other] Utilisez au plus { $max } décimales pour les secondes.
    }
problem-no-offset = Ce champ n’a pas de fuseau horaire : omettez le décalage.
problem-skipped-time = Cette heure n’existe pas dans le fuseau { $zone } : elle est sautée au changement d’heure. Saisissez une heure antérieure ou postérieure.
problem-repeated-time = Cette heure survient deux fois dans le fuseau { $zone }, à cause du changement d’heure. Ajoutez à la fin { $first } pour la première, ou { $second } pour la seconde.
problem-number-out-of-range = Ce nombre est trop grand ou trop petit pour être enregistré.
problem-would-change = La base de données ne peut pas conserver exactement cette valeur. Elle deviendrait { $stored }.
problem-unfit = La base de données n’accepte pas cette valeur pour ce champ.
problem-not-geometry = Saisissez une géométrie en texte WKT, par exemple POINT(1 2).
problem-unknown-srid = La base de données n’a aucun système de référence spatiale avec ce SRID.
problem-off-the-globe = La latitude doit être comprise entre −90 et 90, et la longitude entre −180 et 180. Dans le SRID 4326, la latitude vient en premier.
problem-not-vector = Saisissez des nombres entre crochets, par exemple [1, 2.5].
problem-unstorable-character = Le jeu de caractères de cette colonne ne peut pas stocker « { $character } ». Supprimez-le ou remplacez-le.
problem-cascade-too-deep = La base de données ne peut pas propager cette modification sur autant de niveaux d’enregistrements. Commencez par les plus profonds.
problem-row-security = La sécurité au niveau des lignes refuse cette action : aucune politique n’autorise l’utilisateur de base de données de Putlog à faire cette modification.
problem-taken = Cette valeur est déjà utilisée.
problem-taken-together = Cette valeur est déjà utilisée avec la même valeur de { $others }.
problem-duplicate = Un enregistrement semblable existe déjà.
problem-no-such-record = Choisissez un enregistrement existant.
problem-disagrees = Cette valeur est incompatible avec le choix fait pour { $other }.
problem-referenced = D’autres enregistrements font référence à cette valeur : elle n’est donc pas modifiable.
problem-cycle = Un enregistrement ne peut pas être placé sous lui-même.
problem-in-use = D’autres enregistrements dépendent de celui-ci : il n’a donc pas été supprimé.
problem-breaks-rule = Cela enfreint l’une des règles de ces enregistrements.
problem-raised = { $message }

## Deleting

delete-title = Supprimer « { $label } » ?

delete-blocked = La suppression est impossible tant que ces enregistrements y font référence. Supprimez-les ou modifiez-les d’abord.
delete-blocks = Ces enregistrements y font référence et peuvent empêcher sa suppression :
delete-orphaned = Ces enregistrements seront conservés, mais ne pointeront plus vers rien :
remove-title = Retirer « { $label } » de cette liste ?
remove-warning = L’enregistrement lui-même est conservé.
delete-unseen = Des enregistrements que vous ne pouvez pas voir.
delete-deleted = Ces enregistrements seront aussi supprimés :
delete-detached = Ces enregistrements seront conservés, mais n’y seront plus liés :

## Logging in

login = Se connecter
login-name = Nom
login-password = Mot de passe
login-wrong = Ce nom et ce mot de passe ne correspondent pas.
login-throttled = Il y a eu { $limit } tentatives infructueuses. Réessayez dans { $minutes } min.
login-expired = Votre session a pris fin. Connectez-vous pour continuer : votre saisie est conservée.
login-no-users = Il n’y a pas encore d’utilisateur. Ouvrez le lien affiché par Putlog au démarrage.
login-link-used = Ce lien a expiré ou a déjà été utilisé.
login-new-tab = Se connecter dans un nouvel onglet
login-done = Votre session est rétablie. Réessayez.
logout = Se déconnecter
logout-done = Votre session est fermée.
resume-title = Vos modifications ne sont pas encore enregistrées
resume-text = Votre saisie a été conservée.
resume-retry = Renvoyer
setup-title = Créer le premier administrateur
setup-submit = Créer et se connecter
setup-password = Au moins 8 caractères.
setup-done = Votre compte est prêt.
setup-link-used = Ce lien a expiré, ou le premier administrateur existe déjà.
account-short-password = Utilisez un mot de passe d’au moins 8 caractères.

## Users

users = Utilisateurs
users-new = Nouvel utilisateur
users-role = Rôle
users-attributes = Attributs
users-attributes-hint = Un key=value par ligne. La configuration les lit sous la forme :user.key.
users-password-hint = Laissez vide pour le conserver. Un nouveau mot de passe ferme les sessions de cet utilisateur.
users-delete-warning = Cet utilisateur sera déconnecté immédiatement.
account-bad-name = Saisissez un nom et un rôle, de 190 caractères au plus chacun.
account-bad-attributes = Écrivez chaque attribut sous la forme key=value.
account-taken = Un utilisateur porte déjà ce nom.
account-own = Vous ne pouvez pas ici supprimer votre propre compte, ni en changer le rôle ou le mot de passe.
password-title = Changer le mot de passe
password-current = Mot de passe actuel
password-new = Nouveau mot de passe
password-wrong = Ce n’est pas votre mot de passe actuel.
password-done = Votre mot de passe a été changé et vos autres sessions ont été fermées.
preferences = Langue et heure
preferences-language = Langue
preferences-zone = Fuseau horaire
preferences-automatic = Automatique
preferences-zone-hint = Les heures s’affichent actuellement dans le fuseau { $zone }. Vos choix sont conservés dans ce navigateur.
preferences-unknown = « { $name } » ne fait pas partie des langues ou des fuseaux horaires proposés.

## A schema that has changed

misfits = La base de données a changé, et une partie de la configuration ne lui correspond plus.
misfit-left-out = Cet élément est ignoré.
misfit-read-only = { $name } n’est pas modifiable tant que ce n’est pas corrigé.
misfit-role = Le rôle { $role } ne peut pas ouvrir { $name } tant que ce n’est pas corrigé.
misfit-withheld = { $name } est indisponible tant que ce n’est pas corrigé.
misfit-new-column = La nouvelle colonne { $name } est masquée et en lecture seule, car il peut s’agir d’une colonne protégée sous un autre nom.
misfit-new-table = La nouvelle table { $name } n’est pas servie, car il peut s’agir d’une table protégée sous un autre nom.
misfit-stuck = Les écrans sont encore ceux d’avant le changement.

## Errors

error-title =
    { $status ->
        [401] Connexion requise
        [403] Non autorisé
        [404] Introuvable
        [409] Rien n’a été modifié
        [413] Trop volumineux
        [500] Une erreur s’est produite
        [503] La base de données ne répond pas
       *[400] Impossible de répondre à cette requête
    }
error-home = Aller à l’accueil
error-network = Le serveur n’a pas répondu. Votre saisie est conservée : vérifiez votre connexion et réessayez.
error-logged-out = Aucune session n’est ouverte. Connectez-vous, puis réessayez.
error-forbidden = Vous n’avez pas l’autorisation d’effectuer cette action.
error-record-denied = Cette action n’est pas autorisée pour cet enregistrement.
error-not-offered = Cette action n’est pas proposée ici.
error-not-in-place = Cette colonne n’est pas modifiable dans sa cellule.
error-under-way = Cette demande a déjà été envoyée et n’est pas terminée. Vérifiez la liste avant de la renvoyer.
error-proxy-user = L’utilisateur indiqué par le proxy n’a pas de compte ici.
error-template = Un modèle contient une erreur. { $cause }
error-cross-origin = Cette requête provient d’un autre site : elle a été refusée.
error-not-loopback = Sans authentification, Putlog ne répond que sur localhost.
error-database-denied = La base de données n’autorise pas l’utilisateur de Putlog à effectuer cette action.
error-back = Ouvrir cette page sans ses paramètres
error-no-page = Cette page n’existe pas.
error-no-record = Cet enregistrement n’existe pas. Il a peut-être été supprimé.
error-no-such-column = Aucune colonne ne s’appelle « { $name } ».
error-column-gone = Rien n’a été enregistré : la colonne « { $name } » a disparu depuis l’ouverture de ce formulaire. Copiez votre saisie et rouvrez-le.
error-no-such-selector = Cette liste n’a pas de { $name } du nom de « { $value } ».
error-method = Cette adresse n’accepte pas ce type de requête.
error-media-type = Envoyez le formulaire en application/x-www-form-urlencoded ou multipart/form-data.
error-encoding = La requête n’est pas en UTF-8.
error-cut-off = La requête a été interrompue.
error-too-large = La requête dépasse la limite de { $limit } octets.
error-file-too-large = Les fichiers ne peuvent pas dépasser { $limit } octets au total.
error-too-many-rows = Un sous-formulaire peut avoir au plus { $limit } lignes.
error-no-such-command = Le formulaire n’a pas de bouton nommé « { $name } ».
error-one-file = Envoyez exactement un fichier pour { $name }.
error-not-picture = Ce n’est pas une image PNG, JPEG, GIF ou WebP.
error-no-file = Ce fichier n’existe pas.
error-no-store = Le stockage des fichiers est inaccessible. La cause figure dans le journal du serveur.
error-not-count = « { $name } » doit être un nombre entier supérieur ou égal à 1.
error-over-limit = « { $name } » dépasse sa limite de { $limit }.
error-too-deep = L’imbrication dépasse la limite de { $limit }.
error-too-many-terms = Une recherche peut contenir au plus { $limit } mots.
error-too-many-filters = Une liste peut avoir au plus { $limit } conditions de filtre.
error-search-too-long = Le texte recherché peut contenir au plus { $limit } caractères.
error-cannot-sort = Cette liste ne peut pas être triée par « { $name } ».
error-cannot-filter = Cette liste ne peut pas être filtrée par « { $name } ».
error-cannot-group = Cette liste ne peut pas être groupée par « { $name } ».
error-cannot-calculate = Cette liste ne peut pas calculer « { $name } ».
error-broken-view = La vue « { $name } » ne peut pas être appliquée : elle fait référence à elle-même, ou à un élément qui n’existe plus ou que vous ne pouvez pas voir.
error-no-such-operator = Impossible de filtrer « { $name } » avec l’opérateur « { $operator } ».
error-bad-value = La valeur de « { $name } » ne convient pas. { $problem }
error-unfit-value = La base de données n’a pas pu traiter une valeur de cette requête ou des enregistrements demandés.
error-not-one-row = La base de données n’a pas signalé exactement un enregistrement modifié : Putlog a donc annulé la transaction. Un déclencheur redirige peut-être la modification, ou plusieurs lignes partagent cette clé.
error-overloaded = Le serveur est surchargé. Réessayez dans un instant.
error-timed-out = La base de données a dépassé la limite de { $limit } s : l’opération a été interrompue.
error-unavailable = La base de données est occupée ou inaccessible. Réessayez dans un instant.
error-no-rollback = Cette table ne permet pas de revenir sur une modification : ses enregistrements se modifient un par un.
error-no-such-parameter = Le paramètre { $name } n’existe pas. Un filtre s’écrit f[column][eq]=value.
error-no-history = Rien n’a été enregistré, car l’historique n’a pas pu être écrit. Réessayez ou prévenez la personne qui gère ce service.
error-internal = Une erreur s’est produite sur le serveur. La cause figure dans son journal.

## Export

tool-export = Exporter
export-title =
    { $count ->
        [one] Exporter { $count } enregistrement
       *[other] Exporter { $count } enregistrements
    }
export-download = Télécharger
export-bom = Marquer comme UTF-8, pour Excel
export-too-many-rows = Il y a { $count } enregistrements, et une feuille en contient au plus { $limit }. Réduisez la liste ou exportez en CSV.
export-cell-too-long = Dans l’enregistrement { $row }, { $column } dépasse les { $limit } caractères que peut contenir une cellule. Omettez cette colonne ou exportez en CSV.
transfer-no-xlsx = Cette version de Putlog ne prend pas en charge les classeurs Excel. Utilisez CSV.
transfer-bad-separator = Le séparateur doit être une virgule, un point-virgule, une tabulation ou une barre verticale.
choice-format = Format
choice-format-csv = CSV
choice-format-xlsx = Excel
choice-format-json = JSON
choice-associations = Enregistrements liés
choice-associations-keys = Par clé
choice-associations-labels = Par nom
choice-separator = Séparateur
choice-separator-found = Détecté
choice-separator-comma = Virgule
choice-separator-semicolon = Point-virgule
choice-separator-tab = Tabulation
choice-separator-bar = Barre verticale

## Import

tool-import = Importer
import-title = Importer un fichier
import-file = Fichier
import-hint = CSV, TSV, Excel ou JSON, avec un en-tête par colonne. Vous verrez le résultat avant que rien ne soit enregistré.
import-upload = Téléverser et prévisualiser
import-review-title = Importer { $name }
import-reading = Lecture du fichier
import-read-text =
    Lu en { $encoding } avec des { $separator ->
        [semicolon] points-virgules
        [tab] tabulations
        [bar] barres verticales
       *[comma] virgules
    }, et les en-têtes à la ligne { $row }.
import-read-json = Lu comme JSON en { $encoding }.
import-read-sheet = Lu depuis la feuille { $sheet }, avec les en-têtes à la ligne { $row }.
import-sheet = Feuille
import-encoding = Encodage
import-heading-row = Ligne des en-têtes
import-ignore = (ignorer)
import-ignored = Ces en-têtes sont ignorés : { $names }.
import-match-by = Retrouver les enregistrements existants par
import-match-by-key = leur clé
import-preview = Actualiser l’aperçu
import-confirm =
    { $count ->
        [one] Importer { $count } ligne
       *[other] Importer { $count } lignes
    }
import-skip = Ignorer les lignes rejetées et importer le reste
import-skipped =
    { $count ->
        [one] { $count } ligne a été ignorée :
       *[other] Ces { $count } lignes ont été ignorées :
    }
import-refused = Rien n’a été importé, car des lignes ont été rejetées. Corrigez le fichier ou ignorez ces lignes.
import-done = Terminé
import-errors = Télécharger toutes les erreurs
import-examples = Les premières lignes, telles qu’elles seront enregistrées
import-new = Nouveau
import-row = Ligne
import-column = Colonne
import-value = Valeur
import-cause = Cause
outcome-created = À créer
outcome-changed = À modifier
outcome-unchanged = Sans changement
outcome-rejected = Rejetées
flash-imported = Import terminé. Créés : { $created } ; modifiés : { $changed } ; sans changement : { $unchanged }.
doubt-date-order = { $example } dans { $column } peut commencer par le jour ou par le mois.
doubt-decimal-mark = { $example } dans { $column } peut comporter des décimales ou des milliers.
doubt-first-year = { $example } dans { $column } ne précise pas le siècle.
doubt-sheet = Les feuilles { $column } et { $example } conviennent toutes deux, mais une seule est importée à la fois.
choice-date-order = Dates
choice-date-order-day-first = Jour en premier (31/12)
choice-date-order-month-first = Mois en premier (12/31)
choice-decimal-mark = Nombres
choice-decimal-mark-point = Point décimal (1,234.5)
choice-decimal-mark-comma = Virgule décimale (1.234,5)
choice-first-year = Années à deux chiffres
choice-first-year-1900 = 1900 à 1999
choice-first-year-1950 = 1950 à 2049
choice-first-year-2000 = 2000 à 2099
import-no-file = Choisissez un fichier. S’il a été téléversé il y a plus d’un jour, il faut le téléverser de nouveau.
import-too-large = Le fichier dépasse la limite de { $limit } octets (limits.import_bytes).
import-unpacks-too-large = Une fois décompressé, le classeur dépasse la limite de { $limit } octets (limits.import_bytes).
import-too-wide = Le fichier a plus de { $limit } colonnes.
import-empty = Le fichier n’a aucune ligne.
import-unreadable = Le fichier est illisible : { $cause }.
import-old-excel = Ce fichier Excel est ancien ou protégé par un mot de passe. Enregistrez-le en .xlsx sans mot de passe, ou en CSV.
import-no-sheet = Le classeur n’a pas cette feuille. Il contient : { $sheets }.
import-not-a-workbook = Une feuille a été indiquée, mais ce fichier n’est pas un classeur.
import-no-encoding = { $name } n’est pas un nom d’encodage. Essayez par exemple utf-8 ou windows-1252.
import-bad-bytes = La ligne { $line } n’est pas valide en { $encoding }. Corrigez-la ou indiquez l’encodage du fichier.
import-open-quote = Un guillemet ouvert à la ligne { $row } n’est jamais fermé.
import-no-match = Aucun en-tête du fichier ne correspond à une colonne.
import-no-heading = Le fichier n’a pas d’en-tête { $name }.
import-twice = Deux en-têtes sont associés à la colonne { $column }.
import-cannot-match-by = Les lignes ne peuvent pas être rapprochées par { $name } : il faut une colonne unique présente dans le fichier.
import-extra-cells = La ligne a plus de cellules qu’il n’y a d’en-têtes.
import-broken-cell = La formule de la cellule contient une erreur ou n’a pas encore de résultat. Corrigez-la, ou ouvrez et enregistrez le fichier dans un tableur.
import-repeats = Cette valeur figure déjà à la ligne { $row }.
import-sequence-stuck = Le fichier contient des clés que la séquence { $sequence } attribuerait de nouveau, et l’utilisateur de base de données de Putlog ne peut pas l’avancer. Accordez-lui SELECT et UPDATE sur { $sequence }, ou omettez la colonne { $column }.
import-matches-several = La ligne correspond à plusieurs enregistrements.
import-label-fits-several = Cette valeur correspond à { $count } enregistrements. Indiquez plutôt la clé.
import-unmatched = L’en-tête « { $name } » ne correspond à aucune colonne. Utilisez --map "{ $name }=COLUMN" ou --ignore "{ $name }".
import-flag =
    { $option ->
        [date_order] Utilisez --date-order day-first ou --date-order month-first.
        [sheet] Utilisez --sheet avec le nom de l’une d’elles.
        [decimal_mark] Utilisez --decimal-mark point ou --decimal-mark comma.
       *[first_year] Utilisez --first-year, par exemple --first-year 1950 pour 1950 à 2049.
    }

## The API

api-no-credentials = Envoyez un jeton sous la forme "Authorization: Bearer …", ou un nom et un mot de passe par HTTP Basic.
api-wrong-credentials = Le jeton ou le mot de passe est incorrect, ou a été révoqué.
api-invalid = Certaines valeurs ont été refusées. Rien n’a été enregistré.
api-stale = L’enregistrement ne correspond pas à ce qu’attend If-Match ou If-None-Match. Relisez-le. Rien n’a été enregistré.
api-not-acceptable = Les formats sont { $names }.
api-bad-cursor = Ce curseur ne correspond pas à cette liste et à son tri.
api-no-groups = L’API liste les enregistrements, mais ne peut pas les grouper.
api-media-type = Envoyez le corps en application/json.
api-not-json = Le corps doit être un seul objet JSON : { $cause }.

## History

history = Historique
history-title = Historique de { $label }
history-set = Une modification
history-none = Aucune modification faite avec Putlog n’est consignée.
history-older = Modifications plus anciennes
history-more = Plus d’enregistrements
history-size = { $count } lignes

history-withheld = modifié
history-former-column = { $label } (ancienne colonne)
history-unnamed-column = Une ancienne colonne
history-former-columns = Une colonne a été renommée ou supprimée depuis. L’annulation ne peut pas restaurer ses valeurs.
history-null = vide
history-bytes =
    { $count ->
        [one] { $count } octet
       *[other] { $count } octets
    }
history-undone = Annulée
history-unconfirmed = Non confirmée
history-unconfirmed-hint = Putlog s’est arrêté en cours d’écriture : cette modification a pu être enregistrée ou non.
activity = Activité
activity-user = Utilisateur
activity-scaffold = Table
activity-from = Du
activity-to = Au
activity-all = Tout
activity-deleted = Enregistrements supprimés uniquement
way-form = dans un formulaire
way-cell = dans une cellule
way-bulk = par une modification en masse
way-action = par une action
way-import = par un import
way-api = via l’API
way-undo = par une annulation
kind-created = A créé
kind-updated = A modifié
kind-deleted = A supprimé
kind-ran = A exécuté du SQL sur
obstacle-sql = Cette modification a exécuté son propre SQL : elle ne peut pas être annulée.
obstacle-too-large = Cette modification a touché trop de lignes pour être conservée : elle ne peut pas être annulée.
obstacle-partial = Cette modification n’est consignée qu’en partie : elle ne peut pas être annulée.
keeping-all = Vous pourrez annuler cette action.
keeping-most = Vous pourrez annuler cette action, mais les mots de passe et les autres valeurs que l’historique omet ne seront pas restaurés.
keeping-but-triggers = Vous pourrez annuler cette action, mais un déclencheur peut modifier d’autres lignes, ou cet enregistrement lors de sa restauration. L’annulation ne reviendra pas sur ces modifications.
keeping-readable = La base de données peut aussi supprimer ou modifier des lignes que Putlog ne peut pas voir. L’annulation ne les restaurera pas.
keeping-for-admin = Vous ne pourrez pas annuler cette action. Seul un administrateur le peut.
keeping-unless = Vous pourrez annuler cette action, sauf si l’un des enregistrements entraîne plus de { $limit } lignes avec lui. Les mots de passe ne seront pas restaurés.
keeping-too-large = Cette action touche trop de données pour les conserver. Elle ne pourra pas être annulée.
keeping-nothing = Cette action ne pourra pas être annulée.
undo = Annuler
undo-all = Annuler pour tous ses enregistrements
undo-repeated = Cette modification a déjà été annulée.
undo-refused = Rien n’a été annulé. { $reasons }
undo-key-taken = Un autre enregistrement a pris sa clé.
undo-conflict = L’enregistrement a été modifié depuis.
undo-gone = Un enregistrement a été supprimé depuis, ou vous ne pouvez plus le modifier.
undo-schema-changed = Une table ou une colonne a changé depuis.
undo-forbidden = Cette modification porte sur un élément que vous n’avez pas le droit de modifier : vous ne pouvez pas l’annuler.
flash-undone = Modification annulée.
flash-undone-but = Modification annulée, sauf pour ce que l’historique ne conserve pas : { $names }.
flash-former-columns = Ces colonnes n’existent plus, leurs valeurs n’ont donc pas pu être restaurées : { $names }.
