//! Page numbers and offsets.

/// A page's number and size, and the length of its list.
#[derive(Clone, Copy, Debug)]
pub struct PageInfo {
    /// Counted from 1.
    pub number: u64,
    pub size: u64,
    /// The number of items in the list. If they have not all been counted, it is a lower bound.
    pub total: u64,
}

impl PageInfo {
    /// Returns the number of the last page. An empty list has one page.
    pub fn last_page_number(self) -> u64 {
        self.total.div_ceil(self.size).max(1)
    }

    pub(super) fn offset(self) -> u64 {
        (self.number - 1) * self.size
    }

    /// Sets the total, and moves to the last page if the current one is past the end.
    pub(super) fn set_total(&mut self, total: u64) {
        self.total = total;
        self.number = self.number.min(self.last_page_number());
    }
}
