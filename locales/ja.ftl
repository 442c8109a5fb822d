# A machine translation of en.ftl.

## The frame

language-name = 日本語
product = Putlog
home = ホーム
menu = メニュー
menu-filter = テーブルを検索
menu-dashboards = ダッシュボード
menu-tables = テーブル
menu-views = ビュー
skip = 本文へスキップ
breadcrumbs = パンくずリスト
dismiss = 閉じる
home-no-tables = 表示できるテーブルがありません。データベースのユーザーが読み取れるテーブルができると、ここに表示されます。
home-no-access = あなたのロールにはまだアクセス権がありません。管理者にお問い合わせください。

## Actions

action-show = 表示
action-edit = 編集
action-delete = 削除
action-duplicate = 複製
action-remove = 外す
action-add-existing = 既存から追加
nested-page = ページとして開く
embed-open = 一覧を開く
actions = アクション
cancel = キャンセル
close = 閉じる
save = 保存
create = 作成

flash-created = 「{ $label }」を作成しました。
flash-saved = 「{ $label }」を保存しました。
flash-unchanged = 「{ $label }」に保存する変更はありません。
flash-added = 「{ $label }」を追加しました。
flash-already-added = 「{ $label }」はすでにこの一覧にあります。
flash-removed = 「{ $label }」をこの一覧から外しました。
flash-deleted = 「{ $label }」を削除しました。

## Lists

search = 検索
list-count = { $count }件
list-empty = まだ何もありません。
list-empty-create = まだ何もありません。上のボタンから最初のレコードを追加してください。
list-empty-row-security = 表示できるレコードがありません。このテーブルの行セキュリティにより、Putlogのデータベースユーザーから行が隠されている可能性があります。そのユーザー向けのポリシーかBYPASSRLSがあれば表示されます。
list-count-over = { $count }件以上
list-more = さらに表示
list-from-start = 最初のレコードから表示
list-count-all = すべて数える
list-no-match = 一致するレコードはありません。
list-clear = すべてのレコードを表示
tabs = スコープ
tab-all = すべて
pages = ページ
page-number = { $number } ページ
page-previous = 前のページ
page-next = 次のページ
page-size = 表示件数

read-only = 読み取り専用
read-only-view = これはビューのため、ここではレコードを変更できません。
read-only-no-key = このテーブルには主キーも必須列の一意インデックスもないため、行を区別できません。
read-only-everything = Putlogは読み取り専用モードで動作しています。
read-only-no-privilege = データベースは、Putlogのユーザーにこのテーブルの読み取りだけを許可しています。
read-only-no-policy = このテーブルでは行セキュリティが有効で、Putlogのデータベースユーザーに行の変更を許可するポリシーがありません。

## Filters, columns, groups and views

apply = 適用
tool-filter = フィルター
tool-columns = 列
tool-group = グループ化
tool-views = ビュー
filter-any = 指定なし
filter-remove = 解除：{ $text }
condition = { $column }が{ $value }{ $operator }
chip-filter = { $filter }：{ $value }
chip-search = 検索：{ $text }
chip-group = { $column }でグループ化
join-and = および
range = { $low }〜{ $high }
join-or = または
operator-eq = と等しい
operator-not-eq = と等しくない
operator-in = のいずれか
operator-not-in = のいずれでもない
operator-gt = より大きい
operator-gte = 以上
operator-lt = 未満
operator-lte = 以下
operator-between = の間
operator-contains = を含む
operator-not-contains = を含まない
operator-starts = で始まる
operator-not-starts = で始まらない
operator-ends = で終わる
operator-not-ends = で終わらない
operator-null = 未設定
operator-not-null = 設定済み
operator-empty = 空
operator-not-empty = 空でない
operator-on = の当日
operator-before = より前
operator-after = より後
operator-past = 以内（過去）
operator-next = 以内（今後）
operator-during = の期間内
operator-has = を要素に持つ
operator-has-any = 1件以上ある
operator-has-none = 1件もない
operator-view = のビューに一致する
operator-not-view = のビューに一致しない
days-today = 今日
days-yesterday = 昨日
days-tomorrow = 明日
days-this-week = 今週
days-last-week = 先週
days-next-week = 来週
days-this-month = 今月
days-last-month = 先月
days-next-month = 来月
days-this-quarter = 今四半期
days-last-quarter = 前四半期
days-next-quarter = 翌四半期
days-this-year = 今年
days-last-year = 昨年
days-next-year = 来年
units-day = 日
units-week = 週間
units-month = か月
units-quarter = 四半期
units-year = 年
amount =
    { $count }{ $unit ->
       *[day] 日
        [week] 週間
        [month] か月
        [quarter] 四半期
        [year] 年
    }
