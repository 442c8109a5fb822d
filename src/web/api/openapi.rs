//! Describes what the caller may do, in OpenAPI 3.1.

use axum::http::header;
use axum::response::IntoResponse;
use serde_json::{Map, Value as Json, json};

use super::format::JSON;
use super::record::naming_columns;
use super::{ROOT, anonymous, schema, verbs};
use crate::User;
use crate::access::Access;
use crate::config::{Action, Permission};
use crate::scaffold::{ColumnSource, Scaffold};
use crate::value::segment;
use crate::view::Locale;
use crate::web::failure::{HttpError, HttpResult};
use crate::web::visit::RequestContext;

struct Description<'a> {
    visit: &'a RequestContext,
    paths: Map<String, Json>,
    schemas: Map<String, Json>,
}

pub async fn describe(visit: &RequestContext) -> HttpResult {
    let public = anonymous(visit).await?;
    if visit.access.is_none() && public.scaffolds().next().is_none() {
        return Err(HttpError::logged_out());
    }
    if !visit.parts.method.is_safe() {
        return Ok(
            ([(header::ALLOW, "GET, HEAD")], HttpError::method_not_allowed()).into_response()
        );
    }
    let mut description = Description { visit, paths: Map::new(), schemas: Map::new() };
    // What the caller's own role gives takes the place of what is public.
    for access in [Some(&public), visit.access.as_ref()].into_iter().flatten() {
        for scaffold in access.scaffolds().filter(|scaffold| scaffold.offers(Action::Api)) {
            description.add(access, scaffold);
        }
    }
    Ok(([(header::CONTENT_TYPE, JSON)], description.finish().to_string()).into_response())
}

impl Description<'_> {
    fn add(&mut self, access: &Access, scaffold: &Scaffold) {
        let path = format!("/{}", segment::encode(&scaffold.name));
        self.schemas.insert(schema_name(scaffold), schema::record(scaffold));
        let mut list =
            json!({ "get": self.list(scaffold, &format!("list_{}", schema_name(scaffold))) });
        add_writes(&mut list, access, scaffold, false);
        self.paths.insert(path.clone(), list);
        if naming_columns(scaffold).is_empty() {
            return;
        }
        let read =
            self.read(scaffold, &format!("get_{}", schema_name(scaffold)), &reference(scaffold));
        let mut member = json!({ "parameters": [key_parameter(scaffold)], "get": read });
        add_writes(&mut member, access, scaffold, true);
        self.paths.insert(format!("{path}/{{key}}"), member);
        for column in scaffold.columns.iter().filter(|column| !column.hidden) {
            let ColumnSource::Collection(at) = column.source else { continue };
            let (association, name) = (&scaffold.associations[at], segment::encode(&column.name));
            let target = &access.catalog[association.target];
            if access.may_follow(association) && target.offers(Action::Api) {
                let list = self.list(target, &format!("list_{}.{name}", schema_name(scaffold)));
                let nested = json!({ "parameters": [key_parameter(scaffold)], "get": list });
                self.paths.insert(format!("{path}/{{key}}/nested/{name}"), nested);
            }
        }
    }

    fn list(&self, scaffold: &Scaffold, id: &str) -> Json {
        let page = json!({
            "type": "object",
            "required": ["records"],
            "properties": {
                "records": { "type": "array", "items": reference(scaffold) },
                "total": { "type": "integer", "description": "Only where no cursor was given." },
                "next": { "type": ["string", "null"], "description": "The URL of the next page." },
                "next_cursor": { "type": ["string", "null"] },
            },
        });
        let mut operation = self.read(scaffold, id, &page);
        let text = || json!({ "type": "string" });
        let filters = json!({
            "type": "object",
            "additionalProperties": { "type": "object", "additionalProperties": text() },
        });
        let parameters = [
            ("q", "A search.", text()),
            ("sort", "Columns with commas between, each with a - to descend.", text()),
            ("columns", "The columns to send, with commas between.", text()),
            ("scope", "Named scopes, with commas between.", text()),
            ("view", "A named view.", text()),
            ("cursor", "The next_cursor of the page before.", text()),
            ("page", "The page, from 1.", json!({ "type": "integer", "minimum": 1 })),
            (
                "per_page",
                "Records on a page.",
                json!({
                    "type": "integer",
                    "minimum": 1,
                    "maximum": self.visit.app.limits().per_page,
                }),
            ),
            ("f", "Filters, as f[column][operator]=value.", filters),
        ];
        operation["parameters"] = Json::from_iter(parameters.map(|(name, description, schema)| {
            let style = if name == "f" { "deepObject" } else { "form" };
            json!({
                "name": name,
                "in": "query",
                "description": description,
                "schema": schema,
                "style": style,
                "explode": true,
            })
        }));
        operation
    }

    fn read(&self, scaffold: &Scaffold, id: &str, schema: &Json) -> Json {
        let formats = self.visit.app.formats.names();
        let content = formats.map(|name| {
            (name.into(), if name == JSON { json!({ "schema": schema }) } else { json!({}) })
        });
        let mut operation = operation(
            scaffold,
            id,
            "200",
            json!({ "description": "OK", "content": Map::from_iter(content) }),
        );
        operation["responses"]["304"] =
            json!({ "description": "It still has the ETag in If-None-Match." });
        if self.visit.app.site.catalog(User::ANONYMOUS)[scaffold.id]
            .permissions
            .contains(&Permission::Read)
        {
            operation["security"] = json!([{}, { "token": [] }, { "password": [] }]);
        }
        operation
    }

    fn finish(self) -> Json {
        let (app, text) = (&self.visit.app, json!({ "type": "string" }));
        let errors = json!({ "type": "object", "additionalProperties": text });
        let problem = json!({ "type": "object", "properties": {
            "type": text, "title": text, "status": { "type": "integer" }, "detail": text, "errors": errors,
        } });
        json!({
            "openapi": "3.1.0",
            "info": {
                "title": app.site.settings().title.clone().unwrap_or_else(|| Locale::english().word("product")),
                "version": "1",
            },
            "servers": [{ "url": format!("{}{ROOT}", self.visit.base) }],
            "security": [{ "token": [] }, { "password": [] }],
            "paths": self.paths,
            "components": {
                "schemas": self.schemas,
                "responses": {
                    "problem": {
                        "description": "An error.",
                        "content": { "application/problem+json": { "schema": problem } },
                    },
                },
                "securitySchemes": {
                    "token": { "type": "http", "scheme": "bearer" },
                    "password": { "type": "http", "scheme": "basic" },
                },
            },
        })
    }
}

