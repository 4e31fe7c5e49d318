// Opens model.glb as a user of three.js would, and draws it.

import * as THREE from "three";
import { MeshoptDecoder } from "three/addons/libs/meshopt_decoder.module.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";

const gltf = await new GLTFLoader().setMeshoptDecoder(MeshoptDecoder).loadAsync("model.glb");
const box = new THREE.Box3().setFromObject(gltf.scene, true);
const sphere = box.getBoundingSphere(new THREE.Sphere());

// Faces give way to the lines that lie on them.
gltf.scene.traverse((object) => {
  if (object.isMesh) {
    Object.assign(object.material, { polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1 });
  }
});

const sun = new THREE.DirectionalLight(0xffffff, 1.4);
sun.position.set(2, 5, 3);
const scene = new THREE.Scene().add(gltf.scene, sun, new THREE.AmbientLight(0xffffff, 1.7));
scene.background = new THREE.Color(0xffffff);
const renderer = new THREE.WebGLRenderer({ preserveDrawingBuffer: true });
renderer.setSize(window.innerWidth, window.innerHeight);
document.body.append(renderer.domElement);
const camera = new THREE.PerspectiveCamera(25, window.innerWidth / window.innerHeight, sphere.radius / 4, sphere.radius * 8);

/** Draws it from a direction, with Y up, and returns how many draw calls that took. */
function draw(direction, zoom) {
  camera.position.set(...direction).setLength((4.7 * sphere.radius) / zoom).add(sphere.center);
  camera.lookAt(sphere.center);
  renderer.render(scene, camera);
  return renderer.info.render.calls;
}

/** The extras of a node and of each node above it. */
function ancestry(node) {
  return node ? [node.userData, ...ancestry(node.parent)] : [];
}

/** The ancestry of the product that a ray meets first, be it merged with others or not. */
async function pick(from, direction) {
  const ray = new THREE.Raycaster(new THREE.Vector3(...from), new THREE.Vector3(...direction));
  const hit = ray.intersectObject(gltf.scene).find((own) => own.object.isMesh);
  const { nodes, starts } = hit.object.geometry.userData;
  const merged = nodes?.[starts.findLastIndex((start) => start <= hit.faceIndex)];
  const node = nodes ? await gltf.parser.getDependency("node", merged) : hit.object;
  return ancestry(node).filter((extras) => extras.GlobalId);
}

window.viewer = { gltf, box: [box.min.toArray(), box.max.toArray()], draw, pick };
