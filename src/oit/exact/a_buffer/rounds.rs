//! The passes around each round's draws, which the GPU turns on as they are needed: see
//! `shaders/oit/exact/a_buffer_rounds.glsl`.

use super::buffers::{PLAN_BYTES, RoundBuffers};
use super::lists::Lists;
use crate::draw::RenderTarget;
use crate::error::Result;
use crate::gpu::{Binding, Buffer, Indirect, Pass, Recorder, Shader};
use crate::shaders::a_buffer_rounds::{Commands, Limits, PLAN, ROUND_COMMANDS, ROUND_COMMANDS_STRIDE};
use crate::shaders::entry;
use crate::shaders::fragment_lists::{DEEP_FLAGS, LIST_STATES_STRIDE};
use crate::shaders::list_layout::{AVERAGE_NODES, MAX_ROUNDS};
use std::mem::offset_of;

/// Whether any fragment is a filter, which takes a second draw to composite.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Filters {
    None,
    Some,
    /// The shaders that store fragments say so.
    Detected,
}

/// The rounds that it takes to hold `nodes`. Each leaves room for a list that starts at the end of its share.
pub(crate) fn rounds_for(nodes: u64, capacity: u64) -> u32 {
    if nodes <= capacity { 1 } else { nodes.div_ceil(capacity - capacity / 16).min(MAX_ROUNDS.into()) as u32 }
}

/// The nodes that it takes to average all of these lists, which is the least that the rounds must hold.
pub(crate) fn nodes_to_average(lists: u64) -> u64 {
    lists * u64::from(AVERAGE_NODES)
}

/// One area's rounds. In the first, each of its regions is stored and finished on its own. Each later one is
/// for the whole area.
pub(crate) struct Rounds {
    commands: Buffer,
    limits: Limits,
    filters: Filters,
    sorts_deep_lists: bool,
}

impl Rounds {
    /// `area` has the lists of the whole area.
    pub fn new(
        recorder: &mut Recorder,
        area: &Lists,
        later_rounds: u32,
        filters: Filters,
        sorts_deep_lists: bool,
    ) -> Result<Self> {
        if let Some(RoundBuffers { list_states, plan }) =
            area.buffers.rounds.as_ref().filter(|_| later_rounds > 0)
        {
            recorder.fill(list_states, LIST_STATES_STRIDE * area.list_count(), 0)?;
            recorder.fill(plan, PLAN_BYTES, 0)?;
        }
        Ok(Self {
            commands: recorder.argument_buffer(ROUND_COMMANDS_STRIDE * u64::from(MAX_ROUNDS + 1))?,
            limits: Limits { later_rounds, sort_groups: area.sort_groups() },
            filters,
            sorts_deep_lists,
        })
    }

    pub fn later_rounds(&self) -> u32 {
        self.limits.later_rounds
    }

    /// A buffer, and the offset of a word in it that is 0 if this later round has no work.
    pub fn condition(&self, round: u32) -> (&Buffer, u64) {
        (&self.commands, ROUND_COMMANDS_STRIDE * u64::from(round) + offset_of!(Commands, has_work) as u64)
    }

    /// Readies the lists of a later round for its draws.
    pub fn begin_later(&self, recorder: &mut Recorder, lists: &Lists) -> Result<()> {
        if lists.round() == 1 {
            self.write_commands(recorder, lists, "plan rounds", &entry::A_BUFFER_PLAN)?;
        }
        self.for_each_list(
            recorder,
            lists,
            "begin round",
            &entry::A_BUFFER_BEGIN,
            offset_of!(Commands, prepare),
        )
    }

    /// Composites what a round has stored. If the first one overflowed, it counts its lists instead.
    pub fn finish(&self, recorder: &mut Recorder, target: &RenderTarget, lists: &Lists) -> Result<()> {
        if self.later_rounds() == 0 && !self.sorts_deep_lists && self.filters != Filters::Detected {
            return lists.composite(recorder, target, self.filters == Filters::Some, None);
        }
        let decide = |recorder: &mut Recorder| match lists.round() {
            0 => self.write_commands(recorder, lists, "decide", &entry::A_BUFFER_DECIDE),
            _ => Ok(()),
        };
        decide(recorder)?;
        if lists.round() > 0 {
            self.for_each_list(
                recorder,
                lists,
                "average",
                &entry::A_BUFFER_AVERAGE,
                offset_of!(Commands, average),
            )?;
        } else if self.later_rounds() > 0 {
            self.for_each_list(
                recorder,
                lists,
                "count",
                &entry::A_BUFFER_COUNT,
                offset_of!(Commands, prepare),
            )?;
        }
        let gate = |field| self.gate(lists, field);
        lists.composite(
            recorder,
            target,
            self.filters == Filters::Some,
            gate(offset_of!(Commands, composite)),
        )?;
        if self.filters == Filters::Detected {
            lists.composite(recorder, target, true, gate(offset_of!(Commands, composite_filters)))?;
        }
        if !self.sorts_deep_lists {
            return Ok(());
        }
        decide(recorder)?;
        let fields = [
            offset_of!(Commands, find_deep),
            offset_of!(Commands, sort_deep),
            offset_of!(Commands, composite_deep),
        ];
        lists.composite_deep(recorder, target, self.filters != Filters::None, fields.map(gate), |_, _| {
            Ok(true)
        })
    }

    fn gate(&self, lists: &Lists, field: usize) -> Option<Indirect<'_>> {
        let offset = ROUND_COMMANDS_STRIDE * u64::from(lists.round()) + field as u64;
        Some(Indirect { buffer: &self.commands, offset, stride: 0 })
    }

    fn write_commands(
        &self,
        recorder: &mut Recorder,
        lists: &Lists,
        name: &'static str,
        shader: &Shader,
    ) -> Result<()> {
        let pass = plan_pass(lists, name).bind(ROUND_COMMANDS, Binding::StorageReadWrite(&self.commands));
        recorder.dispatch(&pass.push_constants(&self.limits), shader, &lists.constants(false), [1; 3])
    }

    fn for_each_list(
        &self,
        recorder: &mut Recorder,
        lists: &Lists,
        name: &'static str,
        shader: &Shader,
        field: usize,
    ) -> Result<()> {
        let pass =
            plan_pass(lists, name).bind(DEEP_FLAGS, Binding::StorageReadWrite(&lists.buffers.deep_flags));
        let constants = lists.constants(self.filters == Filters::Some);
        recorder.dispatch(&pass.indirect(self.gate(lists, field)), shader, &constants, [0; 3])
    }
}

fn plan_pass<'a>(lists: &'a Lists, name: &'static str) -> Pass<'a> {
    let plans = lists.buffers.rounds.iter().map(|rounds| Binding::StorageReadWrite(&rounds.plan));
    plans.fold(lists.store_pass(name), |pass, plan| pass.bind(PLAN, plan))
}