builder-match = 条件の組み合わせ方
builder-all = すべてに一致
builder-any = いずれかに一致
builder-column = 列を選択…
builder-column-name = 列
builder-itself = （レコード自体）
builder-operator = 演算子
builder-value = 値
builder-more = 値を追加
builder-add = 条件
builder-group = グループ
columns-none = 列を1つ以上選択してください。
columns-reset = リセット
sort-by = 並べ替え
sort-then = 次の基準
sort-direction = 順序
sort-ascending = 昇順
sort-descending = 降順
group-by = グループ化の基準
group-none = グループなし
group-unit =
    { $column }（{ $unit ->
       *[day] 日
        [week] 週
        [month] 月
        [quarter] 四半期
        [year] 年
    }）
group-calculate = 集計
group-count-only = 件数のみ
group-rank = 大きい順
group-records = レコード数
chart = グラフ
chart-none = グラフなし
chart-bar = 棒
chart-line = 折れ線
chart-label = { $column }別の{ $measure }
chart-description = 数値は下の表にあります。
view-default = デフォルト
view-hint = ビューは、この一覧のフィルター、列、並べ替え、グループに名前を付けて保存したものです。
view-label = 名前
view-shared = 全員と共有
view-save = 新しいビューとして保存
view-replace = この一覧で上書き
view-delete = このビューを削除
view-bad-label = 名前を{ $limit }文字以内で入力してください。
view-taken = 同じ名前のビューがすでにあります。
view-too-many = 1つの一覧に保存できるビューは{ $limit }個までです。
view-losses = 存在しない項目や閲覧できない項目を使っているため、このビューの一部は除外されています。意図と異なるレコードが表示される場合があります。

## Action links, cells and bulk changes

action-title = { $action }：{ $label }
action-sure = 実行しますか？
action-refused = 何も変更されていません。
reason-at = { $field }：{ $reason }
flash-done = { $action }：{ $label }に対して実行しました。
flash-repeated = 2回送信されましたが、実行は1回だけです。
working = 処理中…
cell-edit = { $label }の{ $column }を編集
mark = 選択
marks-page = このページをすべて選択
marks-all = 一致するすべて
marks-clear = 選択解除
marks-count = { $count }件選択中
bulk-none = レコードが選択されていません。先に一覧で選択してください。
bulk-miscounted = レコードの件数が表示時と異なるため、何も変更されていません。確認して、もう一度お試しください。
bulk-more-refused = ほかにもある可能性があります。
bulk-remove-warning = レコード自体は残ります。
bulk-amount = 数値
bulk-unit = 単位
bulk-rounded = 結果は列に合わせて丸められます。
operation-leave = 変更しない
operation-set = 値を設定
operation-clear = クリア
operation-add = 加算
operation-multiply = 乗算
operation-shift = ずらす
bulk-edit = { $count }件を編集
bulk-delete = { $count }件を削除
bulk-remove = { $count }件を外す
flash-bulk-deleted = { $count }件のレコードを削除しました。
flash-bulk-removed = { $count }件のレコードをこの一覧から外しました。
flash-bulk-edited =
    { $count }件のレコードを変更しました。{ $same ->
        [0] { "" }
       *[other] { $same }件は変更不要でした。
    }
keys = キーボードショートカット
keys-search = 検索
keys-next = 次のレコード
keys-previous = 前のレコード
keys-edit = レコードを編集
keys-mark = レコードを選択
keys-undo = 「元に戻す」へ移動
keys-jump = テーブルへ移動
keys-close = パネルを閉じる
keys-help = この一覧を表示

## Values

yes = はい
no = いいえ
cell-null = 未設定
cell-empty = 空
cell-secret = 非表示
cell-dangling = 閲覧できるレコードにこのキーを持つものはありません
cell-bytes = { $count }バイト
and-more = ほか{ $count }件
count = { $count }
count-over = { $count }超

## Forms

form-new = { $label }を新規作成
form-edit = 「{ $label }」を編集
form-invalid = 保存されていません。印の付いた項目を確認してください。
form-conflict = 編集中にほかのユーザーがこのレコードを変更したため、保存されていません。残す値を選択して、もう一度保存してください。
form-discard = 変更を破棄しますか？
conflict-question = どちらの値を残しますか？
conflict-mine = 自分の値
conflict-theirs = 相手の値
choose = 選択…
not-set = 未設定
calculation-of = { $column }の{ $calculation }
calculation-count = 件数
calculation-sum = 合計
calculation-average = 平均
calculation-minimum = 最小値
calculation-maximum = 最大値

