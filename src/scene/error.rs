//! The error for a scene that cannot be drawn.

/// Why a scene, or a part of one, cannot be drawn.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SceneError {
    /// A mesh's arrays are wrong.
    #[error("invalid mesh: {0}")]
    Mesh(String),
    /// A texture image's size is wrong.
    #[error("invalid texture: {0}")]
    Texture(String),
    /// A track's keys are wrong.
    #[error("invalid animation: {0}")]
    Animation(String),
    /// The camera shows nothing.
    #[error("invalid camera: {0}")]
    Camera(String),
    /// The fog's numbers are wrong.
    #[error("invalid fog: {0}")]
    Fog(String),
    /// The lights are wrong.
    #[error("invalid lighting: {0}")]
    Lighting(String),
    /// The colour attachments or their backgrounds are wrong.
    #[error("invalid target: {0}")]
    Target(String),
    /// A rule for parts is wrong, or picks none.
    #[error("{0}")]
    Part(String),
    /// A draw or a clear is wrong.
    #[error("{label}: {problem}")]
    #[non_exhaustive]
    Step {
        /// Its place in [`Scene::steps`](super::Scene::steps).
        index: usize,
        /// How messages name it.
        label: String,
        /// What is wrong with it.
        problem: String,
    },
}
