# A machine translation of en.ftl.

## The frame

language-name = Español
product = Putlog
home = Inicio
menu = Menú
menu-filter = Buscar una tabla
menu-dashboards = Paneles
menu-tables = Tablas
menu-views = Vistas
skip = Saltar al contenido
breadcrumbs = Ruta de navegación
dismiss = Cerrar
home-no-tables = No hay tablas que mostrar. Aparecerán aquí cuando la base de datos tenga alguna que su usuario pueda leer.
home-no-access = Su rol aún no tiene acceso a nada. Consulte a un administrador.

## Actions

action-show = Ver
action-edit = Editar
action-delete = Eliminar
action-duplicate = Duplicar
action-remove = Quitar
action-add-existing = Añadir existente
nested-page = Abrir como página
embed-open = Abrir la lista
actions = Acciones
cancel = Cancelar
close = Cerrar
save = Guardar
create = Crear

flash-created = Se ha creado «{ $label }».
flash-saved = Se ha guardado «{ $label }».
flash-unchanged = No hay nada que guardar en «{ $label }».
flash-added = Se ha añadido «{ $label }».
flash-already-added = «{ $label }» ya está en esta lista.
flash-removed = Se ha quitado «{ $label }» de esta lista.
flash-deleted = Se ha eliminado «{ $label }».

## Lists

search = Buscar
list-count =
    { $count ->
        [one] { $count } registro
       *[other] { $count } registros
    }
list-empty = Aún no hay nada.
list-empty-create = Aún no hay nada. Añada el primer registro con el botón de arriba.
list-empty-row-security = No hay registros visibles. Esta tabla tiene seguridad por filas, que puede ocultar filas al usuario de base de datos de Putlog. Una política para ese usuario, o BYPASSRLS, las mostraría.
list-count-over = { $count }+ registros
list-more = Mostrar más
list-from-start = Ir al primer registro
list-count-all = Contar todos
list-no-match = Ningún registro coincide.
list-clear = Mostrar todos los registros
tabs = Ámbitos
tab-all = Todos
pages = Páginas
page-number = Página { $number }
page-previous = Página anterior
page-next = Página siguiente
page-size = Por página

read-only = Solo lectura
read-only-view = Es una vista, por lo que sus registros no se pueden modificar aquí.
read-only-no-key = Esta tabla no tiene clave primaria ni un índice único sobre columnas obligatorias, por lo que no se puede distinguir una fila de otra.
read-only-everything = Putlog se está ejecutando en modo de solo lectura.
read-only-no-privilege = La base de datos solo permite al usuario de Putlog leer esta tabla.
read-only-no-policy = Esta tabla tiene seguridad por filas, y ninguna política permite al usuario de base de datos de Putlog cambiar sus filas.

## Filters, columns, groups and views

apply = Aplicar
tool-filter = Filtrar
tool-columns = Columnas
tool-group = Agrupar
tool-views = Vistas
filter-any = Cualquiera
filter-remove = Quitar: { $text }
condition = { $column } { $operator } { $value }
chip-filter = { $filter }: { $value }
chip-search = Búsqueda: { $text }
chip-group = Agrupado por { $column }
join-and = y
range = { $low } y { $high }
join-or = o
operator-eq = es
operator-not-eq = no es
operator-in = está en
operator-not-in = no está en
operator-gt = es mayor que
operator-gte = es como mínimo
operator-lt = es menor que
operator-lte = es como máximo
operator-between = está entre
operator-contains = contiene
operator-not-contains = no contiene
operator-starts = empieza por
operator-not-starts = no empieza por
operator-ends = termina en
operator-not-ends = no termina en
operator-null = no tiene valor
operator-not-null = tiene valor
operator-empty = está en blanco
operator-not-empty = no está en blanco
operator-on = es el
operator-before = es anterior a
operator-after = es posterior a
operator-past = fue hace como máximo
operator-next = será en un plazo de
operator-during = cae durante
operator-has = tiene el elemento
operator-has-any = tiene registros
operator-has-none = no tiene registros
operator-view = coincide con la vista
operator-not-view = no coincide con la vista
days-today = hoy
days-yesterday = ayer
days-tomorrow = mañana
days-this-week = esta semana
days-last-week = la semana pasada
days-next-week = la próxima semana
days-this-month = este mes
days-last-month = el mes pasado
days-next-month = el próximo mes
days-this-quarter = este trimestre
days-last-quarter = el trimestre pasado
days-next-quarter = el próximo trimestre
days-this-year = este año
days-last-year = el año pasado
days-next-year = el próximo año
units-day = días
units-week = semanas
units-month = meses
units-quarter = trimestres
units-year = años
amount =
    { $count ->
        [one]
            { $count } { $unit ->
               *[day] día
                [week] semana
                [month] mes
                [quarter] trimestre
                [year] año
            }
       *[other]
            { $count } { $unit ->
               *[day] días
                [week] semanas
                [month] meses
                [quarter] trimestres
                [year] años
            }
    }
