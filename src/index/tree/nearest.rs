//! The nearest member of a set to each of some nodes, in O(k) for k nodes and members in all.
//!
//! Put the nodes and the members in preorder, and walk from each of these *stops* to the next: up to
//! their common ancestor, which is the *turn*, and then down. The walk keeps its way from the root as
//! a stack of the stops and turns on it. Each entry knows the nearest of the members passed so far.
//!
//! ```text
//! for each stop:
//!     go up to the turn:    each entry that is left offers the nearest member below it to the one above
//!     go down to the stop:  it inherits the nearest member of the entry above
//!     note that member as the stop's answer; then, if the stop is a member, add it
//! ```
//!
//! That finds the nearest member among those earlier in preorder, and the same walk backwards finds
//! the nearest among the later ones. An entry hears of a subtree only once the walk has left it for
//! good, so no path doubles back, and negative lengths need no special care. A stop is answered
//! before it is added, so it never finds itself.

use std::hint::select_unpredictable as select;

use super::TreeIndex;
use crate::error::Result;
use crate::host;
use crate::mem::{self, Grow, Table};
use crate::tree::{self, NONE, Record, RootDistances};

/// A member, as seen from some node.
#[derive(Clone, Copy)]
struct Neighbour {
    distance: f64,
    member: u32,
    /// The common ancestor of the member and that node.
    top: u32,
}

impl Neighbour {
    const NOBODY: Self = Self { distance: f64::INFINITY, member: NONE, top: NONE };

    fn itself(node: u32) -> Self {
        Self { distance: 0.0, member: node, top: node }
    }

    /// The nearer of two, or on a tie the one with the lower number.
    #[inline]
    fn or_nearer(self, other: Self) -> Self {
        let is_earlier_tie = (other.distance == self.distance) & (other.member < self.member);
        let wins = (other.distance < self.distance) | is_earlier_tie;
        // Field by field, the choice stays in registers.
        Self {
            distance: if other.distance < self.distance { other.distance } else { self.distance },
            member: select(wins, other.member, self.member),
            top: select(wins, other.top, self.top),
        }
    }
}

/// How paths are measured. Each is measured whole, so it has the length that `distance` gives it.
#[derive(Clone, Copy)]
enum Metric<'a> {
    Lengths(&'a RootDistances),
    Edges { depths: &'a [u32] },
}

impl Metric<'_> {
    /// `member` as seen from `node`, by way of `top`. A path with no finite length leads to nobody.
    #[inline(always)]
    fn measure(self, node: u32, member: u32, top: u32) -> Neighbour {
        let distance = match self {
            _ if member == NONE => return Neighbour::NOBODY,
            Self::Lengths(distances) => distances.between(node, member, top),
            Self::Edges { depths } => tree::hops(depths, node, member, top).into(),
        };
        if distance < f64::INFINITY {
            Neighbour { distance, member, top }
        } else {
            Neighbour::NOBODY
        }
    }
}

/// A stop or a turn on the way from the root.
#[derive(Clone, Copy)]
struct Waypoint {
    node: u32,
    /// In preorder, so it grows on the way down.
    position: u32,
    /// The nearest of the members passed so far, and the nearest of those in this node's subtree.
    anywhere: Neighbour,
    below: Neighbour,
}

/// A walk from stop to stop.
struct Walk<'a> {
    metric: Metric<'a>,
    preorder: &'a [Record],
    /// Where the walk is, and the waypoints above that.
    here: Waypoint,
    above: Vec<Waypoint>,
}

impl Walk<'_> {
    /// Above all the roots. Positions count from 1.
    const OUTSIDE: Waypoint =
        Waypoint { node: 0, position: 0, anywhere: Neighbour::NOBODY, below: Neighbour::NOBODY };

    /// Goes up to `turn`, which is [`NONE`] on the way to another tree, and then down to `stop`.
    #[inline(always)]
    fn go(&mut self, turn: u32, stop: u32) -> Result<()> {
        match self.preorder.get(turn as usize) {
            Some(record) => self.go_up(turn, record.position)?,
            None => {
                self.above.clear();
                self.here = Self::OUTSIDE;
            }
        }
        if stop != turn { self.go_down(stop) } else { Ok(()) }
    }

    #[inline(always)]
    fn go_up(&mut self, turn: u32, position: u32) -> Result<()> {
        while self.here.position > position {
            host::poll_at(self.above.len())?;
            let member = self.here.below.member;
            self.here = self.above.pop().unwrap_or(Self::OUTSIDE);
            if self.here.position < position {
                // The way down passed the turn without stopping.
                self.go_down(turn)?;
            }
            self.offer(self.metric.measure(self.here.node, member, self.here.node));
        }
        Ok(())
    }

    #[inline(always)]
    fn go_down(&mut self, node: u32) -> Result<()> {
        let Neighbour { member, top, .. } = self.here.anywhere;
        self.above.try_push(self.here)?;
        self.here = Waypoint {
            node,
            position: self.preorder.at(node as usize).position,
            anywhere: self.metric.measure(node, member, top),
            below: Neighbour::NOBODY,
        };
        Ok(())
    }

    /// Tells the current waypoint of a member in its subtree.
    #[inline(always)]
    fn offer(&mut self, neighbour: Neighbour) {
        self.here.anywhere = self.here.anywhere.or_nearer(neighbour);
        self.here.below = self.here.below.or_nearer(neighbour);
    }
}

