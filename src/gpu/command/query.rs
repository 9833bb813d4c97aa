//! Queries, handed out one at a time from pools that a submission keeps.

use crate::error::{About, Error, Result, ensure_usage};
use crate::gpu::driver::{LogicalDevice, Owned};
use ash::vk;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

const POOL_SIZE: u32 = 64;

/// Tells whether any sample of one pass got through all its tests. Clones are the same query.
///
/// ```
#[doc = gpu_example!()]
/// let query = OcclusionQuery::new();
/// queue.run(|recorder| {
///     let pass = Pass::new("fill").color(&image, Load::ZERO).push_constants(&[1.0_f32; 4]);
///     recorder.render(&pass.occlusion_query(&query), |encoder| {
///         encoder.set_pipeline(&pipeline)?;
///         encoder.set_vertex_buffer(0, &triangle)?;
///         encoder.draw(0..3, 0..1)
///     })
/// })?;
/// assert!(query.any_samples_passed()?);
/// # Ok::<(), pellucid::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct OcclusionQuery(Arc<OcclusionState>);

#[derive(Debug, Default)]
struct OcclusionState {
    has_pass: AtomicBool,
    result: OnceLock<bool>,
}

impl OcclusionQuery {
    /// A query for one pass: see [`Pass::occlusion_query`](crate::gpu::Pass::occlusion_query).
    pub fn new() -> Self {
        Self::default()
    }

    /// Fails until the pass has finished on the GPU.
    pub fn any_samples_passed(&self) -> Result<bool> {
        self.0
            .result
            .get()
            .copied()
            .ok_or_else(|| Error::InvalidUsage("the pass of this occlusion query has not finished".into()))
    }

    pub(super) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub(super) fn claim(&self) -> Result<()> {
        ensure_usage!(
            !self.0.has_pass.swap(true, Ordering::Relaxed),
            "an occlusion query serves one pass only"
        );
        Ok(())
    }

    pub(super) fn set_result(&self, any_samples_passed: bool) {
        self.0.result.get_or_init(|| any_samples_passed);
    }
}

#[derive(Clone, Copy)]
pub(super) struct Query {
    pub pool: vk::QueryPool,
    pub index: u32,
}

/// Each result is `N` numbers.
pub(super) struct QueryPools<const N: usize> {
    info: vk::QueryPoolCreateInfo<'static>,
    pools: Vec<Owned<vk::QueryPool>>,
    used: u32,
}

impl<const N: usize> QueryPools<N> {
    pub fn new(kind: vk::QueryType, statistics: vk::QueryPipelineStatisticFlags) -> Self {
        let info = vk::QueryPoolCreateInfo::default()
            .query_type(kind)
            .query_count(POOL_SIZE)
            .pipeline_statistics(statistics);
        Self { info, pools: Vec::new(), used: 0 }
    }

    /// A query that is ready to be used once. `commands` must be recording, outside a render pass.
    pub fn next(&mut self, device: &Arc<LogicalDevice>, commands: vk::CommandBuffer) -> Result<Query> {
        let place = (self.used / POOL_SIZE) as usize;
        let index = self.used % POOL_SIZE;
        if place == self.pools.len() {
            // SAFETY: statistics are asked for only where their feature is on.
            self.pools.push(Owned::new(device, "queries", || unsafe {
                device.raw().create_query_pool(&self.info, None)
            })?);
        }
        let pool = self.pools[place].handle;
        if index == 0 {
            // SAFETY: the caller's promise; the submission has waited for the pool's last use.
            unsafe { device.raw().cmd_reset_query_pool(commands, pool, 0, POOL_SIZE) };
        }
        self.used += 1;
        Ok(Query { pool, index })
    }

    /// One that has been handed out, counted from 0.
    pub fn get(&self, number: u32) -> Query {
        Query { pool: self.pools[(number / POOL_SIZE) as usize].handle, index: number % POOL_SIZE }
    }

    /// Takes back the last query, which no command has used.
    pub fn give_back(&mut self) {
        self.used -= 1;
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
