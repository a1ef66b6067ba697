//! Huffman's algorithm with the tree kept, for formats that fix its exact shape.

use alloc::vec::Vec;
use bitvec::{slice::BitSlice, vec::BitVec};

/// Which is taken first when a leaf and a joined node weigh the same.
///
/// Either rule gives an optimal code, but not the same one. Under both, leaves of equal weight
/// keep the order they were given in, and joined nodes are taken oldest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TieRule {
    /// The leaf. This keeps the longest code as short as it can be.
    LeavesFirst,
    /// The joined node.
    JoinedFirst,
}

/// A Huffman tree over any alphabet.
///
/// The two lightest trees are joined, the lighter on the left, until one is left. A step to the
/// left is the bit 0.
///
/// ```
/// use rumple_huffman::text::{TieRule, Tree};
///
/// let tree = Tree::new([("rain", 1), ("fog", 2), ("sun", 5)], TieRule::LeavesFirst);
/// let weights: Vec<_> = tree.preorder().map(|node| node.weight()).collect();
/// assert_eq!(weights, [8, 3, 1, 2, 5]);
/// let lengths: Vec<_> = tree.codes().map(|(&symbol, code)| (symbol, code.len())).collect();
/// assert_eq!(lengths, [("rain", 2), ("fog", 2), ("sun", 1)]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree<S> {
    /// The leaves by weight, then the joined nodes by age, so the root is last.
    nodes: Vec<Node<S>>,
}

/// A leaf or a joined node of a [`Tree`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node<S> {
    weight: u128,
    content: Content<S>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Content<S> {
    Leaf(S),
    Joined { number: usize, children: [usize; 2] },
}

impl<S> Node<S> {
    /// The sum of the weights of the leaves under this node.
    pub fn weight(&self) -> u128 {
        self.weight
    }

    /// The symbol, if this is a leaf.
    pub fn symbol(&self) -> Option<&S> {
        match &self.content {
            Content::Leaf(symbol) => Some(symbol),
            Content::Joined { .. } => None,
        }
    }

    /// Which join made this node, counting from 1, unless it is a leaf.
    pub fn join_number(&self) -> Option<usize> {
        match self.content {
            Content::Leaf(_) => None,
            Content::Joined { number, .. } => Some(number),
        }
    }
}

impl<S> Tree<S> {
    /// Builds the tree of these symbols and their weights. A weight may be zero.
    pub fn new(weights: impl IntoIterator<Item = (S, u64)>, ties: TieRule) -> Self {
        let mut leaves: Vec<_> = weights.into_iter().collect();
        leaves.sort_by_key(|&(_, weight)| weight);
        Self::from_sorted(leaves, ties)
    }

    /// Builds the tree of leaves that come lightest first.
    pub(super) fn from_sorted(leaves: Vec<(S, u64)>, ties: TieRule) -> Self {
        let leaf_count = leaves.len();
        let leaf = |(symbol, weight)| Node {
            weight: u128::from(weight),
            content: Content::Leaf(symbol),
        };
        let mut nodes: Vec<_> = leaves.into_iter().map(leaf).collect();

        // No join weighs less than an earlier one. So leaves and joined nodes form two sorted
        // queues, and the lightest tree is at the head of one of them.
        let (mut next_leaf, mut next_joined) = (0, leaf_count);
        for number in 1..leaf_count {
            let mut take_lightest = || {
                let leaf_wins = match (nodes[..leaf_count].get(next_leaf), nodes.get(next_joined)) {
                    (Some(leaf), Some(joined)) if leaf.weight == joined.weight => {
                        ties == TieRule::LeavesFirst
                    }
                    (Some(leaf), Some(joined)) => leaf.weight < joined.weight,
                    (leaf, _) => leaf.is_some(),
                };
                let head = if leaf_wins {
                    &mut next_leaf
                } else {
                    &mut next_joined
                };
                *head += 1;
                *head - 1
            };
            let children = [take_lightest(), take_lightest()];
            nodes.push(Node {
                weight: nodes[children[0]].weight + nodes[children[1]].weight,
                content: Content::Joined { number, children },
            });
        }
        Self { nodes }
    }

    /// Every node, each before its left subtree and that before its right.
    pub fn preorder(&self) -> impl Iterator<Item = &Node<S>> {
        self.walk().map(|visit| &self.nodes[visit.index])
    }

