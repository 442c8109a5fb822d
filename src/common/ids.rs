//! Typed positions in a scaffold's lists, so that a column cannot be mistaken for an association.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// A column's position in its scaffold.
///
/// A scaffold starts with its table's columns, in the table's order. So the same id also finds a
/// stored column in its table, and its value in a record.
#[derive(Clone, Copy, Debug, Deserialize, Eq, Hash, Ord, PartialEq, PartialOrd, Serialize)]
pub struct ColumnId(usize);

/// An association's position in its scaffold.
#[derive(Clone, Copy, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub struct AssociationId(usize);

impl From<usize> for ColumnId {
    fn from(position: usize) -> Self {
        Self(position)
    }
}

impl From<ColumnId> for usize {
    fn from(id: ColumnId) -> Self {
        id.0
    }
}

impl From<usize> for AssociationId {
    fn from(position: usize) -> Self {
        Self(position)
    }
}

impl From<AssociationId> for usize {
    fn from(id: AssociationId) -> Self {
        id.0
    }
}

/// An iterator over the ids of associations that follow each other in their scaffold.
#[derive(Clone, Debug, Default)]
pub struct AssociationIds(Range<usize>);

impl AssociationIds {
    /// Returns `count` ids, starting from `first`.
    pub fn new(first: AssociationId, count: usize) -> Self {
        Self(first.0..first.0 + count)
    }

    pub fn first(&self) -> AssociationId {
        AssociationId(self.0.start)
    }

    pub fn contains(&self, id: AssociationId) -> bool {
        self.0.contains(&id.0)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl Iterator for AssociationIds {
    type Item = AssociationId;

    fn next(&mut self) -> Option<AssociationId> {
        self.0.next().map(AssociationId)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl ExactSizeIterator for AssociationIds {}

/// Declares that lists of `$item` are indexed by `$id`, so that `list[id]` and [`Indexed`] work.
macro_rules! indexed_by {
    ($item:ty, $id:ty) => {
        impl $crate::common::HasId for $item {
            type Id = $id;
        }

        $crate::common::indexed_by!(@list [$item], $item, $id);
        $crate::common::indexed_by!(@list Vec<$item>, $item, $id);
    };
    (@list $list:ty, $item:ty, $id:ty) => {
        impl std::ops::Index<$id> for $list {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self[usize::from(id)]
            }
        }

        impl std::ops::IndexMut<$id> for $list {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self[usize::from(id)]
            }
        }
    };
}
pub(crate) use indexed_by;

/// An item that is known by its position in a list.
pub trait HasId {
    type Id: Copy + From<usize>;
}

/// Gives a list's positions as typed ids.
pub trait Indexed {
    type Item: HasId;

    /// Iterates over the items with their ids, as `enumerate` does with plain numbers.
    fn with_ids(&self) -> impl DoubleEndedIterator<Item = (IdOf<Self>, &Self::Item)> + Clone;

    /// Iterates over the id of every item.
    fn ids(&self) -> impl DoubleEndedIterator<Item = IdOf<Self>> + Clone {
        self.with_ids().map(|(id, _)| id)
    }

    /// Returns the id of the first item that matches.
    fn find_id(&self, mut matches: impl FnMut(&Self::Item) -> bool) -> Option<IdOf<Self>> {
        self.with_ids().find(|(_, item)| matches(item)).map(|(id, _)| id)
    }

    /// Returns the id that an item would get if it were pushed now.
    fn next_id(&self) -> IdOf<Self>;
}

type IdOf<List> = <<List as Indexed>::Item as HasId>::Id;

impl<Item: HasId> Indexed for [Item] {
    type Item = Item;

    fn with_ids(&self) -> impl DoubleEndedIterator<Item = (Item::Id, &Item)> + Clone {
        self.iter().enumerate().map(|(position, item)| (position.into(), item))
    }

    fn next_id(&self) -> Item::Id {
        self.len().into()
    }
}
