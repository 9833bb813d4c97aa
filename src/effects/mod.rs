//! Ready-made effects, each built on the public state API.