builder-match = Cómo se combinan las condiciones
builder-all = Cumplir todas
builder-any = Cumplir alguna
builder-column = Elija una columna…
builder-column-name = Columna
builder-itself = (el registro)
builder-operator = Operador
builder-value = Valor
builder-more = Añadir un valor
builder-add = Condición
builder-group = Grupo
columns-none = Elija al menos una columna.
columns-reset = Restablecer
sort-by = Ordenar por
sort-then = Luego por
sort-direction = Sentido
sort-ascending = Ascendente
sort-descending = Descendente
group-by = Agrupar por
group-none = Sin grupos
group-unit =
    { $column } ({ $unit ->
       *[day] día
        [week] semana
        [month] mes
        [quarter] trimestre
        [year] año
    })
group-calculate = Calcular
group-count-only = Nada más
group-rank = De mayor a menor
group-records = Registros
chart = Gráfico
chart-none = Sin gráfico
chart-bar = Barras
chart-line = Línea
chart-label = { $measure } por { $column }
chart-description = Las cifras están en la tabla siguiente.
view-default = Predeterminada
view-hint = Una vista guarda con un nombre los filtros, las columnas, el orden y los grupos de esta lista.
view-label = Nombre
view-shared = Para todos
view-save = Guardar como vista nueva
view-replace = Reemplazar por esta lista
view-delete = Eliminar esta vista
view-bad-label = Introduzca un nombre de { $limit } caracteres como máximo.
view-taken = Ya existe una vista con este nombre.
view-too-many = Ha alcanzado el máximo de vistas por lista ({ $limit }).
view-losses = Se omite parte de esta vista, porque usa algo que ya no existe o que usted no puede ver. Puede mostrar registros distintos de los previstos.

## Action links, cells and bulk changes

action-title = { $action }: { $label }
action-sure = ¿Desea continuar?
action-refused = No se ha modificado nada.
reason-at = { $field }: { $reason }
flash-done = { $action }: hecho para { $label }.
flash-repeated = Se ha enviado dos veces y se ha hecho solo una.
working = Procesando…
cell-edit = Editar { $column } de { $label }
mark = Marcar
marks-page = Marcar todos los de esta página
marks-all = Todos los que coinciden
marks-clear = Desmarcar
marks-count = Marcados: { $count }
bulk-none = No hay registros marcados. Marque primero alguno en la lista.
bulk-miscounted = No se ha modificado nada: el número de registros ya no es el que usted vio. Compruébelo y vuelva a intentarlo.
bulk-more-refused = Puede haber más.
bulk-remove-warning = Los registros en sí se conservan.
bulk-amount = Cantidad
bulk-unit = Unidad
bulk-rounded = El resultado se redondea para ajustarse a la columna.
operation-leave = No cambiar
operation-set = Cambiar a
operation-clear = Vaciar
operation-add = Sumar
operation-multiply = Multiplicar por
operation-shift = Desplazar
bulk-edit =
    { $count ->
        [one] Editar { $count } registro
       *[other] Editar { $count } registros
    }
bulk-delete =
    { $count ->
        [one] Eliminar { $count } registro
       *[other] Eliminar { $count } registros
    }
bulk-remove =
    { $count ->
        [one] Quitar { $count } registro
       *[other] Quitar { $count } registros
    }
flash-bulk-deleted =
    { $count ->
        [one] Se ha eliminado { $count } registro.
       *[other] Se han eliminado { $count } registros.
    }
flash-bulk-removed =
    { $count ->
        [one] Se ha quitado { $count } registro de esta lista.
       *[other] Se han quitado { $count } registros de esta lista.
    }
flash-bulk-edited =
    { $count ->
        [one] Se ha modificado { $count } registro.
       *[other] Se han modificado { $count } registros.
    }{ $same ->
        [0] { "" }
        [one] { " " }{ $same } no necesitaba cambios.
       *[other] { " " }{ $same } no necesitaban cambios.
    }
keys = Atajos de teclado
keys-search = Buscar
keys-next = Registro siguiente
keys-previous = Registro anterior
keys-edit = Editar el registro
keys-mark = Marcar el registro
keys-undo = Ir a Deshacer
keys-jump = Ir a una tabla
keys-close = Cerrar un panel
keys-help = Mostrar esta lista

## Values

yes = Sí
no = No
cell-null = Sin valor
cell-empty = En blanco
cell-secret = Oculto
cell-dangling = Ningún registro que usted pueda ver tiene esta clave
cell-bytes =
    { $count ->
        [one] { $count } byte
       *[other] { $count } bytes
    }
and-more = y { $count } más
count = { $count }
count-over = Más de { $count }

## Forms

