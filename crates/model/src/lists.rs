//! Many short lists in two vectors.

use bytemuck::Pod;
use serde::{Deserialize, Serialize};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Lists<T> {
    ends: Vec<u32>,
    pub items: Vec<T>,
}

/// For `#[serde(with)]`, where the items are hashes.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Lists", bound = "T: Pod")]
pub(crate) struct Plain<T> {
    ends: Vec<u32>,
    #[serde(with = "polystat_eo::plain")]
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { ends: Vec::new(), items: Vec::new() }
    }
}

impl<T: Copy> Lists<T> {
    /// `count` lists, each with the items that are given its number, in their order.
    pub fn grouped(count: usize, numbered: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let (mut next, mut total) = (vec![0_u32; count], 0);
        numbered.clone().for_each(|(list, _)| next[list] += 1);
        next.iter_mut().for_each(|length| total += std::mem::replace(length, total));
        let mut items = numbered.clone().next().map_or_else(Vec::new, |(_, any)| vec![any; total as usize]);
        numbered.for_each(|(list, item)| {
            items[next[list] as usize] = item;
            next[list] += 1;
        });
        Self { ends: next, items }
    }

    pub fn joined(parts: &[Self]) -> Self {
        let mut all = Self::default();
        for part in parts {
            all.ends.extend(part.ends.iter().map(|end| all.items.len() as u32 + end));
            all.items.extend_from_slice(&part.items);
        }
        all
    }
}

impl<T, List: IntoIterator<Item = T>> FromIterator<List> for Lists<T> {
    fn from_iter<I: IntoIterator<Item = List>>(lists: I) -> Self {
        let mut all = Self::default();
        for list in lists {
            all.items.extend(list);
            all.ends.push(all.items.len() as u32);
        }
        all.items.shrink_to_fit();
        all
    }
}

impl<T> std::ops::Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        let start = list.checked_sub(1).map_or(0, |earlier| self.ends[earlier]);
        &self.items[start as usize..self.ends[list] as usize]
    }
}