save-and-continue = 保存して続ける
save-and-add = 保存して次を追加
form-refresh = フォームを更新
field-preview = プレビュー
field-preview-empty = プレビューする内容がありません。

subform-add = { $label }を追加
subform-up = 上へ
subform-down = 下へ
subform-restore = 戻す
subform-deleted = 「{ $label }」は保存時に削除されます。
subform-removed = 「{ $label }」は保存時にここから外されます。

file-keep = 残す
tags-type = タグをカンマ区切りで追加
editor-images = 画像
editor-no-images = 画像はまだアップロードされていません。
editor-upload = 画像をアップロード
editor-words =
    bold: 太字
    italic: 斜体
    strike: 取り消し線
    link: リンク
    unlink: リンク解除
    url: URL
    urlPlaceholder: URLを入力
    heading1: 見出し
    quote: 引用
    code: コード
    bullets: 箇条書き
    numbers: 番号付きリスト
    indent: インデントを増やす
    outdent: インデントを減らす
    undo: 元に戻す
    redo: やり直す
    remove: 削除
    captionPlaceholder: キャプションを追加
    text-input.aria-roledescription: エディター
    text-input.aria-label: $0行目
    editor.scroller.aria-roledescription: エディター
    editor.scroller.aria-label: Enterキーで編集、Escキーで終了します
    editor.gutter.aria-roledescription: 行番号
    editor.gutter.aria-label: 行番号

separator-group = ,
separator-decimal = { "." }
format-currency = { $sign }{ $unit }{ $number }
format-percentage = { $number }%
names-months = 1月, 2月, 3月, 4月, 5月, 6月, 7月, 8月, 9月, 10月, 11月, 12月
names-months-short = 1月, 2月, 3月, 4月, 5月, 6月, 7月, 8月, 9月, 10月, 11月, 12月
names-weekdays = 月曜日, 火曜日, 水曜日, 木曜日, 金曜日, 土曜日, 日曜日
names-weekdays-short = 月, 火, 水, 木, 金, 土, 日
format-date = %Y/%m/%d
format-month = %Y年%-m月
format-quarter = { $year }年第{ $quarter }四半期
format-week = %G年第%-V週

picker-search = 入力して検索
picker-find = 検索
picker-unchosen = 候補から選択するか、Escキーを押して元の選択を残してください。
picker-searched = 「{ $text }」に一致する候補を一覧に表示しました。まだ保存されていません。
picker-none = 一致するものはありません。
picker-more = ほかにも候補があります。続けて入力すると絞り込めます。
secret-clear = 保存済みの値をクリア
hint-automatic = 空欄の場合は自動で入力されます。
hint-hex = 16進数で入力します（例：0x1F8B）。
hint-lines = 1行に1項目ずつ入力します。
hint-geometry = POINT(1 2)のようなWKT形式で入力します。
hint-vector = [1, 2.5]のように、数値を角かっこで囲んで入力します。
hint-too-large = この値は大きすぎるため、ここでは編集できません。保存しても変更されません。
hint-html-source = ビジュアルエディターでは失われるマークアップがあるため、HTMLとして編集します。変更すると、スクリプト、スタイルシート、フォーム、プラグインは削除されます。
hint-zone = 末尾にオフセットがなければ、タイムゾーンは{ $zone }です。
hint-database-zone = データベースのタイムゾーンが使われます。
hint-password-again = 新しいパスワードはまだ保存されていません。この項目が空欄の場合は、もう一度入力してください。
hint-password-kept = パスワードを変更しない場合は空欄にします。
hint-secret = 入力どおりに保存され、表示されることはありません。
hint-secret-kept = 保存済みの値を残す場合は空欄にします。新しい値は入力どおりに保存されます。

## Refused values