form-new = Añadir { $kind }
form-edit = Editar «{ $label }»
form-invalid = No se ha guardado nada. Revise los campos señalados.
form-conflict = No se ha guardado nada: otra persona ha modificado este registro mientras usted lo editaba. Elija qué valores conservar y vuelva a guardar.
form-discard = ¿Descartar los cambios?
conflict-question = ¿Qué valor desea conservar?
conflict-mine = El de usted
conflict-theirs = El de la otra persona
choose = Elija…
not-set = Sin valor
calculation-of = { $calculation } de { $column }
calculation-count = Recuento
calculation-sum = Suma
calculation-average = Promedio
calculation-minimum = Mínimo
calculation-maximum = Máximo

save-and-continue = Guardar y continuar
save-and-add = Guardar y añadir otro
form-refresh = Actualizar el formulario
field-preview = Vista previa
field-preview-empty = No hay nada que previsualizar.

subform-add = Añadir { $kind }
subform-up = Subir
subform-down = Bajar
subform-restore = Restaurar
subform-deleted = «{ $label }» se eliminará al guardar.
subform-removed = «{ $label }» se quitará de aquí al guardar.

file-keep = Conservar
tags-type = Añada etiquetas, separadas por comas
editor-images = Imágenes
editor-no-images = Aún no se ha subido ninguna imagen.
editor-upload = Subir una imagen
editor-words =
    bold: Negrita
    italic: Cursiva
    strike: Tachado
    link: Enlace
    unlink: Quitar enlace
    url: URL
    urlPlaceholder: Escriba una dirección web
    heading1: Título
    quote: Cita
    code: Código
    bullets: Viñetas
    numbers: Numeración
    indent: Aumentar sangría
    outdent: Reducir sangría
    undo: Deshacer
    redo: Rehacer
    remove: Quitar
    captionPlaceholder: Añada un pie de imagen
    text-input.aria-roledescription: editor
    text-input.aria-label: Línea $0
    editor.scroller.aria-roledescription: editor
    editor.scroller.aria-label: Pulse Intro para editar y Escape para salir
    editor.gutter.aria-roledescription: números de línea
    editor.gutter.aria-label: Números de línea

separator-group = { "." }
separator-decimal = ,
format-currency = { $sign }{ $number }{ "\u00A0" }{ $unit }
format-percentage = { $number }{ "\u00A0" }%
names-months = enero, febrero, marzo, abril, mayo, junio, julio, agosto, septiembre, octubre, noviembre, diciembre
names-months-short = ene, feb, mar, abr, may, jun, jul, ago, sept, oct, nov, dic
names-weekdays = lunes, martes, miércoles, jueves, viernes, sábado, domingo
names-weekdays-short = lun, mar, mié, jue, vie, sáb, dom
format-date = %d/%m/%Y
format-month = %B de %Y
format-quarter = T{ $quarter } { $year }
format-week = Semana %-V de %G

picker-search = Escriba para buscar
picker-find = Buscar
picker-unchosen = Elija una de las coincidencias o pulse Escape para conservar la opción anterior.
picker-searched = La lista muestra ahora las coincidencias de «{ $text }». Aún no se ha guardado nada.
picker-none = No hay coincidencias.
picker-more = Hay más. Siga escribiendo para acotar la búsqueda.
secret-clear = Borrar el valor guardado
hint-automatic = Se rellena automáticamente si se deja en blanco.
hint-hex = En hexadecimal, como 0x1F8B.
hint-lines = Un elemento por línea.
hint-geometry = Como texto WKT, por ejemplo POINT(1 2).
hint-vector = Números entre corchetes, por ejemplo [1, 2.5].
hint-too-large = Este valor es demasiado grande para editarlo aquí. Al guardar queda como está.
hint-html-source = Se edita como HTML porque tiene marcado que el editor visual descartaría. Al cambiarlo se eliminan los scripts, las hojas de estilo, los formularios y los complementos.
hint-zone = En la zona horaria { $zone }, salvo que termine en un desfase horario.
hint-database-zone = En la zona horaria de la base de datos.
hint-password-again = La nueva contraseña aún no se ha guardado. Si este campo está en blanco, vuelva a escribirla.
hint-password-kept = Déjelo en blanco para conservar la contraseña.
hint-secret = Se guarda tal como se escribe y nunca se muestra.
hint-secret-kept = Déjelo en blanco para conservar el valor guardado. Un valor nuevo se guarda tal como se escribe.

## Refused values

problem-not-worked-out = No se ha podido calcular el nuevo valor a partir de este registro.
problem-overtaken = Otra persona lo ha cambiado a «{ $stored }». Vuelva a enviarlo para reemplazar ese valor.
problem-required = Este campo es obligatorio.
problem-too-long =
    { $max ->
        [one] Use como máximo { $max } carácter.
       *[other] Use como máximo { $max } caracteres.
    } Ahora tiene { $length }.
problem-too-short =
    { $min ->
        [one] Use al menos { $min } carácter.
       *[other] Use al menos { $min } caracteres.
    }
