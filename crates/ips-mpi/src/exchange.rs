//! One exchange of elements between the ranks of a team.
//!
//! Elements travel in messages of bounded size, so no count outgrows MPI's 32 bits. A send ends only when
//! it is received, so no rank is flooded. Each rank keeps what it sends until all have agreed that
//! everything arrived, so a failure loses nothing.

use crate::levels::share;
use crate::team::{Stopped, Sum, Team};
use ips_encode::Encode;
use mpi::traits::{Communicator, Destination, Equivalence, Source};
use std::ops::Range;

pub const UNREADABLE: &str =
    "`Encode::decode` does not read back what `encode` wrote on another rank";

/// A message starts with the number of its elements, and whether they follow. They do not if the sender
/// has failed.
type Header = (usize, bool);

/// The positions, among all elements for `group`, of those that `rank` gets.
fn portion(total: u64, group: &Range<usize>, rank: usize) -> Range<u64> {
    let start = |rank: usize| share(total, (rank - group.start) as u64, group.len() as u64);
    start(rank)..start(rank + 1)
}

struct Inbox<T> {
    items: Vec<T>,
    missing: u64,
    buffer: Vec<u8>,
}

impl<T: Encode> Inbox<T> {
    /// Receives a message, if one is waiting.
    fn poll(&mut self, team: &Team<'_>) {
        let Some((message, status)) = team.communicator.any_process().immediate_matched_probe()
        else {
            return;
        };
        self.buffer.resize(status.count(u8::equivalent_datatype()) as usize, 0);
        message.matched_receive_into(&mut self.buffer[..]);
        let mut input = &self.buffer[..];
        let (count, has_elements) =
            Header::decode(&mut input).expect("only `exchange` sends on this communicator");
        self.missing -= count as u64;
        if has_elements {
            team.attempt(|| decode(input, count, &mut self.items));
        }
    }
}

fn decode<T: Encode>(mut input: &[u8], count: usize, items: &mut Vec<T>) {
    let len = items.len() + count;
    let decoded = T::decode_all(&mut input, count, items);
    assert!(decoded.is_some() && input.is_empty() && items.len() == len, "{UNREADABLE}");
}

/// Sends the part of `v` between two `bounds` to each of the `groups`, whose ranks share it evenly.
/// `sums` has the sizes of the parts over the team.
pub fn exchange<T: Encode + Copy>(
    team: &Team<'_>,
    v: &mut Vec<T>,
    groups: &[Range<usize>],
    bounds: &[usize],
    sums: &[Sum],
    message_bytes: usize,
) -> Result<(), Stopped> {
    let (mut parcels, mut kept, mut new_len) = (Vec::new(), 0..0, 0);
    for ((group, part), sum) in groups.iter().zip(bounds.windows(2)).zip(sums) {
        let place = |position: u64| {
            part[0] + position.saturating_sub(sum.before).min((part[1] - part[0]) as u64) as usize
        };
        for rank in group.clone() {
            let portion = portion(sum.total, group, rank);
            let parcel = place(portion.start)..place(portion.end);
            if rank == team.rank() {
                (kept, new_len) = (parcel, portion.end - portion.start);
            } else if !parcel.is_empty() {
                parcels.push((rank, parcel));
            }
        }
    }
    // Each rank starts with the next one, so that they do not all send to the same.
    let lower = parcels.partition_point(|(rank, _)| *rank < team.rank());
    parcels.rotate_left(lower);

    let missing = new_len - kept.len() as u64;
    let (mut inbox, mut message) =
        (Inbox { items: Vec::new(), missing, buffer: Vec::new() }, Vec::new());
    let message_len = (message_bytes / size_of::<T>().max(1)).max(1);
    // `v` grows first, because growing may take a copy of it for a moment.
    team.reserve(v, new_len);
    team.reserve(&mut inbox.items, missing);
    for buffer in [&mut inbox.buffer, &mut message] {
        team.reserve(buffer, (size_of::<(u64, bool)>() + message_len * size_of::<T>()) as u64);
    }
    team.agree()?;

    for (rank, parcel) in parcels {
        let receiver = team.communicator.process_at_rank((rank - team.ranks.start) as i32);
        for items in v[parcel].chunks(message_len) {
            message.clear();
            (items.len(), true).encode(&mut message);
            if team.attempt(|| T::encode_all(items, &mut message)).is_none() {
                message.clear();
                (items.len(), false).encode(&mut message);
            }
            team.count_message(message.len());
            mpi::request::scope(|scope| {
                let mut request = receiver.immediate_synchronous_send(scope, &message[..]);
                while let Err(pending) = request.test() {
                    request = pending;
                    inbox.poll(team);
                }
            });
        }
    }
    while inbox.missing > 0 {
        inbox.poll(team);
    }
    team.agree()?;

    // What arrived fills the place before the kept elements, and then goes behind them.
    let (front, back) = inbox.items.split_at(kept.start.min(inbox.items.len()));
    v.truncate(kept.end);
    v[..front.len()].copy_from_slice(front);
    v.drain(front.len()..kept.start);
    v.extend_from_slice(back);
    Ok(())
}
