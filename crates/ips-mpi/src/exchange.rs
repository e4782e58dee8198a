//! One exchange of elements between the ranks of a team.
//!
//! Elements travel in messages of bounded size, so no count outgrows MPI's 32 bits. The receiver answers
//! each one, and says whether it has taken the elements. Only then does the sender give up their places and
//! send the next. So no rank is flooded, each element has one owner whatever fails, and what arrives can
//! take the place of what has left.

use crate::team::{Stopped, Sum, Team};
use ips_encode::Encode;
use mpi::traits::{Communicator, Destination, Equivalence, Source};
use std::ops::Range;

pub const UNREADABLE: &str =
    "`Encode::decode` does not read back what `encode` wrote on another rank";

/// A message starts with the number of its elements, and whether they follow. They do not if the sender
/// has failed.
type Header = (u64, bool);

const HEADER_BYTES: usize = size_of::<u64>() + size_of::<bool>();

const ELEMENTS: mpi::Tag = 0;
const ANSWER: mpi::Tag = 1;

/// `total * part / whole`, without overflow.
pub fn share(total: u64, part: u64, whole: u64) -> u64 {
    (u128::from(total) * u128::from(part) / u128::from(whole)) as u64
}

/// The positions, among all elements for `group`, of those that `rank` gets.
fn portion(total: u64, group: &Range<usize>, rank: usize) -> Range<u64> {
    let start = |rank: usize| share(total, (rank - group.start) as u64, group.len() as u64);
    start(rank)..start(rank + 1)
}

struct Inbox<T> {
    /// What has arrived, and has no place yet.
    items: Vec<T>,
    missing: u64,
    buffer: Vec<u8>,
}

impl<T: Encode + Copy> Inbox<T> {
    /// Receives and answers a message, if one is waiting.
    fn poll(&mut self, team: &Team<'_>) {
        let waiting = team.communicator.any_process().immediate_matched_probe_with_tag(ELEMENTS);
        let Some((message, status)) = waiting else { return };
        self.buffer.resize(status.count(u8::equivalent_datatype()) as usize, 0);
        message.matched_receive_into(&mut self.buffer[..]);
        let mut input = &self.buffer[..];
        let len = self.items.len();
        let (count, has_elements) = Header::decode(&mut input).expect("only `send` sends these");
        self.missing -= count;
        let count = count as usize;
        let decode = || {
            let decoded = T::decode_all(&mut input, count, &mut self.items);
            assert!(
                decoded.is_some() && input.is_empty() && self.items.len() == len + count,
                "{UNREADABLE}"
            );
        };
        let is_taken = has_elements && team.attempt(decode).is_some();
        if !is_taken {
            self.items.truncate(len);
        }
        // The sender is receiving this already, so it cannot block.
        team.communicator
            .process_at_rank(status.source_rank())
            .send_with_tag(&u8::from(is_taken), ANSWER);
    }

    /// Moves what has arrived into the `holes` of `v`, as far as both go.
    fn fill(&mut self, v: &mut [T], holes: &mut Vec<Range<usize>>) {
        while let Some(hole) = holes.last_mut()
            && !self.items.is_empty()
        {
            let count = hole.len().min(self.items.len());
            let rest = self.items.len() - count;
            v[hole.start..][..count].copy_from_slice(&self.items[rest..]);
            self.items.truncate(rest);
            hole.start += count;
            holes.pop_if(|hole| hole.start == hole.end);
        }
    }
}

/// Appends as many of `items` to `message` as take up to `limit` bytes, but at least one. Returns how many.
///
/// Only encoding tells how many bytes an element takes. So it encodes growing groups, each as large as the
/// earlier ones suggest will fit.
fn encode_some<T: Encode>(items: &[T], limit: usize, message: &mut Vec<u8>) -> usize {
    let start = message.len();
    let mut count = 0;
    let mut group = 1;
    while group > 0 {
        let before = message.len();
        T::encode_all(&items[count..count + group], message);
        let bytes = message.len() - start;
        if bytes > limit && count + group > 1 {
            message.truncate(before);
            group /= 2;
        } else {
            count += group;
            let fitting = limit.saturating_sub(bytes) / bytes.div_ceil(count).max(1);
            group = (2 * group).min(fitting).min(items.len() - count);
        }
    }
    assert!(
        i32::try_from(message.len()).is_ok(),
        "an element encodes to more than MPI's 2^31 bytes"
    );
    count
}