problem-not-worked-out = このレコードから新しい値を計算できませんでした。
problem-overtaken = ほかのユーザーがこの値を「{ $stored }」に変更しました。上書きするには、もう一度送信してください。
problem-required = この項目は必須です。
problem-too-long = { $max }文字以内で入力してください。現在{ $length }文字です。
problem-too-short = { $min }文字以上で入力してください。
problem-no-match = 形式が正しくありません。
problem-out-of-scope = この値ではレコードがここで閲覧できる範囲から外れるため、保存されていません。
problem-fixed = このレコードでは変更できません。
problem-nothing-chosen = 1つ以上の項目で操作を選択してください。
problem-not-in-form = 保存されていません。{ $column }には別の値が必要ですが、このフォームにはありません。
problem-broken-foreign-key = データベースがこの変更を拒否しました。外部キーの1つが、存在しないテーブルか一意でない列を参照しています。
problem-too-many-bytes = { $max }バイト以内で入力してください。
problem-wrong-byte-count = ちょうど{ $count }バイトで入力してください。
problem-nul-character = テキストにNUL文字は使えません。
problem-not-boolean = 「はい」か「いいえ」を選択してください。
problem-not-integer = 整数を入力してください。
problem-not-number = 数値を入力してください（例：1234.5）。
problem-not-plain-number = 1234.5 のような数値を入力してください。
problem-not-date = 有効な日付を 2025-12-31 の形式で入力してください。
problem-not-time = 時刻を 14:30:00 の形式で入力してください。
problem-not-date-time = 有効な日時を 2025-12-31 14:30:00 の形式で入力してください。
problem-not-uuid = 16進数32桁のUUIDを入力してください。
problem-not-hex = 16進数を2桁ずつ入力してください（例：0x1F8B）。
problem-not-json = 有効なJSONではありません。{ $line }行目の{ $column }列目を確認してください。
problem-not-choice = 選択肢の中から選択してください。
problem-not-email = メールアドレスを入力してください（例：name@example.com）。
problem-not-url = https:// または http:// で始まるURLを入力してください。
problem-not-color = 色を #1a7f4b の形式で入力してください。
problem-not-month = 月を 2025-12 の形式で入力してください。
problem-not-week = 週を 2025-W52 の形式で入力してください。
problem-not-range = 下限と上限の少なくとも一方を 10..20 の形式で入力してください。
problem-not-amount = 数と単位を入力してください（例：7 days）。
problem-no-upload = アップロードしたファイルはもうありません。もう一度選択してください。
problem-row-gone = 変更した行の1つがこのレコードに含まれなくなったため、除外しました。残りを確認して、もう一度保存してください。
problem-cannot-unlink = ここのレコードは親レコードなしでは存在できないため、外せません。
problem-only-one = 登録できるのは1件だけです。先にもう一方を外してください。
problem-too-many-added = 一度に追加できるのは{ $max }件までです。
problem-no-such-tag = 「{ $name }」は存在せず、作成することもできません。
problem-bad-quotes = 二重引用符で始まる項目は、二重引用符で閉じてください。
problem-at-least = { $limit }以上にしてください。
problem-at-most = { $limit }以下にしてください。
problem-above = { $limit }より大きい値にしてください。
problem-below = { $limit }未満にしてください。
problem-too-many-decimals = 小数点以下は{ $max }桁以内にしてください。
problem-too-many-digits = 整数部は{ $max }桁以内にしてください。
problem-too-precise-seconds =
    { $max ->
        [0] 秒は整数にしてください。
       *[other] 秒の小数点以下は{ $max }桁以内にしてください。
    }
problem-no-offset = この項目にはタイムゾーンがないため、オフセットは付けないでください。
problem-skipped-time = { $zone }では時計が進められるため、この時刻は存在しません。前後の時刻を入力してください。
problem-repeated-time = { $zone }では時計が戻されるため、この時刻は2回あります。1回目なら{ $first }、2回目なら{ $second }を末尾に付けてください。
problem-number-out-of-range = この数値は大きすぎるか小さすぎるため、保存できません。
problem-would-change = データベースはこの値を正確に保存できません。{ $stored }になってしまいます。
problem-unfit = データベースは、この項目にこの値を受け付けません。
problem-not-geometry = POINT(1 2)のようなWKT形式で図形を入力してください。
problem-unknown-srid = このSRIDの空間参照系はデータベースにありません。
problem-off-the-globe = 緯度は−90から90、経度は−180から180の範囲で入力してください。SRID 4326では緯度が先です。
problem-not-vector = [1, 2.5]のように、数値を角かっこで囲んで入力してください。
problem-unstorable-character = この列の文字セットでは「{ $character }」を保存できません。削除するか置き換えてください。
problem-cascade-too-deep = データベースは、これほど多くの階層のレコードに変更を連鎖できません。最も深いレコードから始めてください。
problem-row-security = データベースの行セキュリティにより拒否されました。Putlogのデータベースユーザーにこの変更を許可するポリシーがありません。
problem-taken = この値はすでに使われています。
problem-taken-together = この値は同じ{ $others }ですでに使われています。
problem-duplicate = 同様のレコードがすでにあります。
problem-no-such-record = 存在するレコードを選択してください。
problem-disagrees = { $other }の選択内容と合いません。
problem-referenced = ほかのレコードがこの値を参照しているため、変更できません。
problem-cycle = レコードをそれ自身の下に移動することはできません。
problem-in-use = ほかのレコードがこのレコードに依存しているため、削除されませんでした。
problem-breaks-rule = これらのレコードのルールに違反しています。
problem-raised = { $message }