problem-no-match = El formato no es correcto.
problem-out-of-scope = No se ha guardado nada: con estos valores, el registro dejaría de estar entre los que usted puede ver aquí.
problem-fixed = Esto no se puede modificar en este registro.
problem-nothing-chosen = Elija qué hacer con al menos un campo.
problem-not-in-form = No se ha guardado nada: { $column } necesita otro valor y no está en este formulario.
problem-broken-foreign-key = La base de datos rechaza este cambio: una de sus claves externas apunta a una tabla inexistente o a columnas que no son únicas.
problem-too-many-bytes =
    { $max ->
        [one] Use como máximo { $max } byte.
       *[other] Use como máximo { $max } bytes.
    }
problem-wrong-byte-count =
    { $count ->
        [one] Use exactamente { $count } byte.
       *[other] Use exactamente { $count } bytes.
    }
problem-nul-character = El texto no puede contener un carácter NUL.
problem-not-boolean = Elija sí o no.
problem-not-integer = Introduzca un número entero.
problem-not-number = Introduzca un número, como 1234,5.
problem-not-plain-number = Escriba aquí un número con punto decimal, como 1234.5.
problem-not-date = Introduzca una fecha válida, con el formato 2025-12-31.
problem-not-time = Introduzca una hora, con el formato 14:30:00.
problem-not-date-time = Introduzca una fecha y una hora válidas, con el formato 2025-12-31 14:30:00.
problem-not-uuid = Introduzca un UUID de 32 dígitos hexadecimales.
problem-not-hex = Introduzca pares de dígitos hexadecimales, como 0x1F8B.
problem-not-json = No es un JSON válido. Revise la línea { $line }, columna { $column }.
problem-not-choice = Elija entre las opciones disponibles.
problem-not-email = Introduzca una dirección de correo, como nombre@example.com.
problem-not-url = Introduzca una dirección web que empiece por https:// o http://.
problem-not-color = Introduzca un color, con el formato #1a7f4b.
problem-not-month = Introduzca un mes, con el formato 2025-12.
problem-not-week = Introduzca una semana, con el formato 2025-W52.
problem-not-range = Indique al menos un extremo, con el formato 10..20.
problem-not-amount = Introduzca una cantidad y una unidad, como 7 days.
problem-no-upload = El archivo subido ya no está disponible. Vuelva a elegirlo.
problem-row-gone = Una fila que usted modificó ya no forma parte de este registro, por lo que se omite. Revise el resto y vuelva a guardar.
problem-cannot-unlink = Un registro de aquí no puede existir sin el registro al que pertenece, por lo que no se puede quitar.
problem-only-one = Solo puede haber uno. Quite primero el otro.
problem-too-many-added = Añada como máximo { $max } a la vez.
problem-no-such-tag = «{ $name }» no existe y usted no puede crearlo.
problem-bad-quotes = Un elemento que empieza por comillas dobles debe terminar con ellas.
problem-at-least = Debe ser como mínimo { $limit }.
problem-at-most = Debe ser como máximo { $limit }.
problem-above = Debe ser mayor que { $limit }.
problem-below = Debe ser menor que { $limit }.
problem-too-many-decimals =
    { $max ->
        [one] Use como máximo { $max } decimal.
       *[other] Use como máximo { $max } decimales.
    }
problem-too-many-digits =
    { $max ->
        [one] Use como máximo { $max } dígito en la parte entera.
       *[other] Use como máximo { $max } dígitos en la parte entera.
    }
problem-too-precise-seconds =
    { $max ->
        [0] Use segundos enteros.
        [one] Use como máximo { $max } decimal en los segundos.
       *[other] Use como máximo { $max } decimales en los segundos.
    }
problem-no-offset = Este campo no tiene zona horaria; omita el desfase.
problem-skipped-time = Esa hora no existe en { $zone }: se salta al adelantar los relojes. Introduzca una anterior o posterior.
problem-repeated-time = Esta hora se repite en { $zone } al atrasar los relojes. Añada al final { $first } para la primera o { $second } para la segunda.
problem-number-out-of-range = Este número es demasiado grande o demasiado pequeño para guardarlo.
problem-would-change = La base de datos no puede guardar este valor con exactitud. Se convertiría en { $stored }.
problem-unfit = La base de datos no acepta este valor en este campo.
problem-not-geometry = Escriba una geometría como texto WKT, por ejemplo POINT(1 2).
problem-unknown-srid = La base de datos no tiene ningún sistema de referencia espacial con este SRID.
problem-off-the-globe = La latitud debe estar entre −90 y 90, y la longitud entre −180 y 180. En el SRID 4326 la latitud va primero.
problem-not-vector = Escriba números entre corchetes, por ejemplo [1, 2.5].
problem-unstorable-character = El juego de caracteres de esta columna no puede guardar «{ $character }». Quítelo o sustitúyalo.
problem-cascade-too-deep = La base de datos no puede propagar este cambio por tantos niveles de registros. Empiece por los más profundos.
problem-row-security = La seguridad por filas de la base de datos lo rechaza: ninguna política permite este cambio al usuario de base de datos de Putlog.
problem-taken = Este valor ya está en uso.
problem-taken-together = Este valor ya está en uso con el mismo valor de { $others }.
problem-duplicate = Ya existe un registro como este.
problem-no-such-record = Elija un registro que exista.
problem-disagrees = No es compatible con lo elegido en { $other }.
problem-referenced = Otros registros hacen referencia a este valor, por lo que no se puede modificar.
problem-cycle = Un registro no se puede colocar debajo de sí mismo.
problem-in-use = Otros registros dependen de este, por lo que no se ha eliminado.
problem-breaks-rule = Esto incumple una de las reglas de estos registros.
problem-raised = { $message }