/// Sends the first few of `items` to `rank` through the buffer `message`. Returns how many they were, and whether
/// it has taken them.
fn send<T: Encode + Copy>(
    team: &Team<'_>,
    rank: usize,
    items: &[T],
    limit: usize,
    message: &mut Vec<u8>,
    inbox: &mut Inbox<T>,
) -> (usize, bool) {
    message.resize(HEADER_BYTES, 0);
    let encoded = team.attempt(|| encode_some(items, limit, message));
    if encoded.is_none() {
        message.truncate(HEADER_BYTES);
    }
    let count = encoded.unwrap_or(items.len());
    let mut header = Vec::new();
    (count as u64, encoded.is_some()).encode(&mut header);
    message[..HEADER_BYTES].copy_from_slice(&header);
    team.count_message(message.len());
    let receiver = team.communicator.process_at_rank((rank - team.ranks.start) as i32);
    let mut answer = 0_u8;
    mpi::request::scope(|scope| {
        let mut answered = receiver.immediate_receive_into_with_tag(scope, &mut answer, ANSWER);
        let sent = receiver.immediate_send_with_tag(scope, &message[..], ELEMENTS);
        inbox.poll(team);
        while let Err(pending) = answered.test() {
            answered = pending;
            inbox.poll(team);
        }
        sent.wait();
    });
    (count, answer == 1)
}

/// Shortens `v` by its `holes`.
fn close<T: Copy>(v: &mut Vec<T>, mut holes: Vec<Range<usize>>) {
    holes.sort_unstable_by_key(|hole| hole.start);
    for hole in holes.into_iter().rev() {
        let len = v.len();
        v.copy_within(hole.end.max(len - hole.len())..len, hole.start);
        v.truncate(len - hole.len());
    }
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
    let mut parcels = Vec::new();
    let mut kept = 0;
    let mut new_len = 0;
    for ((group, part), sum) in groups.iter().zip(bounds.windows(2)).zip(sums) {
        let place = |position: u64| {
            part[0] + position.saturating_sub(sum.before).min((part[1] - part[0]) as u64) as usize
        };
        for rank in group.clone() {
            let portion = portion(sum.total, group, rank);
            let parcel = place(portion.start)..place(portion.end);
            if rank == team.rank() {
                kept = parcel.len();
                new_len = portion.end - portion.start;
            } else if !parcel.is_empty() {
                parcels.push((rank, parcel));
            }
        }
    }
    // Each rank starts with the next one, so that they do not all send to the same.
    let lower = parcels.partition_point(|(rank, _)| *rank < team.rank());
    parcels.rotate_left(lower);

    let missing = new_len - kept as u64;
    let mut inbox = Inbox { items: Vec::new(), missing, buffer: Vec::new() };
    let mut message = Vec::new();
    // `v` grows first, because growing may take a copy of it for a moment. The inbox has room for all that
    // is to come, but its pages are touched only if this rank receives faster than it sends.
    team.reserve(v, new_len);
    team.reserve(&mut inbox.items, missing);
    for buffer in [&mut inbox.buffer, &mut message] {
        team.reserve(buffer, (HEADER_BYTES + message_bytes.max(size_of::<T>())) as u64);
    }
    team.agree()?;

    let mut holes: Vec<Range<usize>> = Vec::new();
    for (rank, Range { mut start, end }) in parcels {
        while start < end {
            let (count, is_taken) =
                send(team, rank, &v[start..end], message_bytes, &mut message, &mut inbox);
            if is_taken {
                let before = holes.pop_if(|hole| hole.end == start);
                holes.push(before.map_or(start, |hole| hole.start)..start + count);
            }
            start += count;
            inbox.fill(v, &mut holes);
        }
    }
    while inbox.missing > 0 {
        inbox.poll(team);
        inbox.fill(v, &mut holes);
        if inbox.items.len() <= v.capacity() - v.len() {
            v.append(&mut inbox.items);
        }
    }
    close(v, holes);
    v.append(&mut inbox.items);
    team.agree()
}