## Deleting

delete-title = 「{ $label }」を削除しますか？

delete-blocked = 次のレコードから参照されている間は削除できません。先にそれらを削除または変更してください。
delete-blocks = 次のレコードから参照されているため、削除できない可能性があります：
delete-orphaned = 次のレコードは残りますが、参照先がなくなります：
remove-title = 「{ $label }」をこの一覧から外しますか？
remove-warning = レコード自体は残ります。
delete-unseen = 閲覧できないレコードです。
delete-deleted = 次のレコードも一緒に削除されます：
delete-detached = 次のレコードは残りますが、関連付けが解除されます：

## Logging in

login = ログイン
login-name = 名前
login-password = パスワード
login-wrong = 名前またはパスワードが正しくありません。
login-throttled = ログインに{ $limit }回失敗しました。{ $minutes }分後にもう一度お試しください。
login-expired = セッションが終了しました。続けるにはログインしてください。入力内容は失われません。
login-no-users = ユーザーがまだいません。Putlogの起動時に表示されたリンクを開いてください。
login-link-used = このリンクは期限切れか、すでに使用されています。
login-new-tab = 新しいタブでログイン
login-done = 再ログインしました。もう一度お試しください。
logout = ログアウト
logout-done = ログアウトしました。
resume-title = 変更はまだ保存されていません
resume-text = 入力内容は保持されています。
resume-retry = 再送信
setup-title = 最初の管理者を作成
setup-submit = 作成してログイン
setup-password = 8文字以上で入力します。
setup-done = アカウントの準備ができました。
setup-link-used = このリンクは期限切れか、最初の管理者がすでに存在します。
account-short-password = パスワードは8文字以上にしてください。

## Users

users = ユーザー
users-new = 新規ユーザー
users-role = ロール
users-attributes = 属性
users-attributes-hint = 1行に1つ key=value を入力します。設定からは :user.key として参照できます。
users-password-hint = 変更しない場合は空欄にします。変更すると、このユーザーのセッションは終了します。
users-delete-warning = このユーザーは直ちにログアウトされます。
account-bad-name = 名前とロールをそれぞれ190文字以内で入力してください。
account-bad-attributes = 属性は key=value の形式で入力してください。
account-taken = 同じ名前のユーザーがすでにいます。
account-own = ここでは、自分のアカウントの削除や、ロールとパスワードの変更はできません。
password-title = パスワードを変更
password-current = 現在のパスワード
password-new = 新しいパスワード
password-wrong = 現在のパスワードが正しくありません。
password-done = パスワードを変更し、ほかのセッションを終了しました。
preferences = 言語と時刻
preferences-language = 言語
preferences-zone = タイムゾーン
preferences-automatic = 自動
preferences-zone-hint = 現在、時刻は{ $zone }で表示されます。選択内容はこのブラウザーに保存されます。
preferences-unknown = 「{ $name }」は、選択できる言語やタイムゾーンにありません。

## A schema that has changed

misfits = データベースが変更され、一部の設定が合わなくなりました。
misfit-left-out = この設定は除外されます。
misfit-read-only = 修正されるまで、{ $name }は変更できません。
misfit-role = 修正されるまで、ロール{ $role }は{ $name }を開けません。
misfit-withheld = 修正されるまで、{ $name }は利用できません。
misfit-new-column = 新しい列 { $name } は、保護された列の名前が変わったものである可能性があるため、非表示かつ読み取り専用です。
misfit-new-table = 新しいテーブル { $name } は、保護されたテーブルの名前が変わったものである可能性があるため、表示されません。
misfit-stuck = 画面は変更前のままです。

## Errors

error-title =
    { $status ->
        [401] ログインしていません
        [403] 許可されていません
        [404] 見つかりません
        [409] 何も変更されていません
        [413] サイズが大きすぎます
        [500] 問題が発生しました
        [503] データベースが応答しません
       *[400] このリクエストには応答できません
    }
