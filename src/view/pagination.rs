//! Links to a list's other pages and page sizes.

use serde::Serialize;

use super::RenderContext;
use crate::read::ListPage;

/// How many pages are linked on each side of the current one.
const WINDOW: u64 = 2;

const SIZES: [u64; 3] = [25, 50, 100];

#[derive(Default, Serialize)]
pub struct Pagination {
    previous_url: Option<String>,
    next_url: Option<String>,
    /// None stands for a gap. Empty where there is only one page.
    pages: Vec<Option<Link>>,
    sizes: Vec<Link>,
    /// The next page is added below this one, where there is a script.
    scrolls: bool,
    first_url: Option<String>,
}

#[derive(Serialize)]
struct Link {
    number: u64,
    url: String,
    is_current: bool,
}

impl Pagination {
    pub fn new(root: &RenderContext, list: &ListPage) -> Self {
        let (page, max_size) = (list.page, root.access.site.settings().limits.per_page);
        let url = |number| {
            root.list_url(|params| {
                (params.page, params.anchor) = (Some(number), list.anchor_for(number))
            })
        };
        // With no total there is no last page to link to yet.
        let last =
            if list.total.is_some() { page.last() } else { page.last().min(page.number + 1) };
        let gap = (list.total.is_none() && page.number < last).then_some(None);
        let page_link =
            |number| Link { number, url: url(number), is_current: number == page.number };
        let size_link = |number| Link {
            number,
            url: root.list_url(|params| params.per_page = Some(number)),
            is_current: number == page.size,
        };
        let mut sizes = Vec::from_iter(
            SIZES
                .into_iter()
                .filter(|&size| size <= max_size)
                .chain([page.size, root.scaffold.list.per_page]),
        );
        sizes.sort_unstable();
        sizes.dedup();
        if page.total <= sizes[0] {
            sizes.clear();
        }
        Self {
            scrolls: root.scaffold.list.scrolls && root.effective_params.group.is_none(),
            first_url: (page.number > 1).then(|| url(1)),
            previous_url: (page.number > 1).then(|| url(page.number - 1)),
            next_url: (page.number < page.last()).then(|| url(page.number + 1)),
            pages: window(page.number, last)
                .into_iter()
                .chain(gap)
                .map(|n| n.map(page_link))
                .collect(),
            sizes: sizes.into_iter().map(size_link).collect(),
        }
    }
}

/// The first and last pages and those near the current one. A gap never hides just one page.
fn window(current: u64, last: u64) -> Vec<Option<u64>> {
    if last == 1 {
        return Vec::new();
    }
    let near = current.saturating_sub(WINDOW).max(2)..=(current + WINDOW).min(last - 1);
    let mut pages = vec![Some(1)];
    let mut previous = 1;
    for number in near.chain([last]) {
        match number - previous {
            1 => {}
            2 => pages.push(Some(number - 1)),
            _ => pages.push(None),
        }
        pages.push(Some(number));
        previous = number;
    }
    pages
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn links_the_ends_and_the_neighbours() {
        for (current, last, expected) in [
            (1, 1, ""),
            (1, 2, "1 2"),
            (1, 5, "1 2 3 4 5"),
            (1, 141, "1 2 3 … 141"),
            (6, 12, "1 … 4 5 6 7 8 … 12"),
            (12, 12, "1 … 10 11 12"),
        ] {
            let spell = |page: Option<u64>| page.map_or("…".into(), |number| number.to_string());
            let pages: Vec<_> = window(current, last).into_iter().map(spell).collect();
            assert_eq!(pages.join(" "), expected);
        }
    }
}
