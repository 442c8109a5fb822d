//! A property test: a random tree of conditions selects the same rows on every engine as a simple
//! in-memory model does.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::app_with;
use crate::support::Engine;

const WORDS: [&str; 11] = ["", " ", "a", "A", "a ", "á", "Á", "ab", "b_a", "50%", "x\\y"];
const NUMBERS: [&str; 6] = ["-3.50", "0.00", "0.10", "2.00", "9.99", "10.00"];
const DAYS: [&str; 4] = ["2023-12-31", "2024-01-01", "2024-02-29", "2024-03-01"];
const TIMES: [&str; 2] = [" 00:00:00", " 23:59:59"];

/// A row of the table `node`. Its id is its index plus one.
#[derive(Clone, Debug)]
struct Node {
    word: Option<&'static str>,
    number: Option<&'static str>,
    /// A day and a time of day.
    moment: Option<(&'static str, &'static str)>,
    /// The index of the parent node.
    parent: Option<usize>,
}

/// A tree of filter conditions.
#[derive(Clone, Debug)]
enum Filter {
    /// `all` or `any`, and the filters that it joins.
    Group(&'static str, Vec<Filter>),
    Condition {
        /// The associations to follow before reading `column`.
        through: Vec<&'static str>,
        column: &'static str,
        operator: &'static str,
        values: [&'static str; 2],
    },
}

fn random_nodes() -> impl Strategy<Value = Vec<Node>> {
    use proptest::option::weighted;
    let node = (
        weighted(0.8, select(&WORDS[..])),
        weighted(0.8, select(&NUMBERS[..])),
        weighted(0.8, (select(&DAYS[..]), select(&TIMES[..]))),
        weighted(0.8, 0..40_usize),
    );
    prop::collection::vec(node, 40).prop_map(|rows| {
        let rows = rows.into_iter().enumerate();
        rows.map(|(index, (word, number, moment, parent))| Node {
            word,
            number,
            moment,
            parent: parent.filter(|_| index > 0).map(|any| any % index),
        })
        .collect()
    })
}

fn random_filters() -> impl Strategy<Value = Filter> {
    let test = |column: &'static str, operators: &'static str, values: &'static [&'static str]| {
        let through = prop::collection::vec(select(&["parent_id", "node"][..]), 0..3);
        (through, select(Vec::from_iter(operators.split(' '))), select(values), select(values))
            .prop_map(move |(through, operator, first, second)| Filter::Condition {
                through,
                column,
                operator,
                values: [first, second],
            })
    };
    let leaf = prop_oneof![
        3 => test("word", "eq not_eq in not_in contains not_contains starts not_starts ends not_ends null empty not_empty", &WORDS),
        2 => test("number", "eq not_eq in gt gte lt lte between null not_null", &NUMBERS),
        2 => test("moment", "on not_eq before after gte lte between empty", &DAYS),
        1 => test("node", "has_any has_none eq not_eq in", &["2", "5", "9", "30"]),
        1 => test("parent_id", "eq not_eq not_in empty", &["1", "2", "3"]),
    ];
    leaf.prop_recursive(3, 12, 3, |inner| {
        (select(&["all", "any"][..]), prop::collection::vec(inner, 1..4))
            .prop_map(|(join, filters)| Filter::Group(join, filters))
    })
}

impl Filter {
    /// Appends this filter's query parameters. `position` tells it apart from its siblings.
    fn append_to_query(&self, prefix: &str, position: usize, query: &mut Vec<(String, String)>) {
        match self {
            Self::Group(join, filters) => filters.iter().enumerate().for_each(|(index, filter)| {
                filter.append_to_query(&format!("{prefix}.{join}{position}"), index, query)
            }),
            Self::Condition { through, column, operator, values: [first, second] } => {
                let name = format!(
                    "{prefix}.all{position}[{}][{operator}]",
                    [through.as_slice(), &[column]].concat().join(".")
                );
                let values = match *operator {
                    "in" | "not_in" => vec![first.to_string(), second.to_string()],
                    "between" => vec![format!("{first}..{second}")],
                    _ if ["null", "empty", "has_"].iter().any(|flag| operator.contains(flag)) => {
                        vec!["true".into()]
                    }
                    _ => vec![first.to_string()],
                };
                query.extend(values.into_iter().map(|value| (name.clone(), value)));
            }
        }
    }