## Deleting

delete-title = ¿Eliminar «{ $label }»?

delete-blocked = No se puede eliminar mientras estos registros le hagan referencia. Elimínelos o modifíquelos primero.
delete-blocks = Estos registros le hacen referencia y pueden impedir que se elimine:
delete-orphaned = Estos registros se conservarán, sin apuntar a nada:
remove-title = ¿Quitar «{ $label }» de esta lista?
remove-warning = El registro en sí se conserva.
delete-unseen = Registros que usted no puede ver.
delete-deleted = También se eliminarán estos registros:
delete-detached = Estos registros se conservarán, pero perderán su vínculo con él:

## Logging in

login = Iniciar sesión
login-name = Nombre
login-password = Contraseña
login-wrong = El nombre y la contraseña no coinciden.
login-throttled = Ha habido { $limit } intentos fallidos. Vuelva a intentarlo en { $minutes } min.
login-expired = Su sesión ha finalizado. Inicie sesión para continuar: no se ha perdido nada de lo que escribió.
login-no-users = Aún no hay ningún usuario. Abra el enlace que Putlog mostró al iniciarse.
login-link-used = Ese enlace ha caducado o ya se ha usado.
login-new-tab = Iniciar sesión en otra pestaña
login-done = Ha vuelto a iniciar sesión. Inténtelo de nuevo.
logout = Cerrar sesión
logout-done = Ha cerrado la sesión.
resume-title = Sus cambios aún no se han guardado
resume-text = Se ha conservado lo que escribió.
resume-retry = Volver a enviar
setup-title = Crear el primer administrador
setup-submit = Crear e iniciar sesión
setup-password = Al menos 8 caracteres.
setup-done = Su cuenta está lista.
setup-link-used = Este enlace ha caducado o el primer administrador ya existe.
account-short-password = Use una contraseña de al menos 8 caracteres.

## Users

users = Usuarios
users-new = Nuevo usuario
users-role = Rol
users-attributes = Atributos
users-attributes-hint = Un key=value por línea. La configuración los lee como :user.key.
users-password-hint = Déjela en blanco para conservarla. Una nueva cierra las sesiones de este usuario.
users-delete-warning = Su sesión se cerrará de inmediato.
account-bad-name = Introduzca un nombre y un rol, de 190 caracteres como máximo cada uno.
account-bad-attributes = Escriba cada atributo como key=value.
account-taken = Ya existe un usuario con este nombre.
account-own = Aquí no puede eliminar su propia cuenta ni cambiar su rol o su contraseña.
password-title = Cambiar contraseña
password-current = Contraseña actual
password-new = Nueva contraseña
password-wrong = Esa no es su contraseña actual.
password-done = Se ha cambiado su contraseña y se han cerrado sus otras sesiones.
preferences = Idioma y hora
preferences-language = Idioma
preferences-zone = Zona horaria
preferences-automatic = Automático
preferences-zone-hint = Las horas se muestran ahora en { $zone }. Sus preferencias se guardan en este navegador.
preferences-unknown = «{ $name }» no está entre los idiomas ni las zonas horarias disponibles.

## A schema that has changed

misfits = La base de datos ha cambiado y parte de la configuración ya no se ajusta a ella.
misfit-left-out = Se omite.
misfit-read-only = { $name } no se puede modificar hasta que se corrija.
misfit-role = El rol { $role } no puede abrir { $name } hasta que se corrija.
misfit-withheld = { $name } no estará disponible hasta que se corrija.
misfit-new-column = La nueva columna { $name } está oculta y es de solo lectura, pues podría ser una columna protegida con otro nombre.
misfit-new-table = La nueva tabla { $name } no se muestra, pues podría ser una tabla protegida con otro nombre.
misfit-stuck = Las pantallas siguen siendo las de antes del cambio.

## Errors

error-title =
    { $status ->
        [401] Sesión no iniciada
        [403] No permitido
        [404] No encontrado
        [409] No se ha modificado nada
        [413] Demasiado grande
        [500] Algo ha salido mal
        [503] La base de datos no responde
       *[400] No se puede atender esa solicitud
    }
