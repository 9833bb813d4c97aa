//! Queries, handed out one at a time from pools that a recorder keeps.

use super::Device;
use super::owned::Owned;
use crate::error::{About, Result};
use ash::vk;
use std::sync::Arc;

const POOL_SIZE: u32 = 64;

#[derive(Clone, Copy)]
pub(crate) struct Query {
    pub(super) pool: vk::QueryPool,
    pub(super) index: u32,
    /// Its place among the submission's results.
    pub(super) number: usize,
}

/// Each result is `N` numbers.
pub(super) struct Queries<const N: usize> {
    info: vk::QueryPoolCreateInfo<'static>,
    pools: Vec<Owned<vk::QueryPool>>,
    used: u32,
}

impl<const N: usize> Queries<N> {
    pub fn new(kind: vk::QueryType, statistics: vk::QueryPipelineStatisticFlags) -> Self {
        let info = vk::QueryPoolCreateInfo::default()
            .query_type(kind)
            .query_count(POOL_SIZE)
            .pipeline_statistics(statistics);
        Self { info, pools: Vec::new(), used: 0 }
    }

    /// A query that is ready to be used once. `commands` must be recording, outside a render pass.
    pub fn next(&mut self, device: &Arc<Device>, commands: vk::CommandBuffer) -> Result<Query> {
        let (place, index) = ((self.used / POOL_SIZE) as usize, self.used % POOL_SIZE);
        if place == self.pools.len() {
            // SAFETY: statistics are asked for only where their feature is on.
            self.pools.push(Owned::new(device, "queries", || unsafe {
                device.raw().create_query_pool(&self.info, None)
            })?);
        }
        let pool = self.pools[place].handle;
        if index == 0 {
            // SAFETY: the caller's promise; the recorder has waited for the pool's last use.
            unsafe { device.raw().cmd_reset_query_pool(commands, pool, 0, POOL_SIZE) };
        }
        self.used += 1;
        Ok(Query { pool, index, number: self.used as usize - 1 })
    }

    /// Forgets queries that were never submitted.
    pub fn restart(&mut self) {
        self.used = 0;
    }

    /// The results of a submission that has finished, so that this never waits.
    pub fn collect(&mut self) -> Result<Vec<[u64; N]>> {
        let mut results = vec![[0; N]; std::mem::take(&mut self.used) as usize];
        for (pool, part) in self.pools.iter().zip(results.chunks_mut(POOL_SIZE as usize)) {
            let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WAIT;
            // SAFETY: each of these queries was used, and the stride suits its 64-bit results.
            unsafe { pool.device.raw().get_query_pool_results(pool.handle, 0, part, flags) }
                .about("reading queries")?;
        }
        Ok(results)
    }
}