    /// Returns whether the node at `index` matches, according to the in-memory model.
    fn matches(&self, nodes: &[Node], index: usize) -> bool {
        match self {
            Self::Group("all", filters) => {
                filters.iter().all(|filter| filter.matches(nodes, index))
            }
            Self::Group(_, filters) => filters.iter().any(|filter| filter.matches(nodes, index)),
            Self::Condition { through, column, operator, values } => {
                let (test, is_negated) = match *operator {
                    "null" | "has_none" => ("set", true),
                    "not_null" | "has_any" => ("set", false),
                    "empty" => ("filled", true),
                    "not_empty" => ("filled", false),
                    name => (name.trim_start_matches("not_"), name.starts_with("not_")),
                };
                let follow = |steps: &[&str], index| {
                    steps.iter().fold(vec![index], |from, step| {
                        from.iter().flat_map(|&index| related_nodes(nodes, index, step)).collect()
                    })
                };
                // A null or empty test applies to each record of the last has-many step separately.
                let last_has_many = through
                    .iter()
                    .rposition(|step| *step == "node")
                    .filter(|_| ["set", "filled"].contains(&test));
                let (outer, inner) = through.split_at(last_has_many.map_or(0, |index| index + 1));
                follow(outer, index).into_iter().any(|index| {
                    let mut values_there = follow(inner, index)
                        .into_iter()
                        .flat_map(|index| column_values(nodes, index, column));
                    values_there.any(|cell| value_passes(&cell, column, test, values)) != is_negated
                })
            }
        }
    }
}

/// Returns the indexes of a node's parent or of its children.
fn related_nodes(nodes: &[Node], index: usize, association: &str) -> Vec<usize> {
    match association {
        "parent_id" => Vec::from_iter(nodes[index].parent),
        _ => (0..nodes.len()).filter(|&child| nodes[child].parent == Some(index)).collect(),
    }
}

/// Returns a node's values for a column, without NULLs. A moment is reduced to its day.
fn column_values(nodes: &[Node], index: usize, column: &str) -> Vec<String> {
    let value = match column {
        "word" => nodes[index].word,
        "number" => nodes[index].number,
        "moment" => nodes[index].moment.map(|(day, _)| day),
        _ => {
            return related_nodes(nodes, index, column)
                .iter()
                .map(|index| (index + 1).to_string())
                .collect();
        }
    };
    Vec::from_iter(value.map(String::from))
}

fn value_passes(cell: &str, column: &str, test: &str, [first, second]: &[&str; 2]) -> bool {
    let number = |text: &str| text.parse::<f64>().unwrap();
    let order = |value: &str| {
        if column == "number" { number(cell).total_cmp(&number(value)) } else { cell.cmp(value) }
    };
    match test {
        "set" => true,
        "filled" => !cell.is_empty(),
        "eq" | "on" => order(first).is_eq(),
        "in" => order(first).is_eq() || order(second).is_eq(),
        "gt" | "after" => order(first).is_gt(),
        "lt" | "before" => order(first).is_lt(),
        "gte" => order(first).is_ge(),
        "lte" => order(first).is_le(),
        "between" => order(first).is_ge() && order(second).is_le(),
        "contains" => cell.to_lowercase().contains(&first.to_lowercase()),
        "starts" => cell.to_lowercase().starts_with(&first.to_lowercase()),
        "ends" => cell.to_lowercase().ends_with(&first.to_lowercase()),
        _ => panic!("there is no test {test}"),
    }
}

fn schema(engine: Engine, nodes: &[Node]) -> String {
    let backslash = engine.sqlite_postgres_mysql(["\\", "\\", "\\\\"]);
    let rows = nodes.iter().map(|node| {
        let moment = node.moment.map(|(day, time)| format!("{day}{time}"));
        let values = [
            node.word.map(String::from),
            node.number.map(String::from),
            moment,
            node.parent.map(|index| (index + 1).to_string()),
        ];
        format!(
            "({})",
            values
                .map(|value| value
                    .map_or("NULL".into(), |text| format!("'{}'", text.replace('\\', backslash))))
                .join(", ")
        )
    });
    format!(
        "CREATE TABLE node (id {{id}}, word varchar(10), number decimal(6, 2), moment {{datetime}}, parent_id bigint,
                            FOREIGN KEY (parent_id) REFERENCES node (id));
         INSERT INTO node (word, number, moment, parent_id) VALUES {}",
        Vec::from_iter(rows).join(", ")
    )
}

#[tokio::test]
async fn random_filters_select_the_same_rows_as_the_in_memory_model() {
    let mut runner = TestRunner::deterministic();
    let nodes = random_nodes().new_tree(&mut runner).unwrap().current();
    let filters =
        Vec::from_iter((0..250).map(|_| random_filters().new_tree(&mut runner).unwrap().current()));
    for engine in Engine::each() {
        let app = app_with(
            engine,
            &schema(engine, &nodes),
            "defaults.list = { columns = ['id'], per_page = 50 }\ndefaults.actions = []",
        )
        .await;
        let mut selective = 0;
        for filter in &filters {
            let mut pairs = Vec::new();
            filter.append_to_query("f", 1, &mut pairs);
            let query =
                form_urlencoded::Serializer::new(String::new()).extend_pairs(&pairs).finish();
            let expected = Vec::from_iter(
                (0..nodes.len())
                    .filter(|&index| filter.matches(&nodes, index))
                    .map(|index| (index + 1).to_string()),
            );
            let page = app.htmx().open(&format!("/node?{query}")).await;
            assert_eq!(
                (page.record_keys(), page.total()),
                (expected.clone(), expected.len() as u64),
                "{pairs:?}"
            );
            // The sort link serializes the filter again, and must select the same rows.
            let mut reversed_keys = app.htmx().open(&page.href("th a")).await.record_keys();
            reversed_keys.reverse();
            assert_eq!(reversed_keys, expected, "{pairs:?}");
            selective += usize::from((1..nodes.len()).contains(&expected.len()));
        }
        assert!(
            selective > filters.len() / 2,
            "only {selective} trees select some rows and not others"
        );
    }
}