error-home = ホームへ
error-network = サーバーが応答しませんでした。入力内容は失われていません。接続を確認して、もう一度お試しください。
error-logged-out = ログインしていません。ログインして、もう一度お試しください。
error-forbidden = この操作を行う権限がありません。
error-record-denied = このレコードでは、その操作は許可されていません。
error-not-offered = ここではその操作を利用できません。
error-not-in-place = この列はセル内では編集できません。
error-under-way = すでに送信済みで、処理が終わっていません。再送信する前に一覧を確認してください。
error-proxy-user = プロキシが指定したユーザーのアカウントがありません。
error-template = テンプレートにエラーがあります。{ $cause }
error-cross-origin = 別のサイトからのリクエストのため、拒否されました。
error-not-loopback = ログインなしの設定では、Putlogはlocalhostにのみ応答します。
error-database-denied = データベースは、Putlogのユーザーにその操作を許可していません。
error-back = パラメーターなしでこのページを開く
error-no-page = このページは存在しません。
error-no-record = このレコードは存在しません。削除された可能性があります。
error-no-such-column = 「{ $name }」という列はありません。
error-column-gone = 何も保存されていません。このフォームを開いた後に列「{ $name }」がなくなりました。入力内容をコピーして、フォームを開き直してください。
error-no-such-selector = この一覧に「{ $value }」という{ $name }はありません。
error-method = このアドレスは、その種類のリクエストを受け付けません。
error-media-type = フォームは application/x-www-form-urlencoded または multipart/form-data で送信してください。
error-encoding = リクエストがUTF-8ではありません。
error-cut-off = リクエストが途中で切れました。
error-too-large = リクエストが上限の{ $limit }バイトを超えています。
error-file-too-large = ファイルは合計{ $limit }バイトまでです。
error-too-many-rows = サブフォームは{ $limit }行までです。
error-no-such-command = フォームに「{ $name }」というボタンはありません。
error-one-file = { $name }にはファイルを1つだけ送信してください。
error-not-picture = PNG、JPEG、GIF、WebPの画像ではありません。
error-no-file = このファイルは存在しません。
error-no-store = ファイルの保存先にアクセスできません。原因はサーバーのログに記録されています。
error-not-count = 「{ $name }」は1以上の整数にしてください。
error-over-limit = 「{ $name }」が上限の{ $limit }を超えています。
error-too-deep = 入れ子の深さが上限の{ $limit }を超えています。
error-too-many-terms = 検索できるのは{ $limit }語までです。
error-too-many-filters = 一覧のフィルター条件は{ $limit }個までです。
error-search-too-long = 検索するテキストは{ $limit }文字までです。
error-cannot-sort = この一覧は「{ $name }」で並べ替えできません。
error-cannot-filter = この一覧では「{ $name }」をフィルターに使えません。
error-cannot-group = この一覧は「{ $name }」でグループ化できません。
error-cannot-calculate = この一覧では「{ $name }」を集計できません。
error-broken-view = ビュー「{ $name }」は適用できません。そのビュー自身か、存在しない項目または閲覧できない項目を参照しています。
error-no-such-operator = 「{ $name }」のフィルターに演算子「{ $operator }」は使えません。
error-bad-value = 「{ $name }」の値が正しくありません。{ $problem }
error-unfit-value = このリクエストまたは対象のレコードに含まれる値を、データベースが処理できませんでした。
error-not-one-row = データベースが報告した変更レコード数が1件ではなかったため、Putlogはロールバックしました。トリガーが変更先を変えているか、複数の行が同じキーを持っている可能性があります。
error-overloaded = サーバーが混み合っています。しばらくしてから、もう一度お試しください。
error-timed-out = データベースの処理が上限の{ $limit }秒を超えたため、キャンセルされました。
error-unavailable = データベースが混み合っているか、接続できません。しばらくしてから、もう一度お試しください。
error-no-rollback = このテーブルは変更をロールバックできないため、レコードは1件ずつ変更します。
error-no-such-parameter = パラメーター{ $name }はありません。フィルターは f[column][eq]=value の形式で指定します。
error-no-history = 履歴を書き込めなかったため、何も保存されていません。もう一度試すか、運用担当者に連絡してください。
error-internal = サーバーで問題が発生しました。原因はサーバーのログに記録されています。

## Export

tool-export = エクスポート
export-title = { $count }件をエクスポート
export-download = ダウンロード
export-bom = Excel用にUTF-8の印（BOM）を付ける
export-too-many-rows = レコードは{ $count }件ありますが、1シートに入るのは{ $limit }件までです。一覧を絞り込むか、CSVでエクスポートしてください。
export-cell-too-long = { $row }件目のレコードの{ $column }が、セルの上限の{ $limit }文字を超えています。その列を除外するか、CSVでエクスポートしてください。
transfer-no-xlsx = このビルドのPutlogはExcelブックに対応していません。CSVを使用してください。
transfer-bad-separator = 区切り文字は、カンマ、セミコロン、タブ、縦線のいずれかにしてください。
choice-format = 形式
choice-format-csv = CSV
choice-format-xlsx = Excel
choice-format-json = JSON
choice-associations = 関連レコード
choice-associations-keys = キー
choice-associations-labels = 名前
choice-separator = 区切り文字
choice-separator-found = 自動検出
choice-separator-comma = カンマ
choice-separator-semicolon = セミコロン
choice-separator-tab = タブ
choice-separator-bar = 縦線