/// The nearest member to each of some nodes.
pub struct Nearest {
    /// For each node asked about, its index among the stops, or [`NONE`].
    stop_of_row: Vec<u32>,
    by_stop: Vec<Neighbour>,
}

impl Nearest {
    /// The member nearest to the node in `row`, and its distance.
    #[inline]
    pub fn get(&self, row: usize) -> Option<(u32, f64)> {
        let found = self.by_stop.get(self.stop_of_row[row] as usize)?;
        (found.member != NONE).then_some((found.member, found.distance))
    }
}

impl TreeIndex {
    /// The nearest of `members` to each of `nodes`. Either may hold [`NONE`], which is passed over.
    pub fn nearest(&self, nodes: &[u32], members: &[u32], include_self: bool) -> Result<Nearest> {
        let metric = match self.lengths() {
            Some(_) => Metric::Lengths(self.distances()?),
            None => Metric::Edges { depths: self.depths()? },
        };
        let preorder = self.preorder()?;
        let Stops { nodes: stops, is_member, stop_of_row } = Stops::new(preorder, nodes, members)?;
        let mut by_stop = mem::filled(stops.len(), Neighbour::NOBODY)?;
        // The turn before each stop. Walking backwards, a stop's turn is that of the one after it.
        let turns = self.lca_with_previous(&stops)?;
        let mut walk = Walk { metric, preorder, here: Walk::OUTSIDE, above: Vec::new() };
        for backwards in [false, true] {
            for step in 0..stops.len() {
                host::poll_at(step)?;
                let at = if backwards { stops.len() - 1 - step } else { step };
                walk.go(*turns.get(at + usize::from(backwards)).unwrap_or(&NONE), stops[at])?;
                let other = walk.here.anywhere;
                if is_member[at] {
                    walk.offer(Neighbour::itself(stops[at]));
                }
                let found = if include_self { walk.here.anywhere } else { other };
                by_stop[at] = by_stop[at].or_nearer(found);
            }
        }
        Ok(Nearest { stop_of_row, by_stop })
    }
}

/// The nodes asked about and the members, each once, in preorder.
struct Stops {
    nodes: Vec<u32>,
    is_member: Vec<bool>,
    stop_of_row: Vec<u32>,
}

impl Stops {
    fn new(preorder: &[Record], asked: &[u32], members: &[u32]) -> Result<Self> {
        // The members are numbered as further rows. Each list has fewer than 2³¹.
        let mut keys = mem::with_capacity(asked.len() + members.len())?;
        for (&node, row) in asked.iter().chain(members).zip(0..) {
            host::poll_at(row as usize)?;
            keys.extend(preorder.get(node as usize).map(|record| record.key(row)));
        }
        let mut stops = Self {
            nodes: mem::with_capacity(keys.len().min(preorder.len()))?,
            is_member: mem::zeroed(keys.len())?,
            stop_of_row: mem::filled(asked.len(), NONE)?,
        };
        for (step, key) in sorted_by_position(keys, preorder.len())?.into_iter().enumerate() {
            host::poll_at(step)?;
            let row = key as u32 as usize;
            let node = *asked.get(row).unwrap_or_else(|| &members[row - asked.len()]);
            if stops.nodes.last() != Some(&node) {
                stops.nodes.try_push(node)?;
            }
            let stop = stops.nodes.len() - 1;
            match stops.stop_of_row.get_mut(row) {
                Some(stop_of_row) => *stop_of_row = stop as u32,
                None => stops.is_member[stop] = true,
            }
        }
        Ok(stops)
    }
}

/// A radix sort of [keys](Record::key) whose positions are at most `last`, lowest digit first. O(k).
fn sorted_by_position(mut keys: Vec<u64>, last: usize) -> Result<Vec<u64>> {
    const DIGIT_BITS: usize = 9;
    let mut sorted = host::zeroed::<u64>(keys.len())?;
    for shift in (0..=last.max(1).ilog2()).step_by(DIGIT_BITS) {
        let digit = |key: u64| (key >> 32 >> shift) as usize % (1 << DIGIT_BITS);
        // First the number of keys with each digit, and then where the next such key goes.
        let (mut places, mut total) = ([0; 1 << DIGIT_BITS], 0);
        keys.iter().for_each(|&key| places[digit(key)] += 1);
        for place in &mut places {
            (*place, total) = (total, total + *place);
        }
        for (step, &key) in keys.iter().enumerate() {
            host::poll_at(step)?;
            sorted[places[digit(key)]] = key;
            places[digit(key)] += 1;
        }
        std::mem::swap(&mut keys, &mut sorted);
    }
    Ok(keys)
}
