//! Resolves which columns each action has, and the list's order and size.

use super::Resolver;
use crate::config::{Action, ColumnSet, unknown};
use crate::db::ValueSource;
use crate::scaffold::{ColumnSource, ListConfig, SearchPath, Sort};
use crate::value::segment;

const DEFAULT_PER_PAGE: u64 = 25;

impl Resolver<'_> {
    pub(super) fn column_sets(&mut self) {
        let (settings, values) = (self.settings, self.in_reading_order());
        let mut all = [values.clone(), self.collections()].concat();
        all.retain(|&column| !self.is_unasked_search_vector(column));
        let columns = self.set("list", &settings.list.column_set(), all.clone());
        self.scaffold.list = self.list(columns);
        let nested = self.association_columns_named(
            &["show", "nested"],
            settings.show.nested.as_deref().unwrap_or_default(),
        );
        let shown = all.into_iter().filter(|at| !nested.contains(at)).collect();
        self.scaffold.show = self.set("show", &settings.show.column_set(), shown);
        self.scaffold.show_nested = nested;
        self.scaffold.list.allowed = self.allowed_columns();

        let stamps = [self.scaffold.created_at, self.scaffold.updated_at];
        let fields = values
            .into_iter()
            .filter(|&at| self.scaffold.columns[at].editable && !stamps.contains(&Some(at)));
        let has_control = |&at: &usize| {
            let column = &self.scaffold.columns[at];
            matches!(column.source, ColumnSource::Collection(_))
                && settings.columns.get(&column.name).is_some_and(|own| own.form_ui.is_some())
        };
        let collections = (0..self.scaffold.columns.len()).filter(has_control);
        let form = self.set("form", &settings.form, fields.chain(collections).collect());
        self.scaffold.create = self.set("create", &settings.create, form.clone());
        self.scaffold.update = self.set("update", &settings.update, form);
        self.unlist_search_vectors();
        self.search();
    }

    fn is_unasked_search_vector(&self, position: usize) -> bool {
        let column = self.plan.table.columns.get(position);
        column.is_some_and(|column| {
            column.is_search_vector() && !self.settings.columns.contains_key(&column.name)
        })
    }

    /// A form does not draw a search vector, unless it is asked to or nothing else would fill it.
    fn unlist_search_vectors(&mut self) {
        let forms = [&self.settings.form, &self.settings.create, &self.settings.update];
        for (position, column) in self.plan.table.columns.iter().enumerate() {
            let is_named = |form: &&ColumnSet| {
                form.columns.iter().flatten().chain(&form.add).any(|name| *name == column.name)
            };
            let needs_no_field =
                column.nullable || column.fills_itself() || column.is_filled_by_trigger;
            self.scaffold.columns[position].field.is_unlisted = self
                .is_unasked_search_vector(position)
                && needs_no_field
                && !forms.iter().any(is_named);
        }
    }

    /// The table's order, with a composite foreign key in the place of its parts, then virtual columns.
    fn in_reading_order(&self) -> Vec<usize> {
        let (columns, table) = (&self.scaffold.columns, &self.plan.table);
        let is_part = |at| columns.iter().any(|c| c.parent().is_some() && c.stored.contains(&at));
        let is_shown = |&at: &usize| match columns[at].source {
            ColumnSource::Stored => {
                (!is_part(at) || columns[at].is_shared_part)
                    && table.columns[at].fill != ValueSource::RowId
            }
            ColumnSource::Collection(_) => false,
            _ => true,
        };
        let mut shown: Vec<_> = (0..columns.len()).filter(is_shown).collect();
        shown.sort_by_key(|&at| {
            columns[at].parent().and(columns[at].stored.iter().max().copied()).unwrap_or(at)
        });
        shown
    }

    /// A join table's own rows are left out, as the records that they lead to say it better.
    fn collections(&self) -> Vec<usize> {
        let (columns, associations) = (&self.scaffold.columns, &self.scaffold.associations);
        let is_join = |target| {
            associations
                .iter()
                .flat_map(|other| &other.via)
                .any(|hop| hop.is_join && hop.scaffold == target)
        };
        let is_listed = |&at: &usize| match columns[at].source {
            ColumnSource::Collection(association) => !is_join(associations[association].target),
            _ => false,
        };
        (0..columns.len()).filter(is_listed).collect()
    }

    fn set(&mut self, action: &str, settings: &ColumnSet, inferred: Vec<usize>) -> Vec<usize> {
        refined(settings, inferred, |key, name| self.column(&[action, key, name], name))
    }

    fn list(&mut self, columns: Vec<usize>) -> ListConfig {
        let (settings, limit) = (&self.settings.list, self.blueprint.settings.limits.per_page);
        let per_page = settings.per_page.unwrap_or(DEFAULT_PER_PAGE.min(limit));
        if !(1..=limit).contains(&per_page) {
            self.mistake(
                &["list", "per_page"],
                format!("`per_page` must be from 1 to `limits.per_page`, which is {limit}"),
            );
        }
        ListConfig {
            columns,
            allowed: Vec::new(),
            remembers: settings.remember.unwrap_or_default(),
            view_selector: settings.view_selector.unwrap_or_default(),
            sort: self.sort(&["list", "sort"], settings.sort.as_deref().unwrap_or_default()),
            sort_is_own: false,
            per_page,
            counts: settings.count != Some(false),
            scrolls: settings.scroll == Some(true),
            tabs: self.tabs(),
            default_query: settings.default_query.clone(),
            empty_message: settings.empty_message.clone(),
            matching: self.settings.search.matching.unwrap_or_default(),
            searches_live: self.settings.search.live != Some(false),
            hides_search: self.settings.search.always_shown == Some(false),
        }
    }

    fn allowed_columns(&mut self) -> Vec<usize> {
        let mut further = match &self.settings.list.allowed_columns {
            Some(names) => self.columns_named(&["list", "allowed_columns"], names),
            None if self.scaffold.offers(Action::Show) => {
                let show = &self.settings.show;
                let is_only_left_out = |&column: &usize| {
                    self.is_unasked_search_vector(column)
                        && show.columns.is_none()
                        && !show.exclude.contains(&self.scaffold.columns[column].name)
                };
                let vectors = (0..self.scaffold.columns.len()).filter(is_only_left_out);
                self.scaffold.show.iter().copied().chain(vectors).collect()
            }
            None => Vec::new(),
        };
        further.retain(|at| !self.scaffold.list.columns.contains(at));
        [self.scaffold.list.columns.clone(), further].concat()
    }

    fn sort(&mut self, path: &[&str], text: &str) -> Vec<Sort> {
        let sorts = Sort::parts(text).filter_map(|(name, direction)| {
            let column = self.column(path, &segment::decode_name(name).unwrap_or(name.into()))?;
            if !self.scaffold.is_sortable(&self.scaffold.columns[column]) {
                self.mistake(path, format!("the database cannot sort by `{name}`"));
            }
            Some(Sort { column, direction })
        });
        sorts.collect()
    }

    fn tabs(&mut self) -> Vec<usize> {
        let Some(names) = &self.settings.list.tabs else {
            return (0..self.scaffold.scopes.len())
                .filter(|&at| !self.scaffold.scopes[at].hidden)
                .collect();
        };
        let declared = &self.settings.scopes;
        for name in names.iter().filter(|name| !declared.contains_key(*name)) {
            self.mistake(
                &["list", "tabs", name],
                unknown("scope", name, declared.keys().map(String::as_str)),
            );
        }
        names
            .iter()
            .filter_map(|name| {
                self.scaffold.scopes.iter().position(|scope| scope.name == *name && !scope.hidden)
            })
            .collect()
    }

    fn search(&mut self) {
        let is_wordy = |&at: &usize| {
            let column = &self.scaffold.columns[at];
            column.ty.is_wordy() && !column.secret && column.is_stored()
        };
        let inferred = (0..self.plan.table.columns.len()).filter(is_wordy);
        let inferred = inferred.map(|column| SearchPath { through: Vec::new(), column }).collect();
        let settings = self.settings;
        let paths = refined(&settings.search.column_set(), inferred, |key, name| {
            self.searched(&["search", key, name], name)
        });
        if self.scaffold.offers(Action::Search) {
            self.scaffold.search = paths;
        }
    }

    fn searched(&mut self, path: &[&str], name: &str) -> Option<SearchPath> {
        if self.scaffold.find_column(name).is_none() && name.contains('.') {
            let found = self.through_associations(name);
            return self.noted(path, found);
        }
        let at = self.column(path, name)?;
        let column = &self.scaffold.columns[at];
        let is_searchable = !column.secret
            && !column.ty.kind.is_binary()
            && !matches!(column.source, ColumnSource::Script(_) | ColumnSource::Closure);
        if !is_searchable && path[1] != "exclude" {
            self.mistake(path, format!("the database cannot search `{name}`"));
        }
        Some(SearchPath { through: Vec::new(), column: at })
    }

    /// Reads `album_id.artist_id.name`.
    fn through_associations(&self, mut rest: &str) -> Result<SearchPath, String> {
        let (mut plan, mut through) = (self.plan, Vec::new());
        loop {
            let columns = || plan.table.columns.iter().map(|column| column.name.as_str());
            if let Some(column) = columns().position(|name| name == rest) {
                return Ok(SearchPath { through, column });
            }
            let names = || plan.associations.iter().map(|association| association.name.as_str());
            let step = names()
                .enumerate()
                .find_map(|(at, name)| Some((at, rest.strip_prefix(name)?.strip_prefix('.')?)));
            let Some((at, after)) = step else {
                return Err(match rest.split_once('.') {
                    Some((name, _)) => unknown("association", name, names()),
                    None => unknown("column", rest, columns()),
                });
            };
            through.push(at);
            if through.len() > self.blueprint.settings.limits.depth {
                return Err("this path is longer than `limits.depth` allows".into());
            }
            (plan, rest) = (&self.blueprint.plans[plan.associations[at].target.0], after);
        }
    }
}

/// Replaces, then adds, then excludes. `find` gets the key that names each column.
fn refined<T: PartialEq>(
    settings: &ColumnSet,
    inferred: Vec<T>,
    mut find: impl FnMut(&str, &str) -> Option<T>,
) -> Vec<T> {
    let mut all =
        |key, names: &[String]| names.iter().filter_map(|name| find(key, name)).collect::<Vec<_>>();
    let start = settings.columns.as_ref().map_or(inferred, |names| all("columns", names));
    let (added, excluded) = (all("add", &settings.add), all("exclude", &settings.exclude));
    let mut set = Vec::new();
    for column in start.into_iter().chain(added) {
        if !excluded.contains(&column) && !set.contains(&column) {
            set.push(column);
        }
    }
    set
}
