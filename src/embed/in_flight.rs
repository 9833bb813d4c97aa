//! The frames that a host has yet to give back.

use crate::error::{Error, Result};
use crate::gpu::{Device, Submission};
use ash::vk;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};

/// Stands for a recorded frame. Its resources stay until it is given to `finish` or `abandon` of the
/// [`Embedded`](super::Embedded) or the [`TransparencyPass`](super::TransparencyPass) that it came from.
#[derive(Debug, PartialEq, Eq)]
#[must_use = "a frame's resources stay until its ticket is finished or abandoned"]
pub struct Ticket(pub(crate) u64);

pub(super) struct FramesInFlight<T> {
    /// By ticket. One whose recording failed has no result, but the host may still submit a part of it.
    frames: BTreeMap<u64, (Submission, Option<T>)>,
    idle: Vec<Submission>,
}

impl<T> FramesInFlight<T> {
    pub fn new() -> Self {
        Self { frames: BTreeMap::new(), idle: Vec::new() }
    }

    /// # Safety
    /// `commands` is recording, outside a render pass.
    pub unsafe fn begin(
        &mut self,
        device: &Device,
        commands: vk::CommandBuffer,
        profile: bool,
    ) -> Result<Ticket> {
        static TICKETS: AtomicU64 = AtomicU64::new(1);
        let ticket = TICKETS.fetch_add(1, Ordering::Relaxed);
        let submission = self.idle.pop().unwrap_or_else(|| Submission::hosted(device));
        let (submission, _) = self.frames.entry(ticket).or_insert((submission, None));
        // SAFETY: the caller's promise, and an idle submission's last frame has finished.
        unsafe { submission.begin_hosted(commands, profile) }.map(|()| Ticket(ticket))
    }

    /// The commands of a frame that is being recorded, and the place for its result.
    pub fn recording(&mut self, ticket: &Ticket) -> &mut (Submission, Option<T>) {
        self.frames
            .get_mut(&ticket.0)
            .expect("only `begin` gives the ticket of a frame that is being recorded")
    }

    /// For a frame that has finished on the GPU. Those before it whose recording failed have too.
    pub fn finish<R>(&mut self, ticket: Ticket, read: impl FnOnce(T, &Submission) -> Result<R>) -> Result<R> {
        let is_recorded = self.frames.get(&ticket.0).is_some_and(|(_, result)| result.is_some());
        let Some((mut submission, Some(result))) =
            is_recorded.then(|| self.frames.remove(&ticket.0)).flatten()
        else {
            return Err(Error::Settings(
                "the ticket is from another object, or was given back before".into(),
            ));
        };
        self.frames.retain(|&earlier, (_, result)| result.is_some() || earlier > ticket.0);
        submission.finish()?;
        let read = read(result, &submission);
        self.idle.push(submission);
        read
    }

    pub fn abandon(&mut self, ticket: Ticket) {
        self.frames.retain(|&own, (_, result)| own != ticket.0 || result.is_none());
    }
}
