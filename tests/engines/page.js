// Draws a texture or a model with stock three.js. Our files get no settings beyond what they say
// themselves, and the sources get those that a user would give them.

import * as THREE from "three";
import { DDSLoader } from "three/addons/loaders/DDSLoader.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { HDRLoader } from "three/addons/loaders/HDRLoader.js";
import { KTX2Loader } from "three/addons/loaders/KTX2Loader.js";

const SIDE = 320;
const renderer = new THREE.WebGLRenderer();
renderer.setSize(SIDE, SIDE);
const ktx2 = new KTX2Loader().setTranscoderPath("/three/examples/jsm/libs/basis/").detectSupport(renderer);
const loaders = { png: new THREE.TextureLoader(), hdr: new HDRLoader(), dds: new DDSLoader(), ktx2 };

const materials = {
  color: (map) => new THREE.MeshBasicMaterial({ map }),
  data: (map) => new THREE.MeshBasicMaterial({ map }),
  cutout: (map) => new THREE.MeshBasicMaterial({ map, alphaTest: 0.5 }),
  normal: (normalMap) => new THREE.MeshStandardMaterial({ normalMap, color: 0xb0b0b0, roughness: 0.6 }),
  roughness: (roughnessMap) => new THREE.MeshStandardMaterial({ roughnessMap, color: 0x909090, metalness: 0.9 }),
  // Only values above 1 make anything bright.
  hdr: (map) => new THREE.MeshBasicMaterial({ map, color: new THREE.Color(0.3, 0.3, 0.3) }),
};

async function load(url, use) {
  if (use === "model") {
    const { scene } = await new GLTFLoader().setKTX2Loader(ktx2).loadAsync(url);
    // A floor would leave little of the picture to the parts that have textures.
    const box = new THREE.Box3();
    scene.updateMatrixWorld();
    scene.traverse((node) => {
      node.visible = !node.isLight;
      if (node.material?.map) box.expandByObject(node);
    });
    return { object: scene, box, direction: new THREE.Vector3(0.5, 0.35, 1) };
  }
  const extension = url.split(".").at(-1);
  const texture = await loaders[extension].loadAsync(url);
  if (extension === "png" && ["color", "cutout"].includes(use)) texture.colorSpace = THREE.SRGBColorSpace;
  const object = new THREE.Mesh(new THREE.PlaneGeometry(), materials[use](texture));
  return { object, box: new THREE.Box3().setFromObject(object), direction: new THREE.Vector3(0, 0, 0.75) };
}

/** Returns the picture as the data URL of a PNG file. */
window.draw = async (url, use) => {
  const { object, box, direction } = await load(url, use);
  const { center, radius } = box.getBoundingSphere(new THREE.Sphere());
  const camera = new THREE.PerspectiveCamera(40, 1, radius / 10, radius * 20);
  camera.position.copy(center).addScaledVector(direction, 2.3 * radius);
  camera.lookAt(center);
  const sun = new THREE.DirectionalLight(0xffffff, 2.5);
  sun.position.set(0.3, 0.7, 1);
  const scene = new THREE.Scene().add(object, sun, new THREE.AmbientLight(0xffffff, 0.7));
  scene.background = new THREE.Color(0x203040);
  renderer.render(scene, camera);
  const error = renderer.getContext().getError();
  if (error) throw new Error(`WebGL error ${error}`);
  return renderer.domElement.toDataURL();
};
