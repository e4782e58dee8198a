//! The helpers of one call, which stay from one phase to the next.
//!
//! Each seat has a desk, on which the seat's next piece is laid. The executor is asked for a helper only
//! if the desk has none. A helper does what it finds there, and leaves when nothing more comes within a
//! moment. A piece that no helper sees is no loss: the owner of its fork-join does it.

use crate::booking::Booking;
use crate::fork_join::ForkJoin;
use crate::payload::ask;
use crate::sync::{Arc, Monitor, Padded, thread_local};
use crate::topology::ordered_by;
use ips_core::internal::{Event, Offer};
use ips_core::{Executor, Helper, Seat};
use std::cell::Cell;

thread_local! {
    /// Whether this thread is inside `Executor::spawn`.
    #[allow(clippy::missing_const_for_thread_local)] // Loom's macro does not take that form.
    static IS_SPAWNING: Cell<bool> = Cell::new(false);
}

#[derive(Default)]
struct Desk {
    piece: Option<(ForkJoin, usize)>,
    /// Whether a helper is at the desk or on its way.
    is_attended: bool,
    is_closed: bool,
}

type Desks = Arc<Vec<Padded<Monitor<Desk>>>>;

/// The seats of a call, and the executor that fills them.
pub(crate) struct Crew<'a> {
    executor: &'a dyn Executor,
    desks: Desks,
    /// The workers of the call, if the executor is a pool of ours.
    booking: Option<Booking>,
}

impl<'a> Crew<'a> {
    /// Call it inside [`Executor::enter`].
    pub(crate) fn new(executor: &'a dyn Executor, seats: usize) -> Self {
        assert!(seats > 0);
        let desks = (0..seats).map(|_| Padded(Monitor::new(Desk::default()))).collect();
        Self { executor, desks: Arc::new(desks), booking: Booking::current() }
    }

    pub(crate) fn seats(&self) -> usize {
        self.desks.len()
    }

    /// Shows `piece`, which is on offer, to the helper of `seat`.
    pub(crate) fn invite(&self, seat: usize, fork_join: &ForkJoin, piece: usize) {
        let was_attended = self.desks[seat].0.update(|desk| {
            desk.piece = Some((fork_join.clone(), piece));
            std::mem::replace(&mut desk.is_attended, true)
        });
        if !was_attended {
            Event::Invitation.count();
            let ticket = Box::new(Ticket { desks: self.desks.clone(), seat, is_used: false });
            let helper = Helper::new(Seat::new(seat, self.seats()), ticket);
            let outer = IS_SPAWNING.with(|flag| flag.replace(true));
            Booking::lend(self.booking.clone(), || ask(|| self.executor.spawn(helper)));
            IS_SPAWNING.with(|flag| flag.set(outer));
        }
    }

    /// The other seats, the nearest to `seat` first.
    pub(crate) fn neighbours(&self, seat: usize) -> Vec<usize> {
        let at = |index| Seat::new(index, self.seats());
        let distance =
            |other| (ask(|| self.executor.distance(at(seat), at(other))), seat.abs_diff(other));
        Booking::lend(self.booking.clone(), || {
            ordered_by((0..self.seats()).filter(|&other| other != seat), distance)
        })
    }
}

impl Drop for Crew<'_> {
    fn drop(&mut self) {
        for desk in &self.desks[1..] {
            desk.0.update(|desk| (desk.piece, desk.is_closed) = (None, true));
        }
    }
}

/// The right to attend a desk.
struct Ticket {
    desks: Desks,
    seat: usize,
    is_used: bool,
}

impl Offer for Ticket {
    fn take(mut self: Box<Self>) {
        self.is_used = true;
        // An executor that runs helpers inline has no thread to give, so the desk stays marked and it
        // is not asked again. Working here would nest one piece in another, and overflow the stack.
        if IS_SPAWNING.with(Cell::get) {
            return;
        }
        let desk = &self.desks[self.seat].0;
        let next =
            |desk: &mut Desk| if desk.is_closed { Some(None) } else { desk.piece.take().map(Some) };
        let last_look = || {
            let mut desk = desk.lock();
            desk.is_attended = desk.piece.is_some();
            desk.piece.take()
        };
        while let Some((fork_join, piece)) = desk.linger(next).unwrap_or_else(last_look) {
            fork_join.take(piece);
        }
    }

    fn is_open(&self) -> bool {
        let desk = self.desks[self.seat].0.lock();
        desk.piece.as_ref().is_some_and(|(fork_join, piece)| fork_join.is_open(*piece))
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        if !self.is_used {
            self.desks[self.seat].0.lock().is_attended = false;
        }
    }
}
