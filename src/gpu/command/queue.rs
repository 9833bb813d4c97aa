//! Submitting commands on our own device.

use super::profile::Profile;
use super::recorder::Recorder;
use super::submission::Submission;
use crate::error::Result;
use crate::gpu::device::Device;

/// Records commands and submits them, with one submission in flight at a time. Make several to have
/// more in flight. All of a device's queues share one Vulkan queue, so commands run in the order submitted.
///
/// ```
#[doc = gpu_example!()]
/// queue.set_profiling(true);
/// queue.run(|recorder| recorder.render(&Pass::new("clear").color(&image, Load::ZERO), |_| Ok(())))?;
/// // A device without timestamps has no times to give.
/// if let Some(passes) = queue.profile().and_then(|profile| profile.passes) {
///     assert_eq!(passes[0].name, "clear");
/// }
/// # Ok::<(), pellucid::Error>(())
/// ```
pub struct Queue {
    submission: Submission,
    is_profiling: bool,
}

impl Queue {
    /// Fails on a host's device, where only the host submits.
    pub fn new(device: &Device) -> Result<Self> {
        Ok(Self { submission: Submission::new(device)?, is_profiling: false })
    }

    /// As [`Self::submit`], and then [`Self::wait`].
    pub fn run<T>(&mut self, record: impl FnOnce(&mut Recorder) -> Result<T>) -> Result<T> {
        let result = self.submit(record)?;
        self.wait()?;
        Ok(result)
    }

    /// Waits for this queue's last submission, and submits what `record` records. If that fails, nothing runs.
    pub fn submit<T>(&mut self, record: impl FnOnce(&mut Recorder) -> Result<T>) -> Result<T> {
        self.submission.begin_frame(self.is_profiling)?;
        let result = record(&mut Recorder::new(&mut self.submission))?;
        self.submission.submit()?;
        Ok(result)
    }

    /// Waits for the last submission. Its read-backs, queries and profile can be read afterwards.
    pub fn wait(&mut self) -> Result<()> {
        self.submission.wait()
    }

    /// Whether later submissions time each pass and count their work. Default: no.
    pub fn set_profiling(&mut self, is_on: bool) {
        self.is_profiling = is_on;
    }

    /// The last submission's profile, if profiling was on. It has the GPU's figures after a wait.
    pub fn profile(&self) -> Option<Profile> {
        self.submission.profile()
    }
}

impl std::fmt::Debug for Queue {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Queue({:?})", self.submission.device())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::{Buffer, BufferUse, DeviceOptions, ValidationLog};

    fn messages_from(record: impl FnOnce(&mut Recorder, &Buffer)) -> Vec<String> {
        let log = ValidationLog::new();
        let device = Device::open(&DeviceOptions::new().with_validation(log.clone())).unwrap();
        let buffer = Buffer::new(&device, "victim", 64, BufferUse::Storage).unwrap();
        let fill_first =
            |recorder: &mut Recorder| recorder.fill(&buffer, 64, 1).map(|()| record(recorder, &buffer));
        Queue::new(&device).unwrap().run(fill_first).unwrap();
        drop((buffer, device));
        log.messages()
    }

    #[test]
    fn validation_catches_a_missing_barrier_and_accepts_the_derived_one() {
        assert_eq!(messages_from(|recorder, buffer| recorder.fill(buffer, 64, 2).unwrap()), [""; 0]);
        let messages = messages_from(|Recorder { submission }, buffer| {
            // SAFETY: a valid command. It races with the fill before it, on purpose, for bytes that nobody reads.
            unsafe { submission.raw().cmd_fill_buffer(submission.commands, buffer.0.raw.handle, 0, 64, 2) };
        });
        assert!(messages.iter().any(|text| text.contains("SYNC-HAZARD-WRITE-AFTER-WRITE")), "{messages:?}");
    }

    #[test]
    fn validation_is_still_listening_when_the_device_goes() {
        let messages = messages_from(|recorder, _| {
            // SAFETY: a valid call. The fence is leaked on purpose.
            unsafe { recorder.submission.raw().create_fence(&Default::default(), None) }.unwrap();
        });
        assert!(messages.iter().any(|text| text.contains("vkDestroyDevice")), "{messages:?}");
    }
}