error-home = Ir a la página de inicio
error-network = El servidor no ha respondido. No se ha perdido nada de lo que escribió: compruebe la conexión y vuelva a intentarlo.
error-logged-out = No ha iniciado sesión. Iníciela y vuelva a intentarlo.
error-forbidden = No tiene permiso para hacer eso.
error-record-denied = Eso no está permitido para este registro.
error-not-offered = Eso no está disponible aquí.
error-not-in-place = Esta columna no se puede editar en su celda.
error-under-way = Esto ya se ha enviado y aún no ha terminado. Revise la lista antes de volver a enviarlo.
error-proxy-user = El usuario indicado por el proxy no tiene cuenta aquí.
error-template = Una plantilla tiene un error. { $cause }
error-cross-origin = Esta solicitud procede de otro sitio, por lo que se ha rechazado.
error-not-loopback = Sin inicio de sesión, Putlog solo responde a localhost.
error-database-denied = La base de datos no permite hacer eso al usuario de Putlog.
error-back = Abrir esta página sin sus parámetros
error-no-page = Esa página no existe.
error-no-record = Ese registro no existe. Puede que se haya eliminado.
error-no-such-column = No hay ninguna columna llamada «{ $name }».
error-column-gone = No se ha guardado nada: la columna «{ $name }» ha desaparecido desde que se abrió este formulario. Copie lo que ha escrito y vuelva a abrirlo.
error-no-such-selector = Esta lista no tiene { $name } con el nombre «{ $value }».
error-method = Esta dirección no admite ese tipo de solicitud.
error-media-type = Envíe el formulario como application/x-www-form-urlencoded o multipart/form-data.
error-encoding = La solicitud no está en UTF-8.
error-cut-off = La solicitud se ha interrumpido.
error-too-large = La solicitud supera el límite de { $limit } bytes.
error-file-too-large = Los archivos pueden sumar como máximo { $limit } bytes.
error-too-many-rows = Un subformulario puede tener como máximo { $limit } filas.
error-no-such-command = El formulario no tiene ningún botón llamado «{ $name }».
error-one-file = Envíe exactamente un archivo para { $name }.
error-not-picture = No es una imagen PNG, JPEG, GIF ni WebP.
error-no-file = Ese archivo no existe.
error-no-store = No se puede acceder al almacenamiento de archivos. La causa está en el log del servidor.
error-not-count = «{ $name }» debe ser un número entero a partir de 1.
error-over-limit = «{ $name }» supera su límite de { $limit }.
error-too-deep = El anidamiento supera el límite de { $limit }.
error-too-many-terms = Una búsqueda puede tener como máximo { $limit } palabras.
error-too-many-filters = Una lista puede tener como máximo { $limit } condiciones de filtro.
error-search-too-long = El texto de búsqueda puede tener como máximo { $limit } caracteres.
error-cannot-sort = Esta lista no se puede ordenar por «{ $name }».
error-cannot-filter = Esta lista no se puede filtrar por «{ $name }».
error-cannot-group = Esta lista no se puede agrupar por «{ $name }».
error-cannot-calculate = Esta lista no puede calcular «{ $name }».
error-broken-view = No se puede aplicar la vista «{ $name }»: hace referencia a sí misma, o a algo que ya no existe o que usted no puede ver.
error-no-such-operator = «{ $name }» no se puede filtrar con el operador «{ $operator }».
error-bad-value = El valor de «{ $name }» no es válido. { $problem }
error-unfit-value = La base de datos no ha podido procesar un valor de esta solicitud o de los registros solicitados.
error-not-one-row = La base de datos no ha notificado exactamente un registro modificado, por lo que Putlog ha revertido el cambio. Puede que un disparador lo esté redirigiendo o que varias filas compartan esta clave.
error-overloaded = El servidor está sobrecargado. Vuelva a intentarlo en un momento.
error-timed-out = La base de datos ha superado el límite de { $limit } s, por lo que se ha cancelado la operación.
error-unavailable = La base de datos está ocupada o no es accesible. Vuelva a intentarlo en un momento.
error-no-rollback = Esta tabla no puede revertir un cambio, por lo que sus registros se modifican de uno en uno.
error-no-such-parameter = No existe el parámetro { $name }. Un filtro se escribe f[column][eq]=value.
error-no-history = No se ha guardado nada, porque no se ha podido escribir el historial. Vuelva a intentarlo o avise a quien administra el sistema.
error-internal = Algo ha salido mal en el servidor. La causa está en su log.

## Export

tool-export = Exportar
export-title =
    { $count ->
        [one] Exportar { $count } registro
       *[other] Exportar { $count } registros
    }
