//! Random condition trees select the same rows on every engine as they do in memory.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::app;
use crate::support::Engine;

const WORDS: [&str; 11] = ["", " ", "a", "A", "a ", "á", "Á", "ab", "b_a", "50%", "x\\y"];
const NUMBERS: [&str; 6] = ["-3.50", "0.00", "0.10", "2.00", "9.99", "10.00"];
const DAYS: [&str; 4] = ["2023-12-31", "2024-01-01", "2024-02-29", "2024-03-01"];
const TIMES: [&str; 2] = [" 00:00:00", " 23:59:59"];

/// A row of `node`, whose id is its place plus one.
#[derive(Clone, Debug)]
struct Node {
    word: Option<&'static str>,
    number: Option<&'static str>,
    moment: Option<(&'static str, &'static str)>,
    parent: Option<usize>,
}

#[derive(Clone, Debug)]
enum Tree {
    Group(&'static str, Vec<Tree>),
    Test {
        through: Vec<&'static str>,
        column: &'static str,
        operator: &'static str,
        values: [&'static str; 2],
    },
}

fn nodes() -> impl Strategy<Value = Vec<Node>> {
    use proptest::option::weighted;
    let node = (
        weighted(0.8, select(&WORDS[..])),
        weighted(0.8, select(&NUMBERS[..])),
        weighted(0.8, (select(&DAYS[..]), select(&TIMES[..]))),
        weighted(0.8, 0..40_usize),
    );
    prop::collection::vec(node, 40).prop_map(|rows| {
        let rows = rows.into_iter().enumerate();
        rows.map(|(at, (word, number, moment, parent))| Node {
            word,
            number,
            moment,
            parent: parent.filter(|_| at > 0).map(|any| any % at),
        })
        .collect()
    })
}

fn trees() -> impl Strategy<Value = Tree> {
    let test = |column: &'static str, operators: &'static str, values: &'static [&'static str]| {
        let through = prop::collection::vec(select(&["parent_id", "node"][..]), 0..3);
        (through, select(Vec::from_iter(operators.split(' '))), select(values), select(values))
            .prop_map(move |(through, operator, one, other)| Tree::Test {
                through,
                column,
                operator,
                values: [one, other],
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
            .prop_map(|(join, trees)| Tree::Group(join, trees))
    })
}

impl Tree {
    fn spell(&self, prefix: &str, nth: usize, query: &mut Vec<(String, String)>) {
        match self {
            Self::Group(join, trees) => trees
                .iter()
                .enumerate()
                .for_each(|(at, tree)| tree.spell(&format!("{prefix}.{join}{nth}"), at, query)),
            Self::Test { through, column, operator, values: [one, other] } => {
                let name = format!(
                    "{prefix}.all{nth}[{}][{operator}]",
                    [through.as_slice(), &[column]].concat().join(".")
                );
                let values = match *operator {
                    "in" | "not_in" => vec![one.to_string(), other.to_string()],
                    "between" => vec![format!("{one}..{other}")],
                    _ if ["null", "empty", "has_"].iter().any(|flag| operator.contains(flag)) => {
                        vec!["true".into()]
                    }
                    _ => vec![one.to_string()],
                };
                query.extend(values.into_iter().map(|value| (name.clone(), value)));
            }
        }
    }

    fn holds(&self, nodes: &[Node], at: usize) -> bool {
        match self {
            Self::Group("all", trees) => trees.iter().all(|tree| tree.holds(nodes, at)),
            Self::Group(_, trees) => trees.iter().any(|tree| tree.holds(nodes, at)),
            Self::Test { through, column, operator, values } => {
                let (test, is_negated) = match *operator {
                    "null" | "has_none" => ("set", true),
                    "not_null" | "has_any" => ("set", false),
                    "empty" => ("filled", true),
                    "not_empty" => ("filled", false),
                    other => (other.trim_start_matches("not_"), other.starts_with("not_")),
                };
                let follow = |steps: &[&str], at| {
                    steps.iter().fold(vec![at], |from, step| {
                        from.iter().flat_map(|&at| related(nodes, at, step)).collect()
                    })
                };
                // Emptiness is asked of each record of the last has-many.
                let last = through
                    .iter()
                    .rposition(|step| *step == "node")
                    .filter(|_| ["set", "filled"].contains(&test));
                let (outer, inner) = through.split_at(last.map_or(0, |at| at + 1));
                follow(outer, at).into_iter().any(|at| {
                    let mut values_there =
                        follow(inner, at).into_iter().flat_map(|at| cells(nodes, at, column));
                    values_there.any(|cell| passes(&cell, column, test, values)) != is_negated
                })
            }
        }
    }
}

fn related(nodes: &[Node], at: usize, association: &str) -> Vec<usize> {
    match association {
        "parent_id" => Vec::from_iter(nodes[at].parent),
        _ => (0..nodes.len()).filter(|&child| nodes[child].parent == Some(at)).collect(),
    }
}

/// The values that are not NULL. A moment goes by its day.
fn cells(nodes: &[Node], at: usize, column: &str) -> Vec<String> {
    let value = match column {
        "word" => nodes[at].word,
        "number" => nodes[at].number,
        "moment" => nodes[at].moment.map(|(day, _)| day),
        _ => return related(nodes, at, column).iter().map(|at| (at + 1).to_string()).collect(),
    };
    Vec::from_iter(value.map(String::from))
}

fn passes(cell: &str, column: &str, test: &str, [one, other]: &[&str; 2]) -> bool {
    let number = |text: &str| text.parse::<f64>().unwrap();
    let order = |value: &str| {
        if column == "number" { number(cell).total_cmp(&number(value)) } else { cell.cmp(value) }
    };
    match test {
        "set" => true,
        "filled" => !cell.is_empty(),
        "eq" | "on" => order(one).is_eq(),
        "in" => order(one).is_eq() || order(other).is_eq(),
        "gt" | "after" => order(one).is_gt(),
        "lt" | "before" => order(one).is_lt(),
        "gte" => order(one).is_ge(),
        "lte" => order(one).is_le(),
        "between" => order(one).is_ge() && order(other).is_le(),
        "contains" => cell.to_lowercase().contains(&one.to_lowercase()),
        "starts" => cell.to_lowercase().starts_with(&one.to_lowercase()),
        "ends" => cell.to_lowercase().ends_with(&one.to_lowercase()),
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
            node.parent.map(|at| (at + 1).to_string()),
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
async fn random_trees_select_what_they_do_in_memory() {
    let mut runner = TestRunner::deterministic();
    let nodes = nodes().new_tree(&mut runner).unwrap().current();
    let trees = Vec::from_iter((0..250).map(|_| trees().new_tree(&mut runner).unwrap().current()));
    for engine in Engine::each() {
        let app = app(
            engine,
            &schema(engine, &nodes),
            "defaults.list = { columns = ['id'], per_page = 50 }\ndefaults.actions = []",
        )
        .await;
        let mut telling = 0;
        for tree in &trees {
            let mut pairs = Vec::new();
            tree.spell("f", 1, &mut pairs);
            let query =
                form_urlencoded::Serializer::new(String::new()).extend_pairs(&pairs).finish();
            let expected = Vec::from_iter(
                (0..nodes.len())
                    .filter(|&at| tree.holds(&nodes, at))
                    .map(|at| (at + 1).to_string()),
            );
            let page = app.htmx().open(&format!("/node?{query}")).await;
            assert_eq!(
                (page.record_keys(), page.total()),
                (expected.clone(), expected.len() as u64),
                "{pairs:?}"
            );
            // The page's own links spell the tree again.
            let mut again = app.htmx().open(&page.href("th a")).await.record_keys();
            again.reverse();
            assert_eq!(again, expected, "{pairs:?}");
            telling += usize::from((1..nodes.len()).contains(&expected.len()));
        }
        assert!(telling > trees.len() / 2, "only {telling} trees select some rows and not others");
    }
}
