// Writes the compressed files in this folder with the formats' own encoders.
//
//   npm install @gltf-transform/{core,extensions,functions} draco3dgltf meshoptimizer ktx2-encoder
//   node make.mjs
import { writeFileSync } from "node:fs";
import { Document, NodeIO } from "@gltf-transform/core";
import { ALL_EXTENSIONS } from "@gltf-transform/extensions";
import { draco, meshopt } from "@gltf-transform/functions";
import draco3d from "draco3dgltf";
import { encodeToKTX2 } from "ktx2-encoder";
import { MeshoptEncoder } from "meshoptimizer";

// 8 by 8 squares over x and y from 0 to 1, with z = xy, uv = (x, y) and colour = (x, y, 0, 1).
function saddle() {
  const document = new Document();
  const buffer = document.createBuffer();
  const array = (type, values) => document.createAccessor().setType(type).setArray(values).setBuffer(buffer);
  const points = Array.from({ length: 81 }, (_, at) => [(at % 9) / 8, Math.floor(at / 9) / 8]);
  const floats = (type, value) => array(type, new Float32Array(points.flatMap(value)));
  const indices = points.flatMap(([x, y], a) => (x < 1 && y < 1 ? [a, a + 1, a + 9, a + 1, a + 10, a + 9] : []));
  const colors = new Uint8Array(points.flatMap(([x, y]) => [x, y, 0, 1].map((part) => Math.round(part * 255))));
  const primitive = document
    .createPrimitive()
    .setAttribute("POSITION", floats("VEC3", ([x, y]) => [x, y, x * y]))
    .setAttribute("NORMAL", floats("VEC3", ([x, y]) => [-y, -x, 1].map((part) => part / Math.hypot(x, y, 1))))
    .setAttribute("TEXCOORD_0", floats("VEC2", (point) => point))
    .setAttribute("COLOR_0", array("VEC4", colors).setNormalized(true))
    .setIndices(array("SCALAR", new Uint16Array(indices)));
  document.createScene().addChild(document.createNode().setMesh(document.createMesh().addPrimitive(primitive)));
  return document;
}

await MeshoptEncoder.ready;
const io = new NodeIO().registerExtensions(ALL_EXTENSIONS).registerDependencies({
  "draco3d.encoder": await draco3d.createEncoderModule(),
  "meshopt.encoder": MeshoptEncoder,
});
await io.write("draco.glb", await saddle().transform(draco()));
await io.write("meshopt.glb", await saddle().transform(meshopt({ encoder: MeshoptEncoder, level: "high" })));

// 8 by 4 texels: opaque red on the left, and half-clear blue on the right.
const texels = Array.from({ length: 32 }, (_, at) => (at % 8 < 4 ? [255, 0, 0, 255] : [0, 0, 255, 128]));
const imageDecoder = async () => ({ width: 8, height: 4, data: new Uint8Array(texels.flat()) });
for (const [name, isUASTC] of [["etc1s.ktx2", false], ["uastc.ktx2", true]]) {
  const options = { isUASTC, needSupercompression: isUASTC, generateMipmap: false, imageDecoder };
  writeFileSync(name, await encodeToKTX2(new Uint8Array(1), options));
}
