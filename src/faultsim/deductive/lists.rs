//! The set operations of deductive simulation, on sorted lists that share one buffer.

use std::cmp::Ordering;

/// A list in a [`ListStore`]. Copying it copies no fault, which is all that a buffer or an inverter needs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct List {
    start: usize,
    end: usize,
}

impl List {
    pub(super) fn is_empty(self) -> bool {
        self.start == self.end
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operation {
    Union,
    Intersection,
    Difference,
    /// What is in exactly one of the two. Over many lists, that leaves what is in an odd number.
    OddParity,
}

#[derive(Default)]
pub(super) struct ListStore {
    items: Vec<u32>,
}

impl ListStore {
    pub(super) fn clear(&mut self) {
        self.items.clear();
    }

    pub(super) fn size(&self) -> usize {
        self.items.len()
    }

    pub(super) fn get(&self, list: List) -> &[u32] {
        &self.items[list.start..list.end]
    }

    /// `list` and one more item, which must be above all that it has.
    pub(super) fn with(&mut self, list: List, item: u32) -> List {
        // The newest list grows in place: those who hold it still see its old end.
        let start = if list.end == self.items.len() { list.start } else { self.copy(list).start };
        self.items.push(item);
        List { start, end: self.items.len() }
    }

    fn copy(&mut self, list: List) -> List {
        let start = self.items.len();
        self.items.extend_from_within(list.start..list.end);
        List { start, end: self.items.len() }
    }

    pub(super) fn combine(&mut self, operation: Operation, mut left: List, mut right: List) -> List {
        let (keeps_left, keeps_both, keeps_right) = match operation {
            Operation::Union => (true, true, true),
            Operation::Intersection => (false, true, false),
            Operation::Difference => (true, false, false),
            Operation::OddParity => (true, false, true),
        };
        match (left.is_empty(), right.is_empty()) {
            (true, _) => return if keeps_right { right } else { List::default() },
            (_, true) => return if keeps_left { left } else { List::default() },
            _ => {}
        }
        let start = self.items.len();
        while !left.is_empty() && !right.is_empty() {
            let first = self.items[left.start];
            let second = self.items[right.start];
            let is_kept = match first.cmp(&second) {
                Ordering::Less => keeps_left,
                Ordering::Equal => keeps_both,
                Ordering::Greater => keeps_right,
            };
            if is_kept {
                self.items.push(first.min(second));
            }
            left.start += usize::from(first <= second);
            right.start += usize::from(second <= first);
        }
        for (rest, is_kept) in [(left, keeps_left), (right, keeps_right)] {
            if is_kept {
                self.copy(rest);
            }
        }
        List { start, end: self.items.len() }
    }

    /// Combines any number of lists, in halves so that a wide gate is not quadratic. `None` of none.
    pub(super) fn combine_all(&mut self, operation: Operation, lists: &[List]) -> Option<List> {
        match *lists {
            [] => None,
            [only] => Some(only),
            [left, right] => Some(self.combine(operation, left, right)),
            _ => {
                let (left, right) = lists.split_at(lists.len() / 2);
                let left = self.combine_all(operation, left)?;
                let right = self.combine_all(operation, right)?;
                Some(self.combine(operation, left, right))
            }
        }
    }
}
