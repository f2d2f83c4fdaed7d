// Writes the sources that the engines are tested with, into the folder that is its argument.
// No picture is symmetric or whole blocks, so that a wrong flip or size shows.

import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PNG } from "pngjs";

const [WIDTH, HEIGHT] = [250, 190];
const folder = process.argv[2];
mkdirSync(folder, { recursive: true });

/** `texel` takes a place from 0 to 1, and gives three or four channels from 0 to 1. */
function picture(name, texel) {
  const png = new PNG({ width: WIDTH, height: HEIGHT });
  for (let i = 0; i < WIDTH * HEIGHT; i++) {
    const [r, g, b, a = 1] = texel(((i % WIDTH) + 0.5) / WIDTH, (Math.floor(i / WIDTH) + 0.5) / HEIGHT);
    png.data.set([r, g, b, a].map((value) => Math.round(255 * value)), 4 * i);
  }
  writeFileSync(join(folder, name), PNG.sync.write(png));
}

const wave = (phase) => 0.5 + 0.5 * Math.sin(phase);
const color = (x, y) => [0.15 + 0.7 * x, 0.1 + 0.7 * y * y, 0.1 + 0.6 * wave(14 * x + 9 * y * y)];
const height = (x, y) => 0.02 * Math.sin(21 * x + 7 * y * y) * Math.cos(17 * y + 3 * x);

picture("color.png", color);
picture("ui_panel.png", color);
picture("lut.png", color);
picture("leaves.png", (x, y) => [0.2 + 0.3 * y, 0.7, 0.2 * x, Math.min(1, 1.6 * wave(30 * x * (0.4 + y)) * wave(25 * y + 1))]);
picture("roughness.png", (x, y) => Array(3).fill(0.25 + 0.5 * wave(12 * x + 16 * y * y)));
picture("normal.png", (x, y) => {
  const slopes = [height(x - 1e-3, y) - height(x + 1e-3, y), height(x, y + 1e-3) - height(x, y - 1e-3)];
  const vector = [...slopes.map((slope) => slope / 1.2e-3), 1];
  return vector.map((part) => 0.5 + (0.5 * part) / Math.hypot(...vector));
});
const deep = Uint16Array.from({ length: WIDTH * HEIGHT }, (_, i) => 65535 * wave(i / 9000));
const options = { bitDepth: 16, colorType: 0, inputColorType: 0, inputHasAlpha: false };
const file = PNG.sync.write({ width: WIDTH, height: HEIGHT, data: Buffer.from(deep.buffer) }, options);
writeFileSync(join(folder, "height.png"), file);
copyFileSync(new URL("../../samples/sky.hdr", import.meta.url), join(folder, "sky.hdr"));

// A model of two squares: a tiled wall with every kind of map, and leaves in front of it.
const attributes = [
  ["POSITION", "VEC3", [-1, -1, 0, 1, -1, 0, -1, 1, 0, 1, 1, 0], { min: [-1, -1, 0], max: [1, 1, 0] }],
  ["NORMAL", "VEC3", [0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1]],
  ["TANGENT", "VEC4", [1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1]],
  ["TEXCOORD_0", "VEC2", [0, 1.5, 1.5, 1.5, 0, 0, 1.5, 0]],
];
const buffer = Buffer.from(Float32Array.from(attributes.flatMap((it) => it[2])).buffer);
writeFileSync(join(folder, "squares.bin"), buffer);
const start = (index) => 4 * attributes.slice(0, index).flatMap((it) => it[2]).length;
const square = { attributes: Object.fromEntries(attributes.map(([name], index) => [name, index])), mode: 5 };
const images = ["color", "normal", "roughness", "leaves"];
const model = {
  asset: { version: "2.0" },
  extensionsUsed: ["KHR_materials_sheen"],
  scene: 0,
  scenes: [{ nodes: [0, 1] }],
  nodes: [{ mesh: 0 }, { mesh: 1, translation: [0.4, -0.4, 0.2], scale: [0.5, 0.5, 0.5] }],
  meshes: [0, 1].map((material) => ({ primitives: [{ ...square, material }] })),
  materials: [
    {
      pbrMetallicRoughness: { baseColorTexture: { index: 0 }, metallicRoughnessTexture: { index: 2 }, metallicFactor: 0.3 },
      normalTexture: { index: 1 },
      // The first image has a second role here.
      occlusionTexture: { index: 0 },
      extensions: { KHR_materials_sheen: { sheenColorFactor: [0.2, 0.2, 0.2], sheenColorTexture: { index: 0 }, sheenRoughnessFactor: 0.5 } },
    },
    { pbrMetallicRoughness: { baseColorTexture: { index: 3 }, metallicFactor: 0 }, alphaMode: "MASK", alphaCutoff: 0.4 },
  ],
  textures: images.map((_, source) => ({ source })),
  images: images.map((name) => ({ uri: `${name}.png` })),
  accessors: attributes.map(([, type, , bounds], bufferView) => ({ bufferView, type, componentType: 5126, count: 4, ...bounds })),
  bufferViews: attributes.map((it, index) => ({ buffer: 0, byteOffset: start(index), byteLength: 4 * it[2].length, target: 34962 })),
  buffers: [{ uri: "squares.bin", byteLength: buffer.length }],
};
writeFileSync(join(folder, "squares.gltf"), JSON.stringify(model, null, 1));