export-download = Descargar
export-bom = Marcar como UTF-8, para Excel
export-too-many-rows = Son { $count } registros y en una hoja caben { $limit }. Acote la lista o exporte a CSV.
export-cell-too-long = { $column } en el registro { $row } supera los { $limit } caracteres que caben en una celda. Omita esa columna o exporte a CSV.
transfer-no-xlsx = Esta compilación de Putlog no admite libros de Excel. Use CSV.
transfer-bad-separator = El separador debe ser una coma, un punto y coma, un tabulador o una barra vertical.
choice-format = Formato
choice-format-csv = CSV
choice-format-xlsx = Excel
choice-format-json = JSON
choice-associations = Registros vinculados
choice-associations-keys = Por clave
choice-associations-labels = Por nombre
choice-separator = Separador
choice-separator-found = Detectado
choice-separator-comma = Coma
choice-separator-semicolon = Punto y coma
choice-separator-tab = Tabulador
choice-separator-bar = Barra vertical

## Import

tool-import = Importar
import-title = Importar un archivo
import-file = Archivo
import-hint = CSV, TSV, Excel o JSON, con un encabezado por columna. Verá el resultado antes de que se guarde nada.
import-upload = Subir y previsualizar
import-review-title = Importar { $name }
import-reading = Cómo se lee el archivo
import-read-text =
    Leído como { $encoding }, separado por { $separator ->
        [semicolon] punto y coma
        [tab] tabuladores
        [bar] barras verticales
       *[comma] comas
    } y con los encabezados en la fila { $row }.
import-read-json = Leído como JSON en { $encoding }.
import-read-sheet = Leído de la hoja { $sheet }, con los encabezados en la fila { $row }.
import-sheet = Hoja
import-encoding = Codificación
import-heading-row = Fila de encabezados
import-ignore = (omitir)
import-ignored = Se omiten estos encabezados: { $names }.
import-match-by = Buscar registros existentes por
import-match-by-key = su clave
import-preview = Actualizar la vista previa
import-confirm =
    { $count ->
        [one] Importar { $count } fila
       *[other] Importar { $count } filas
    }
import-skip = Omitir las filas rechazadas e importar el resto
import-skipped =
    { $count ->
        [one] Se ha omitido { $count } fila:
       *[other] Se han omitido estas { $count } filas:
    }
import-refused = No se ha importado nada, porque se han rechazado algunas filas. Corrija el archivo u omita esas filas.
import-done = Listo
import-errors = Descargar todos los errores
import-examples = Las primeras filas, tal como se guardarán
import-new = Nuevo
import-row = Fila
import-column = Columna
import-value = Valor
import-cause = Causa
outcome-created = Por crear
outcome-changed = Por modificar
outcome-unchanged = Sin cambios
outcome-rejected = Rechazadas
flash-imported = Importación completada. Creados: { $created }; modificados: { $changed }; sin cambios: { $unchanged }.
doubt-date-order = { $example } en { $column } podría empezar por el día o por el mes.
doubt-decimal-mark = { $example } en { $column } podría tener decimales o miles.
doubt-first-year = { $example } en { $column } no indica el siglo.
doubt-sheet = Tanto la hoja { $column } como { $example } son válidas, y solo se importa una cada vez.
choice-date-order = Fechas
choice-date-order-day-first = Primero el día (31/12)
choice-date-order-month-first = Primero el mes (12/31)
choice-decimal-mark = Números
choice-decimal-mark-point = Punto decimal (1,234.5)
choice-decimal-mark-comma = Coma decimal (1.234,5)
choice-first-year = Años de dos dígitos
choice-first-year-1900 = 1900 a 1999
choice-first-year-1950 = 1950 a 2049
choice-first-year-2000 = 2000 a 2099
import-no-file = Elija un archivo. Si se subió hace más de un día, hay que volver a subirlo.
import-too-large = El archivo supera el límite de { $limit } bytes (limits.import_bytes).
import-unpacks-too-large = El libro descomprimido supera el límite de { $limit } bytes (limits.import_bytes).
import-too-wide = El archivo tiene más de { $limit } columnas.
import-empty = El archivo no tiene filas.
import-unreadable = No se puede leer el archivo: { $cause }.
import-old-excel = Es un archivo de Excel antiguo o protegido con contraseña. Guárdelo como .xlsx sin contraseña o como CSV.
import-no-sheet = El libro no tiene esa hoja. Tiene: { $sheets }.
import-not-a-workbook = Se ha indicado una hoja, pero este archivo no es un libro.
import-no-encoding = { $name } no es el nombre de una codificación. Pruebe, por ejemplo, utf-8 o windows-1252.
import-bad-bytes = La línea { $line } no es { $encoding } válido. Corríjala o indique la codificación del archivo.
import-open-quote = Unas comillas que se abren en la fila { $row } nunca se cierran.
import-no-match = Ningún encabezado del archivo coincide con una columna.
import-no-heading = El archivo no tiene el encabezado { $name }.
import-twice = Hay dos encabezados asignados a la columna { $column }.
import-cannot-match-by = No se pueden emparejar las filas por { $name }: debe ser una columna única que esté en el archivo.
import-extra-cells = La fila tiene más celdas que encabezados.
import-broken-cell = La fórmula de la celda tiene un error o aún no tiene resultado. Corríjala, o abra y guarde el archivo en una hoja de cálculo.
import-repeats = Esto ya aparece en la fila { $row }.
import-sequence-stuck = El archivo tiene claves que la secuencia { $sequence } volvería a asignar, y el usuario de base de datos de Putlog no puede adelantarla. Concédale SELECT y UPDATE sobre { $sequence }, u omita la columna { $column }.
import-matches-several = La fila coincide con varios registros.
import-label-fits-several = Esto coincide con { $count } registros. Indique la clave en su lugar.
import-unmatched = El encabezado «{ $name }» no coincide con ninguna columna. Use --map "{ $name }=COLUMN" o --ignore "{ $name }".
import-flag =
    { $option ->
        [date_order] Use --date-order day-first o --date-order month-first.
        [sheet] Use --sheet con el nombre de una.
        [decimal_mark] Use --decimal-mark point o --decimal-mark comma.
       *[first_year] Use --first-year, por ejemplo --first-year 1950 para 1950 a 2049.
    }

