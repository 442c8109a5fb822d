//! Builds an OpenAPI 3.1 document that describes what the caller may do.

use axum::http::header;
use axum::response::IntoResponse;
use serde_json::{Map, Value as Json, json};

use super::context::{ApiTarget, anonymous_access};
use super::format::JSON;
use super::methods::{self, WriteMethod};
use super::record::identifying_columns;
use super::schema::{self, InputForm, OmittedFields};
use crate::User;
use crate::access::Access;
use crate::config::{Action, Permission};
use crate::scaffold::{ColumnSource, Scaffold};
use crate::value::segment;
use crate::view::Locale;
use crate::web::http_error::{HttpError, HttpResult};
use crate::web::request_context::{API_PATH, RequestContext};

/// Collects the paths and JSON Schemas of the OpenAPI document.
struct OpenApiBuilder<'a> {
    request: &'a RequestContext,
    paths: Map<String, Json>,
    schemas: Map<String, Json>,
}

/// Serves `openapi.json`. It needs a login unless some scaffold is public.
pub async fn serve(request: &RequestContext) -> HttpResult {
    let public = anonymous_access(request).await?;
    if request.access.is_none() && public.readable_scaffolds().next().is_none() {
        return Err(HttpError::logged_out());
    }
    if !request.parts.method.is_safe() {
        return Ok(
            ([(header::ALLOW, "GET, HEAD")], HttpError::method_not_allowed()).into_response()
        );
    }
    let mut builder = OpenApiBuilder { request, paths: Map::new(), schemas: Map::new() };
    // The caller's own access comes second, so its entries replace the public ones.
    for access in [Some(&public), request.access.as_ref()].into_iter().flatten() {
        for scaffold in
            access.readable_scaffolds().filter(|scaffold| scaffold.offers_action(Action::Api))
        {
            builder.add_scaffold(access, scaffold);
        }
    }
    Ok(([(header::CONTENT_TYPE, JSON)], builder.finish().to_string()).into_response())
}

