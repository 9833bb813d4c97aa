//! meshopt and Draco.

use super::File;
use super::accessor::{Array, Component};
use super::schema::{Draco, Meshopt, entry};
use crate::import::{Parsed, Source};
use bytemuck::{Pod, cast_slice_mut, pod_collect_to_vec};
use draco_core::{DataType, DecodeLimits, DecoderBuffer, MeshDecoder};

/// The codec's best case: two control bits for a block of 256 equal bytes.
const MESHOPT_MAX_EXPANSION: usize = 1024;
/// Draco has no such bound, but even a regular grid of flat faces stays far below this.
const DRACO_MAX_FACES_PER_BYTE: u64 = 4096;

/// A vertex of `N` words. The codec takes its stride from the type.
#[derive(Clone)]
#[repr(transparent)]
struct Vertex<const N: usize>([u32; N]);

impl<const N: usize> Default for Vertex<N> {
    fn default() -> Self {
        Self([0; N])
    }
}

fn decode_vertices(packed: &[u8], count: usize, stride: usize) -> Option<Vec<u32>> {
    macro_rules! by_words {
        ($($words:literal)+) => {
            match stride / 4 {
                $($words => {
                    let vertices = meshopt::decode_vertex_buffer::<Vertex<$words>>(packed, count).ok()?;
                    Some(vertices.iter().flat_map(|vertex| vertex.0).collect())
                })+
                _ => None,
            }
        };
    }
    by_words!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34 35 36
        37 38 39 40 41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59 60 61 62 63 64)
}

fn bytes_of<T: Pod, E>(decoded: Result<Vec<T>, E>) -> Option<Vec<u8>> {
    decoded.ok().map(|values| pod_collect_to_vec(&values))
}

pub(super) fn meshopt(view: &Meshopt, packed: &[u8], source: &Source) -> Parsed<Vec<u8>> {
    let count = view.count;
    let stride = view.byte_stride;
    let size = count.saturating_mul(stride);
    ensure!(
        size / MESHOPT_MAX_EXPANSION <= packed.len(),
        "its count of {count} is more than its {} compressed bytes can hold",
        packed.len()
    );
    source.bytes.spend(size)?;
    let whole_triangles = count.is_multiple_of(3);
    let bytes = match (view.mode.as_str(), stride) {
        ("TRIANGLES", 2) if whole_triangles => bytes_of(meshopt::decode_index_buffer::<u16>(packed, count)),
        ("TRIANGLES", 4) if whole_triangles => bytes_of(meshopt::decode_index_buffer::<u32>(packed, count)),
        ("INDICES", 2) => bytes_of(meshopt::decode_index_sequence::<u16>(packed, count)),
        ("INDICES", 4) => bytes_of(meshopt::decode_index_sequence::<u32>(packed, count)),
        ("ATTRIBUTES", 4..=256) if stride.is_multiple_of(4) => match decode_vertices(packed, count, stride) {
            Some(mut words) => {
                unfilter(&mut words, &view.filter, stride)?;
                Some(pod_collect_to_vec(&words))
            }
            None => None,
        },
        (mode, _) => {
            return Err(format!("meshopt has no mode {mode:?} for {count} elements of {stride} bytes"));
        }
    };
    bytes.ok_or_else(|| "its meshopt data is damaged or truncated".into())
}

fn unfilter(words: &mut [u32], filter: &str, stride: usize) -> Parsed<()> {
    match (filter, stride) {
        ("NONE", _) => {}
        ("OCTAHEDRAL", 4) => meshopt::decode_filter_oct::<i8>(cast_slice_mut(words)),
        ("OCTAHEDRAL", 8) => meshopt::decode_filter_oct::<i16>(cast_slice_mut(words)),
        ("QUATERNION", 8) => meshopt::decode_filter_quat(cast_slice_mut(words)),
        ("EXPONENTIAL", _) => meshopt::decode_filter_exp::<1>(cast_slice_mut(words)),
        ("COLOR", 4) => meshopt::decode_filter_color::<i8>(cast_slice_mut(words)),
        ("COLOR", 8) => meshopt::decode_filter_color::<i16>(cast_slice_mut(words)),
        _ => return Err(format!("meshopt has no filter {filter:?} for elements of {stride} bytes")),
    }
    Ok(())
}

/// A primitive's vertices and triangles, out of Draco.
pub(super) struct DracoMesh<'a> {
    mesh: draco_core::Mesh,
    extension: &'a Draco,
}

impl<'a> DracoMesh<'a> {
    pub fn new(extension: &'a Draco, file: &File) -> Parsed<Self> {
        let packed = file.view(extension.buffer_view)?;
        let limits = DecodeLimits::default().with_max_faces(packed.len() as u64 * DRACO_MAX_FACES_PER_BYTE);
        let mut mesh = draco_core::Mesh::new();
        MeshDecoder::new()
            .decode(&mut DecoderBuffer::new(packed).with_limits(limits), &mut mesh)
            .map_err(|error| format!("its Draco data cannot be read: {error}"))?;
        Ok(Self { mesh, extension })
    }

    pub fn indices(&self) -> Vec<u32> {
        self.mesh.faces().iter().flatten().map(|point| point.0).collect()
    }

    /// The attribute `name`, which accessor `index` describes, unless it is stored uncompressed.
    pub fn array(
        &self,
        name: &str,
        index: usize,
        widths: &[usize],
        file: &File,
    ) -> Parsed<Option<Array<'static>>> {
        let Some(&id) = self.extension.attributes.get(name) else { return Ok(None) };
        let attribute = u32::try_from(id).ok().and_then(|id| self.mesh.attribute_by_unique_id(id));
        let attribute = attribute.ok_or_else(|| format!("its Draco data lacks {name}"))?;
        let width = usize::from(attribute.num_components());
        ensure!(widths.contains(&width), "{name} has {width} components in its Draco data");
        let accessor = entry(&file.document.accessors, index, "accessor")?;
        let is_normalized = accessor.normalized && attribute.data_type() != DataType::Float32;
        let unit = is_normalized.then_some(Component::from_code(accessor.component_type)?.unit());
        Ok(Some(Array::from_floats(&attribute.read_f32s(self.mesh.num_points(), width), width, unit)))
    }
}
