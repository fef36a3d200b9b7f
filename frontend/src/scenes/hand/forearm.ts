import { MathUtils, Vector3 } from "three";
import { type Face, turns, type Vertex } from "./surface";

/** Elliptic sections from the wrist to past the elbow, in metres. */
const SECTIONS = [
  { z: 0.032, halfWidth: 0.0268, halfDepth: 0.0195 },
  { z: 0.05, halfWidth: 0.0286, halfDepth: 0.0212 },
  { z: 0.08, halfWidth: 0.0325, halfDepth: 0.025 },
  { z: 0.13, halfWidth: 0.039, halfDepth: 0.032 },
  { z: 0.19, halfWidth: 0.044, halfDepth: 0.038 },
  { z: 0.28, halfWidth: 0.044, halfDepth: 0.04 },
  { z: 0.6, halfWidth: 0.044, halfDepth: 0.04 },
];

/** The model ends in a slanted cap just behind the wrist. */
function onCap({ position }: Vertex): boolean {
  return position.z + 0.35 * position.y > 0.012;
}

/** Opens the wrist and grows the forearm from its rim, so that the two are one skin. */
export function addForearm(hand: Face[], forearmBone: number): Face[] {
  const faces = hand.filter((face) => !face.every(onCap));
  let rim = faces
    .flatMap(turns)
    .filter(([from, to]) => onCap(from) && onCap(to))
    .map(([from, to]): [Vertex, Vertex] => [from, to]);

  let size = { halfWidth: 0.027, halfDepth: 0.018 };
  for (const section of SECTIONS) {
    const grown = new Map<Vertex, Vertex>();
    for (const [vertex] of rim) {
      const angle = Math.atan2(vertex.position.y / size.halfDepth, vertex.position.x / size.halfWidth);
      const x = section.halfWidth * Math.cos(angle);
      const y = section.halfDepth * Math.sin(angle);
      grown.set(vertex, { position: new Vector3(x, y, section.z), weights: vertex.weights.map(() => 0) });
    }
    rim = rim.map(([from, to]) => {
      const [nextFrom, nextTo] = [grown.get(from) ?? from, grown.get(to) ?? to];
      faces.push([to, from, nextFrom], [to, nextFrom, nextTo]);
      return [nextFrom, nextTo];
    });
    size = section;
  }
  const end = { position: new Vector3(0, 0, 0.62), weights: rim[0]?.[0].weights.map(() => 0) ?? [] };
  faces.push(...rim.map(([from, to]): Face => [to, from, end]));

  for (const vertex of new Set(faces.flat())) {
    const share = MathUtils.smoothstep(vertex.position.z, -0.02, 0.025);
    vertex.weights = vertex.weights.map((weight) => weight * (1 - share));
    vertex.weights[forearmBone] = share;
  }
  return faces;
}
