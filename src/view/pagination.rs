//! Links to a list's other pages and page sizes.

use serde::Serialize;

use super::RenderContext;
use crate::read::ListPage;

/// How many pages are linked on each side of the current one.
const NEIGHBOURING_PAGES: u64 = 2;

const USUAL_PAGE_SIZES: [u64; 3] = [25, 50, 100];

#[derive(Default, Serialize)]
pub struct Pagination {
    previous_url: Option<String>,
    next_url: Option<String>,
    /// The numbered links, in which `None` stands for a gap. It is empty when there is only one
    /// page.
    pages: Vec<Option<PageLink>>,
    /// The links that change how many records a page has.
    sizes: Vec<PageLink>,
    /// Whether the list scrolls infinitely: with JavaScript on, the next page is added below this
    /// one.
    scrolls: bool,
    first_url: Option<String>,
}

/// A link to a page, or to a page size.
#[derive(Serialize)]
struct PageLink {
    /// The page's number, or the size.
    number: u64,
    url: String,
    is_current: bool,
}

impl Pagination {
    pub fn new(render: &RenderContext, list: &ListPage) -> Self {
        let page = list.page;
        let page_url = |number| {
            render.list_url_keeping_view(|params| {
                params.page = Some(number);
                params.anchor = list.anchor_for(number);
            })
        };
        // With no total the last page is unknown, so the links stop at the next page and end in a
        // gap.
        let last_linked = if list.total.is_some() {
            page.last_page_number()
        } else {
            page.last_page_number().min(page.number + 1)
        };
        let mut numbers = linked_pages(page.number, last_linked);
        if list.total.is_none() && page.number < last_linked {
            numbers.push(None);
        }
        let page_link =
            |number| PageLink { number, url: page_url(number), is_current: number == page.number };
        Self {
            scrolls: render.scaffold.list.has_infinite_scroll
                && render.effective_params.group.is_none(),
            first_url: (page.number > 1).then(|| page_url(1)),
            previous_url: (page.number > 1).then(|| page_url(page.number - 1)),
            next_url: (page.number < page.last_page_number()).then(|| page_url(page.number + 1)),
            pages: numbers.into_iter().map(|number| number.map(page_link)).collect(),
            sizes: page_size_links(render, list),
        }
    }
}

/// Returns a link for each page size, or no links if all the records fit in the smallest.
fn page_size_links(render: &RenderContext, list: &ListPage) -> Vec<PageLink> {
    let max_size = render.access.site.settings().limits.per_page;
    let allowed = USUAL_PAGE_SIZES.into_iter().filter(|&size| size <= max_size);
    let mut sizes = Vec::from_iter(allowed.chain([list.page.size, render.scaffold.list.per_page]));
    sizes.sort_unstable();
    sizes.dedup();
    if list.page.total <= sizes[0] {
        return Vec::new();
    }
    let size_link = |size| PageLink {
        number: size,
        url: render.list_url_keeping_view(|params| params.per_page = Some(size)),
        is_current: size == list.page.size,
    };
    sizes.into_iter().map(size_link).collect()
}

/// Returns the pages to link to: the first, the last, and those near the current one.
///
/// `None` stands for a gap. A gap never hides just one page, since its number takes no more room.
fn linked_pages(current: u64, last: u64) -> Vec<Option<u64>> {
    if last == 1 {
        return Vec::new();
    }
    let neighbours = current.saturating_sub(NEIGHBOURING_PAGES).max(2)
        ..=(current + NEIGHBOURING_PAGES).min(last - 1);
    let mut pages = vec![Some(1)];
    let mut previous = 1;
    for number in neighbours.chain([last]) {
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
            let to_text =
                |page: Option<u64>| page.map_or("…".into(), |number| number.to_string());
            let pages: Vec<_> = linked_pages(current, last).into_iter().map(to_text).collect();
            assert_eq!(pages.join(" "), expected);
        }
    }
}
