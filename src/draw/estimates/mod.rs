//! How much a frame's translucent draws will draw, judged before any is drawn.

mod fragment_bound;
mod load;

pub(crate) use fragment_bound::FragmentBound;
pub(crate) use load::LoadEstimate;