## Import

tool-import = インポート
import-title = ファイルをインポート
import-file = ファイル
import-hint = 各列に見出しのあるCSV、TSV、Excel、JSONに対応しています。保存する前に結果を確認できます。
import-upload = アップロードしてプレビュー
import-review-title = { $name }をインポート
import-reading = ファイルの読み込み方法
import-read-text =
    { $encoding }の{ $separator ->
        [semicolon] セミコロン
        [tab] タブ
        [bar] 縦線
       *[comma] カンマ
    }区切りとして読み込みました。見出しは{ $row }行目です。
import-read-json = { $encoding }のJSONとして読み込みました。
import-read-sheet = シート「{ $sheet }」から読み込みました。見出しは{ $row }行目です。
import-sheet = シート
import-encoding = 文字コード
import-heading-row = 見出しの行
import-ignore = （除外）
import-ignored = 次の見出しは除外されます：{ $names }
import-match-by = 既存レコードの照合基準
import-match-by-key = キー
import-preview = プレビューを更新
import-confirm = { $count }行をインポート
import-skip = 拒否された行をスキップして、残りをインポート
import-skipped = 次の{ $count }行をスキップしました：
import-refused = 拒否された行があるため、何もインポートされていません。ファイルを修正するか、それらの行をスキップしてください。
import-done = 完了
import-errors = すべてのエラーをダウンロード
import-examples = 保存される内容（先頭の数行）
import-new = 新規
import-row = 行
import-column = 列
import-value = 値
import-cause = 原因
outcome-created = 作成予定
outcome-changed = 変更予定
outcome-unchanged = 変更なし
outcome-rejected = 拒否
flash-imported = インポートしました：作成{ $created }件、変更{ $changed }件、変更なし{ $unchanged }件。
doubt-date-order = { $column }の{ $example }は、日と月のどちらが先か判別できません。
doubt-decimal-mark = { $column }の{ $example }は、小数点か桁区切りか判別できません。
doubt-first-year = { $column }の{ $example }は、何世紀か判別できません。
doubt-sheet = シート「{ $column }」と「{ $example }」のどちらも該当しますが、一度にインポートできるのは1つだけです。
choice-date-order = 日付
choice-date-order-day-first = 日が先（31/12）
choice-date-order-month-first = 月が先（12/31）
choice-decimal-mark = 数値
choice-decimal-mark-point = 小数点がピリオド（1,234.5）
choice-decimal-mark-comma = 小数点がカンマ（1.234,5）
choice-first-year = 2桁の年
choice-first-year-1900 = 1900～1999年
choice-first-year-1950 = 1950～2049年
choice-first-year-2000 = 2000～2099年
import-no-file = ファイルを選択してください。アップロードから1日以上たったファイルは、再度アップロードが必要です。
import-too-large = ファイルが上限の{ $limit }バイトを超えています（limits.import_bytes）。
import-unpacks-too-large = ブックの展開後のサイズが上限の{ $limit }バイトを超えています（limits.import_bytes）。
import-too-wide = ファイルの列数が{ $limit }を超えています。
import-empty = ファイルに行がありません。
import-unreadable = ファイルを読み込めません：{ $cause }
import-old-excel = 古い形式か、パスワードで保護されたExcelファイルです。パスワードなしの .xlsx かCSVで保存してください。
import-no-sheet = ブックにそのシートはありません。あるシート：{ $sheets }
import-not-a-workbook = シートが指定されましたが、このファイルはブックではありません。
import-no-encoding = { $name }は文字コードの名前ではありません。utf-8 や windows-1252 などを指定してください。
import-bad-bytes = { $line }行目は有効な{ $encoding }ではありません。修正するか、ファイルの文字コードを指定してください。
import-open-quote = { $row }行目で始まる引用符が閉じられていません。
import-no-match = ファイルの見出しがどの列とも一致しません。
import-no-heading = ファイルに見出し「{ $name }」がありません。
import-twice = 列「{ $column }」に2つの見出しが割り当てられています。
import-cannot-match-by = { $name }では行を照合できません。ファイルに含まれる一意の列を指定してください。
import-extra-cells = この行には見出しより多くのセルがあります。
import-broken-cell = セルの数式にエラーがあるか、まだ計算結果がありません。修正するか、表計算ソフトでファイルを開いて保存してください。
import-repeats = { $row }行目と重複しています。
import-sequence-stuck = ファイルに、シーケンス{ $sequence }が再び割り当てるキーが含まれていますが、Putlogのデータベースユーザーはシーケンスを進められません。{ $sequence }のSELECTとUPDATEを許可するか、列{ $column }を除いてください。
import-matches-several = この行は複数のレコードに一致します。
import-label-fits-several = { $count }件のレコードに一致します。代わりにキーを指定してください。
import-unmatched = 見出し「{ $name }」はどの列とも一致しません。--map "{ $name }=COLUMN" または --ignore "{ $name }" を指定してください。
import-flag =
    { $option ->
        [date_order] --date-order day-first または --date-order month-first を指定してください。
        [sheet] --sheet でシート名を指定してください。
        [decimal_mark] --decimal-mark point または --decimal-mark comma を指定してください。
       *[first_year] --first-year を指定してください（例：1950～2049年なら --first-year 1950）。
    }

