//! What the GPU tells of a frame's passes.

use crate::error::Result;
use crate::gpu::{Buffer, Readback, Recorder};
use crate::shaders::binned_layout::{
    END_TILE, ENTRY_COUNT, GAVE_UP, LATE_PIXEL_COUNT, RECORD_COUNT, ROUND_COUNT, STATUS_WORDS,
};

#[derive(Clone, Copy, Debug)]
pub(super) struct Status {
    /// Those that were needed, whether or not they had room.
    pub records: u64,
    pub entries: u64,
    pub rounds: u32,
    pub finished_tiles: u32,
    /// Those that came out of order, and need the repair.
    pub late_pixels: u32,
    /// Whether some list would have taken too long.
    pub gave_up: bool,
}

pub(super) struct PendingStatus(Readback);

impl PendingStatus {
    pub fn download(recorder: &mut Recorder, geometry: &Buffer) -> Result<Self> {
        recorder.download_start(geometry, 4 * u64::from(STATUS_WORDS)).map(Self)
    }

    pub fn read(&self) -> Result<Status> {
        let words = self.0.bytes()?.as_chunks().0;
        let word = |at: u32| u32::from_ne_bytes(words[at as usize]);
        Ok(Status {
            records: word(RECORD_COUNT).into(),
            entries: word(ENTRY_COUNT).into(),
            rounds: word(ROUND_COUNT),
            finished_tiles: word(END_TILE),
            late_pixels: word(LATE_PIXEL_COUNT),
            gave_up: word(GAVE_UP) != 0,
        })
    }
}