## The API

api-no-credentials = Envíe un token como "Authorization: Bearer …", o un nombre y una contraseña mediante HTTP Basic.
api-wrong-credentials = El token o la contraseña son incorrectos o se han revocado.
api-invalid = Se han rechazado algunos valores. No se ha guardado nada.
api-stale = El registro no es como espera If-Match o If-None-Match. Vuelva a leerlo. No se ha guardado nada.
api-not-acceptable = Los formatos son { $names }.
api-bad-cursor = Ese cursor no corresponde a esta lista y su orden.
api-no-groups = La API lista registros, pero no puede agruparlos.
api-media-type = Envíe el cuerpo como application/json.
api-not-json = El cuerpo debe ser un único objeto JSON: { $cause }.

## History

history = Historial
history-title = Historial de { $label }
history-set = Un cambio
history-none = No consta ningún cambio hecho con Putlog.
history-older = Cambios anteriores
history-more = Más registros
history-size = { $count } filas

history-withheld = modificado
history-former-column = { $label } (columna anterior)
history-unnamed-column = Una columna anterior
history-former-columns = Desde entonces se ha renombrado o eliminado una columna. Deshacer no puede recuperar sus valores.
history-null = vacío
history-bytes =
    { $count ->
        [one] { $count } byte
       *[other] { $count } bytes
    }
history-undone = Deshecho
history-unconfirmed = Sin confirmar
history-unconfirmed-hint = Putlog se detuvo mientras se guardaba esto, así que puede que se haya guardado o no.
activity = Actividad
activity-user = Usuario
activity-scaffold = Tabla
activity-from = Desde
activity-to = Hasta
activity-all = Todo
activity-deleted = Solo registros eliminados
way-form = en un formulario
way-cell = en una celda
way-bulk = con un cambio masivo
way-action = con una acción
way-import = con una importación
way-api = mediante la API
way-undo = al deshacer
kind-created = Creó
kind-updated = Modificó
kind-deleted = Eliminó
kind-ran = Ejecutó SQL en
obstacle-sql = Ejecutó su propio SQL, por lo que no se puede deshacer.
obstacle-too-large = Afectó a demasiadas filas para conservarlas, por lo que no se puede deshacer.
obstacle-partial = Una parte no consta en el historial, por lo que no se puede deshacer.
keeping-all = Podrá deshacerlo.
keeping-most = Podrá deshacerlo, pero no se recuperarán las contraseñas ni otros valores que el historial omite.
keeping-but-triggers = Podrá deshacerlo, pero un disparador puede cambiar otras filas, o este registro al recuperarlo. Deshacer no revertirá eso.
keeping-readable = La base de datos también puede eliminar o cambiar filas que Putlog no puede ver. Deshacer no las recuperará.
keeping-for-admin = No podrá deshacerlo. Solo puede hacerlo un administrador.
keeping-unless = Podrá deshacerlo, salvo que alguno de los registros arrastre más de { $limit } filas. Las contraseñas no se recuperarán.
keeping-too-large = Esto arrastra demasiados datos para conservarlos. No se puede deshacer.
keeping-nothing = Esto no se puede deshacer.
undo = Deshacer
undo-all = Deshacer en todos sus registros
undo-repeated = Eso ya se ha deshecho.
undo-refused = No se ha deshecho nada. { $reasons }
undo-key-taken = Otro registro ha ocupado su clave.
undo-conflict = Se ha modificado desde entonces.
undo-gone = Un registro se ha eliminado desde entonces, o usted ya no puede modificarlo.
undo-schema-changed = Una tabla o una columna ha cambiado desde entonces.
undo-forbidden = Eso cambió algo que usted no puede modificar, por lo que no puede deshacerlo.
flash-undone = Deshecho.
flash-undone-but = Deshecho, salvo lo que el historial no conserva: { $names }.
flash-former-columns = Estas columnas ya no existen, así que no se han podido recuperar sus valores: { $names }.