impl OpenApiBuilder<'_> {
    /// Adds a scaffold's schema, and the paths of its list, its records and their nested lists.
    fn add_scaffold(&mut self, access: &Access, scaffold: &Scaffold) {
        let path = format!("/{}", segment::encode(&scaffold.name));
        self.schemas.insert(schema_name(scaffold), schema::record_schema(scaffold));
        let list = self.list_operation(scaffold, &format!("list_{}", schema_name(scaffold)));
        let mut list_item = json!({ "get": list });
        add_write_operations(&mut list_item, access, scaffold, ApiTarget::List);
        self.paths.insert(path.clone(), list_item);
        if identifying_columns(scaffold).is_empty() {
            return;
        }
        let read = self.get_operation(
            scaffold,
            &format!("get_{}", schema_name(scaffold)),
            &schema_ref(scaffold),
        );
        let mut record_item = json!({ "parameters": [key_parameter(scaffold)], "get": read });
        add_write_operations(&mut record_item, access, scaffold, ApiTarget::Record);
        self.paths.insert(format!("{path}/{{key}}"), record_item);
        for column in scaffold.columns.iter().filter(|column| !column.hidden) {
            let ColumnSource::Collection(association_id) = column.source else { continue };
            let association = &scaffold.associations[association_id];
            let name = segment::encode(&column.name);
            let target = &access.catalog[association.target];
            if access.may_follow(association) && target.offers_action(Action::Api) {
                let list =
                    self.list_operation(target, &format!("list_{}.{name}", schema_name(scaffold)));
                let nested = json!({ "parameters": [key_parameter(scaffold)], "get": list });
                self.paths.insert(format!("{path}/{{key}}/nested/{name}"), nested);
            }
        }
    }

    /// Describes the GET of a list, with its query parameters.
    fn list_operation(&self, scaffold: &Scaffold, operation_id: &str) -> Json {
        let page = json!({
            "type": "object",
            "required": ["records"],
            "properties": {
                "records": { "type": "array", "items": schema_ref(scaffold) },
                "total": { "type": "integer", "description": "Only where no cursor was given." },
                "next": { "type": ["string", "null"], "description": "The URL of the next page." },
                "next_cursor": { "type": ["string", "null"] },
            },
        });
        let mut operation = self.get_operation(scaffold, operation_id, &page);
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
                    "maximum": self.request.app.limits().per_page,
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

    /// Describes a GET whose JSON response has this `schema`.
    fn get_operation(&self, scaffold: &Scaffold, operation_id: &str, schema: &Json) -> Json {
        let formats = self.request.app.api_formats.media_types();
        let content = formats.map(|name| {
            (name.into(), if name == JSON { json!({ "schema": schema }) } else { json!({}) })
        });
        let mut operation = base_operation(
            scaffold,
            operation_id,
            "200",
            json!({ "description": "OK", "content": Map::from_iter(content) }),
        );
        operation["responses"]["304"] =
            json!({ "description": "It still has the ETag in If-None-Match." });
        if self.request.app.site.catalog(User::ANONYMOUS)[scaffold.id]
            .permissions
            .contains(&Permission::Read)
        {
            // The empty requirement means that no login is needed.
            operation["security"] = json!([{}, { "token": [] }, { "password": [] }]);
        }
        operation
    }

    /// Returns the whole document.
    fn finish(self) -> Json {
        let app = &self.request.app;
        let text = json!({ "type": "string" });
        let errors = json!({ "type": "object", "additionalProperties": text });
        let problem = json!({
            "type": "object",
            "properties": {
                "type": text,
                "title": text,
                "status": { "type": "integer" },
                "detail": text,
                "errors": errors,
            },
        });
        let title = app.site.settings().title.clone();
        json!({
            "openapi": "3.1.0",
            "info": {
                "title": title.unwrap_or_else(|| Locale::english().word("product")),
                "version": "1",
            },
            "servers": [{ "url": format!("{}{API_PATH}", self.request.base_path) }],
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

/// Adds the write methods that the caller may use to a list's or a record's path item.
fn add_write_operations(
    path_item: &mut Json,
    access: &Access,
    scaffold: &Scaffold,
    target: ApiTarget,
) {
    for WriteMethod { name: method, .. } in methods::permitted_writes(access, scaffold, target) {
        let verb = method.to_ascii_lowercase();
        let link = methods::link_replacing(scaffold, method)
            .and_then(|name| scaffold.find_action_link(name));
        let saved = json!({
            "description": "The record as it is now.",
            "content": { JSON: { "schema": schema_ref(scaffold) } },
        });
        let (status, response) = match (method, link) {
            ("DELETE", _) | ("POST", Some(_)) => ("204", json!({ "description": "Done." })),
            ("POST", None) => ("201", saved),
            _ => ("200", saved),
        };
        let mut operation = base_operation(
            scaffold,
            &format!("{verb}_{}", schema_name(scaffold)),
            status,
            response,
        );
        let body = match (link, method) {
            // A link's fields are in its create form. On a record, they start with its values.
            (Some(link), _) => link.form.as_ref().map(|form| {
                let omitted = match target {
                    ApiTarget::List => OmittedFields::GetDefaults,
                    ApiTarget::Record => OmittedFields::KeepValues,
                };
                schema::input_schema(form, InputForm::Create, omitted)
            }),
            (None, "POST") => {
                Some(schema::input_schema(scaffold, InputForm::Create, OmittedFields::GetDefaults))
            }
            (None, "PUT") => {
                Some(schema::input_schema(scaffold, InputForm::Update, OmittedFields::GetDefaults))
            }
            (None, "PATCH") => {
                Some(schema::input_schema(scaffold, InputForm::Update, OmittedFields::KeepValues))
            }
            (None, _) => None,
        };
        if let Some(schema) = body {
            operation["requestBody"] =
                json!({ "required": true, "content": { JSON: { "schema": schema } } });
        }
        path_item[verb] = operation;
    }
}

/// Describes an operation with one successful response. Any other status is an error, as
/// `application/problem+json`.
fn base_operation(scaffold: &Scaffold, operation_id: &str, status: &str, response: Json) -> Json {
    let responses =
        json!({ status: response, "default": { "$ref": "#/components/responses/problem" } });
    json!({ "operationId": operation_id, "tags": [scaffold.label], "responses": responses })
}

fn key_parameter(scaffold: &Scaffold) -> Json {
    let names = Vec::from_iter(
        identifying_columns(scaffold)
            .iter()
            .map(|&column_id| scaffold.columns[column_id].name.as_str()),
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

/// Returns a scaffold's name among the document's schemas, where `~` is not allowed.
fn schema_name(scaffold: &Scaffold) -> String {
    segment::encode(&scaffold.name).replace('~', ".")
}

fn schema_ref(scaffold: &Scaffold) -> Json {
    json!({ "$ref": format!("#/components/schemas/{}", schema_name(scaffold)) })
}