    /// Each symbol with its code, from left to right. The code of a tree's only leaf is empty.
    pub fn codes(&self) -> impl Iterator<Item = (&S, BitVec)> {
        let mut path = BitVec::new();
        self.walk().filter_map(move |visit| {
            if let Some(parent_depth) = visit.depth.checked_sub(1) {
                path.truncate(parent_depth);
                path.push(visit.is_right_child);
            }
            Some((self.nodes[visit.index].symbol()?, path.clone()))
        })
    }

    /// The symbol whose code starts `bits` and that code's length, unless the bits end first.
    pub(super) fn follow(&self, bits: &BitSlice) -> Option<(&S, usize)> {
        let (mut node, mut depth) = (self.nodes.last()?, 0);
        loop {
            match &node.content {
                Content::Leaf(symbol) => return Some((symbol, depth)),
                Content::Joined { children, .. } => {
                    node = &self.nodes[children[usize::from(*bits.get(depth)?)]]
                }
            }
            depth += 1;
        }
    }

    /// Preorder on a stack of its own, since a tree can be as deep as its alphabet is large.
    fn walk(&self) -> impl Iterator<Item = Visit> {
        let root = self.nodes.len().checked_sub(1);
        let mut stack = Vec::from_iter(root.map(|index| Visit::new(index, 0, false)));
        core::iter::from_fn(move || {
            let visit = stack.pop()?;
            if let Content::Joined {
                children: [left, right],
                ..
            } = self.nodes[visit.index].content
            {
                stack.push(Visit::new(right, visit.depth + 1, true));
                stack.push(Visit::new(left, visit.depth + 1, false));
            }
            Some(visit)
        })
    }
}

struct Visit {
    index: usize,
    depth: usize,
    is_right_child: bool,
}

impl Visit {
    fn new(index: usize, depth: usize, is_right_child: bool) -> Self {
        Self {
            index,
            depth,
            is_right_child,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::vec;
    use proptest::prelude::*;

    /// Keeps one sorted list of trees, each just the codes of its leaves.
    fn model(weights: &[u64], ties: TieRule) -> Vec<(usize, BitVec)> {
        let leaf = |(symbol, &weight)| (weight, false, vec![(symbol, BitVec::new())]);
        let mut forest: Vec<_> = weights.iter().enumerate().map(leaf).collect();
        while forest.len() > 1 {
            forest.sort_by_key(|&(weight, joined, _)| {
                (weight, joined == (ties == TieRule::LeavesFirst))
            });
            let mut join = (0, true, Vec::new());
            for bit in [false, true] {
                let (weight, _, mut codes) = forest.remove(0);
                codes.iter_mut().for_each(|(_, code)| code.insert(0, bit));
                join.0 += weight;
                join.2.extend(codes);
            }
            forest.push(join);
        }
        forest.pop().map_or(Vec::new(), |(_, _, codes)| codes)
    }

    proptest! {
        #![proptest_config(rumple_codec::testkit::seeded())]

        #[test]
        fn agrees_with_the_model(weights in prop::collection::vec(0..9_u64, 0..40)) {
            for ties in [TieRule::LeavesFirst, TieRule::JoinedFirst] {
                let tree = Tree::new(weights.iter().copied().enumerate(), ties);
                let codes: Vec<_> = tree.codes().map(|(&symbol, code)| (symbol, code)).collect();
                prop_assert_eq!(&codes, &model(&weights, ties));
                for (symbol, code) in &codes {
                    prop_assert_eq!(tree.follow(code), Some((symbol, code.len())));
                }
            }
        }
    }

    #[test]
    fn a_deep_tree_needs_no_deep_stack() {
        let tree = Tree::new((0..200_000).map(|symbol| (symbol, 0)), TieRule::JoinedFirst);
        assert_eq!(tree.preorder().count(), 399_999);
        assert_eq!(tree.codes().next().unwrap().1.len(), 199_999);
    }

    #[test]
    fn the_largest_weights_add_up() {
        let tree = Tree::new([('a', u64::MAX), ('b', u64::MAX)], TieRule::LeavesFirst);
        assert_eq!(
            tree.preorder().next().unwrap().weight(),
            2 * u128::from(u64::MAX)
        );
    }
}