## The API

api-no-credentials = トークンを "Authorization: Bearer …" で送信するか、名前とパスワードをHTTP Basicで送信してください。
api-wrong-credentials = トークンまたはパスワードが正しくないか、失効しています。
api-invalid = 一部の値が拒否されました。何も保存されていません。
api-stale = レコードが If-Match または If-None-Match の条件を満たしていません。もう一度読み込んでください。何も保存されていません。
api-not-acceptable = 使用できる形式は{ $names }です。
api-bad-cursor = このカーソルは、この一覧と並び順のものではありません。
api-no-groups = APIはレコードの一覧を返しますが、グループ化はできません。
api-media-type = 本文は application/json で送信してください。
api-not-json = 本文は1つのJSONオブジェクトにしてください：{ $cause }

## History

history = 履歴
history-title = { $label }の履歴
history-set = 1件の変更
history-none = Putlogによる変更の記録はありません。
history-older = 以前の変更
history-more = ほかのレコード
history-size = { $count }行

history-withheld = 変更あり
history-former-column = { $label }（以前の列）
history-unnamed-column = 以前の列
history-former-columns = その後、列の名前が変更されたか、列が削除されました。元に戻しても、その値は復元されません。
history-null = 空
history-bytes = { $count }バイト
history-undone = 元に戻しました
history-unconfirmed = 未確認
history-unconfirmed-hint = 保存中にPutlogが停止したため、保存されたかどうかは不明です。
activity = アクティビティ
activity-user = ユーザー
activity-scaffold = テーブル
activity-from = 開始日
activity-to = 終了日
activity-all = すべて
activity-deleted = 削除されたレコードのみ
way-form = フォームで
way-cell = セルで
way-bulk = 一括変更で
way-action = アクションで
way-import = インポートで
way-api = API経由で
way-undo = 元に戻す操作で
kind-created = 作成
kind-updated = 変更
kind-deleted = 削除
kind-ran = SQL実行
obstacle-sql = 独自のSQLを実行したため、元に戻せません。
obstacle-too-large = 影響した行が多すぎて記録できなかったため、元に戻せません。
obstacle-partial = 一部が記録されていないため、元に戻せません。
keeping-all = この操作は元に戻せます。
keeping-most = この操作は元に戻せますが、パスワードなど履歴に残らない値は復元されません。
keeping-but-triggers = この操作は元に戻せますが、トリガーが他の行や復元時のこのレコードを変更する可能性があります。その変更は元に戻せません。
keeping-readable = データベースは、Putlogから見えない行も削除または変更する可能性があります。それらは元に戻せません。
keeping-for-admin = この操作はご自身では元に戻せません。元に戻せるのは管理者だけです。
keeping-unless = 一緒に削除される行が{ $limit }行を超えるレコードがなければ、この操作は元に戻せます。パスワードは復元されません。
keeping-too-large = 一緒に削除されるデータが多すぎて記録できません。この操作は元に戻せません。
keeping-nothing = この操作は元に戻せません。
undo = 元に戻す
undo-all = 対象の全レコードを元に戻す
undo-repeated = すでに元に戻されています。
undo-refused = 何も元に戻されていません。{ $reasons }
undo-key-taken = そのキーは別のレコードで使われています。
undo-conflict = その後に変更されています。
undo-gone = その後にレコードが削除されたか、変更する権限がなくなりました。
undo-schema-changed = その後にテーブルまたは列が変更されています。
undo-forbidden = 変更する権限のない内容が含まれるため、元に戻せません。
flash-undone = 元に戻しました。
flash-undone-but = 元に戻しました。ただし、履歴に残らない次の項目は除きます：{ $names }
flash-former-columns = 次の列はすでに存在しないため、値を復元できませんでした：{ $names }
