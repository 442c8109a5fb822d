//! Typed positions in a scaffold's lists, so that a column cannot be mistaken for an association.

/// A column's position in its scaffold.
///
/// A scaffold starts with its table's columns, in the table's order. So the same id also finds a
/// stored column in its table, and its value in a record.
pub type ColumnId = usize;

/// An association's position in its scaffold.
pub type AssociationId = usize;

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
