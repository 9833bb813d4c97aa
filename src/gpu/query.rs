//! Occlusion queries.

use super::owned::Owned;
use super::{Device, Recorder};
use crate::error::{About, Result};
use ash::vk;
use std::sync::Arc;

pub(crate) struct OcclusionQueries {
    pub(super) pool: Owned<vk::QueryPool>,
    pub count: u32,
}

impl OcclusionQueries {
    pub fn new(device: &Arc<Device>, count: u32) -> Result<Arc<Self>> {
        let info = vk::QueryPoolCreateInfo::default().query_type(vk::QueryType::OCCLUSION).query_count(count);
        // SAFETY: occlusion queries are core.
        let pool =
            Owned::new(device, "occlusion queries", unsafe { device.raw().create_query_pool(&info, None) })?;
        Ok(Arc::new(Self { pool, count }))
    }

    /// The samples that the first `count` queries saw. Their submission must have finished.
    pub fn samples(&self, count: u32) -> Result<Vec<u64>> {
        let mut samples = vec![0_u64; count.min(self.count) as usize];
        let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WAIT;
        // SAFETY: the range is within the pool, and the stride suits 64-bit results.
        unsafe { self.pool.device.raw().get_query_pool_results(self.pool.handle, 0, &mut samples, flags) }
            .about("reading occlusion queries")?;
        Ok(samples)
    }
}

impl Recorder {
    /// Makes the queries ready for use, and holds them for this frame.
    pub fn reset_queries(&mut self, queries: &Arc<OcclusionQueries>) {
        self.hold(queries.clone());
        // SAFETY: recording is outside a render pass, and the pool is held.
        unsafe { self.raw().cmd_reset_query_pool(self.commands, queries.pool.handle, 0, queries.count) };
    }
}
