//! Every driver quirk and software-only shortcut. No other code asks which driver it runs on.

use super::device_info::{Capability, DeviceInfo, DeviceKind};

/// What is done differently on one device. All are off on a GPU.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Workarounds {
    // These six keep the picture right, so they are never turned off.
    /// SwiftShader gives all of a pixel's samples the same `gl_FragCoord.z`. Shaders that run for each
    /// sample then work out its depth from the triangle's slope.
    pub one_depth_per_pixel: bool,
    /// With multisampling, llvmpipe shades fragments half a pixel to the left of the scissor and above
    /// it. Shaders that write to buffers then check their own position.
    pub draws_past_scissor: bool,
    /// Software drivers give all of a pixel's samples the `gl_FragCoord.w` of its centre. An engine's
    /// shader, which sorts by that, then works out each sample's from the slope.
    pub one_w_per_pixel: bool,
    /// SwiftShader stores the depth that each sample would have at the mirrored x. `binned` tests its own there too.
    pub mirrors_sample_depths: bool,
    /// SwiftShader can take the wrong image of an array while some invocations are inactive. `binned` then leaves a
    /// frame with several images to the A-buffer.
    pub misindexes_images: bool,
    /// llvmpipe 22 ends a shader's loops after 65,535 turns in all. `binned` then checks that this has not happened.
    pub limits_loops: bool,

    // The rest are only for speed.
    /// SwiftShader does not fold specialization constants, and so runs every branch of the shading
    /// function. We fold them before it sees the SPIR-V.
    pub fold_specialization_constants: bool,
    /// Software drivers set up every varying for every triangle, even one that is never read. We remove
    /// from both shaders those that the vertex shader does not write.
    pub remove_unused_varyings: bool,
    /// llvmpipe bins all of a pass's triangles on one thread before its other threads rasterise any. A
    /// timestamp makes it start on what it has, so heavy passes get timestamps between their draws.
    pub pace_with_timestamps: bool,
    /// llvmpipe frees its bins after each pass, glibc returns them to the system, and the next pass
    /// faults them in again. We make glibc keep them.
    pub keep_freed_memory: bool,
    /// Software drivers reject triangles outside a region more slowly than our own threads can.
    pub cull_triangles_on_cpu: bool,
    /// Waiting for a software driver leaves no GPU idle. So peeling asks after every few rounds which
    /// part of the picture still has layers, and draws only that.
    pub shrink_peeled_region: bool,
    /// Software drivers run a shader for each of four samples at four times the cost. So the A-buffer
    /// sorts once for the whole pixel.
    pub sort_once_per_pixel: bool,
    /// Software drivers load from a storage buffer one lane at a time, but from a texel buffer all lanes
    /// at once. So the A-buffer reads its lists as texels.
    pub read_lists_as_texels: bool,
    /// Software drivers load a uniform again for each fragment. So a draw's opacity is multiplied into
    /// its instance colour wherever that gives the same result.
    pub opacity_in_instance_color: bool,
    /// A depth test that cannot fail costs a software driver a tenth of a multisampled pass. It is
    /// turned off where nothing is in front of the translucent draws.
    pub skip_passing_depth_test: bool,
    /// llvmpipe interpolates between the vertices as they were before snapping. So its `gl_FragCoord.w` is a
    /// true depth, and shaders need not work one out from the position.
    pub sort_by_frag_coord: bool,
    /// Software drivers run four or eight invocations at a time. So `binned` has workgroups of 8, not 32, of
    /// which a small triangle leaves fewer idle.
    pub narrow_workgroups: bool,
    /// llvmpipe waits for each load of a triangle that is not in the cache. So `binned` first touches all of a
    /// tile's triangles, eight at a time.
    pub prefetch_records: bool,
    /// On llvmpipe 26, `binned` is measured to be faster than `a-buffer`, so `auto` takes it.
    pub prefer_binned: bool,
}

impl Workarounds {
    /// Those that `device` needs and, if `for_speed`, those that only make it faster.
    pub fn for_device(device: &DeviceInfo, for_speed: bool) -> Self {
        let is_llvmpipe = device.name.contains("llvmpipe");
        let is_swiftshader = device.name.contains("SwiftShader");
        let speeds_up_software = for_speed && device.kind == DeviceKind::Software;
        let has_texels = device.has(Capability::LargeTexelBuffers);
        Self {
            one_depth_per_pixel: is_swiftshader,
            draws_past_scissor: is_llvmpipe,
            one_w_per_pixel: is_llvmpipe || is_swiftshader,
            mirrors_sample_depths: is_swiftshader,
            misindexes_images: is_swiftshader,
            limits_loops: is_llvmpipe,
            fold_specialization_constants: for_speed && is_swiftshader,
            remove_unused_varyings: speeds_up_software,
            pace_with_timestamps: for_speed && is_llvmpipe && device.has(Capability::Timestamps),
            keep_freed_memory: for_speed && is_llvmpipe,
            cull_triangles_on_cpu: speeds_up_software,
            shrink_peeled_region: speeds_up_software,
            sort_once_per_pixel: speeds_up_software && has_texels,
            read_lists_as_texels: speeds_up_software && has_texels,
            opacity_in_instance_color: speeds_up_software,
            skip_passing_depth_test: speeds_up_software,
            sort_by_frag_coord: for_speed && interpolates_unsnapped(device),
            narrow_workgroups: speeds_up_software,
            prefetch_records: for_speed && is_llvmpipe,
            prefer_binned: for_speed && is_llvmpipe && mesa_version(&device.driver) >= Some(26),
        }
    }
}

/// The first number of the version in a driver's description, such as `llvmpipe Mesa 26.2.0`.
fn mesa_version(driver: &str) -> Option<u32> {
    driver.split_once("Mesa ")?.1.split('.').next()?.parse().ok()
}

/// Whether the rasteriser snaps vertices for coverage alone. The reference imitates that in its depth test.
pub(crate) fn interpolates_unsnapped(device: &DeviceInfo) -> bool {
    device.name.contains("llvmpipe")
}

/// Raises glibc's threshold for returning memory: once it has seen a block freed, it keeps twice as much.
pub(super) fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(31 << 20)));
}
