// What the tests share. `scripts/test-engines` sets the variables.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { join } from "node:path";

export const { DXTC, KTX, SOURCES, RESULTS, DXTC_CORPUS } = process.env;

/** Each model's name and path. */
export const MODELS = [["squares", join(SOURCES, "squares.gltf")]];
if (DXTC_CORPUS) {
  const real = { fox: "Fox.glb", morphs: "MorphStressTest.gltf", chair: "chair/MixedLightingExample.gltf" };
  MODELS.push(...Object.entries(real).map(([name, path]) => [name, join(DXTC_CORPUS, "models", path)]));
}

export function run(program, ...words) {
  return spawnSync(program, words, { encoding: "utf8" });
}

export function tryEncode(input, output, ...flags) {
  return run(DXTC, "encode", input, "-o", join(RESULTS, output), "--no-config", "--json", ...flags);
}

/** Encodes into a file or a folder of the results, and returns the path of the last output. */
export function encode(input, output, ...flags) {
  const { status, stdout, stderr } = tryEncode(input, output, ...flags);
  assert.equal(status, 0, stderr);
  return JSON.parse(stdout.trim().split("\n").at(-1)).output;
}