fn add_writes(item: &mut Json, access: &Access, scaffold: &Scaffold, is_member: bool) {
    for (method, _) in verbs::writes(access, scaffold, is_member) {
        let (verb, link) = (
            method.to_ascii_lowercase(),
            verbs::replaced(scaffold, method).and_then(|name| scaffold.link(name)),
        );
        let saved = json!({
            "description": "The record as it is now.",
            "content": { JSON: { "schema": reference(scaffold) } },
        });
        let (status, response) = match (method, link) {
            ("DELETE", _) | ("POST", Some(_)) => ("204", json!({ "description": "Done." })),
            ("POST", None) => ("201", saved),
            _ => ("200", saved),
        };
        let mut operation =
            operation(scaffold, &format!("{verb}_{}", schema_name(scaffold)), status, response);
        let body = match link {
            Some(link) => link.form.as_ref().map(|form| schema::input(form, true, !is_member)),
            None => {
                (method != "DELETE").then(|| schema::input(scaffold, !is_member, method != "PATCH"))
            }
        };
        if let Some(schema) = body {
            operation["requestBody"] =
                json!({ "required": true, "content": { JSON: { "schema": schema } } });
        }
        item[verb] = operation;
    }
}

fn operation(scaffold: &Scaffold, id: &str, status: &str, response: Json) -> Json {
    let responses =
        json!({ status: response, "default": { "$ref": "#/components/responses/problem" } });
    json!({ "operationId": id, "tags": [scaffold.label], "responses": responses })
}

fn key_parameter(scaffold: &Scaffold) -> Json {
    let names = Vec::from_iter(
        naming_columns(scaffold).iter().map(|&at| scaffold.columns[at].name.as_str()),
    );
    let description = format!(
        "The record's {}. Each byte outside A-Z a-z 0-9 _ - is written ~XX.",
        names.join(",")
    );
    json!({
        "name": "key",
        "in": "path",
        "required": true,
        "description": description,
        "schema": { "type": "string" },
        "example": vec!["1"; names.len()].join(","),
    })
}

/// A component's name cannot have a `~`.
fn schema_name(scaffold: &Scaffold) -> String {
    segment::encode(&scaffold.name).replace('~', ".")
}

fn reference(scaffold: &Scaffold) -> Json {
    json!({ "$ref": format!("#/components/schemas/{}", schema_name(scaffold)) })
}
