import { Color, Float32BufferAttribute, MathUtils, MeshStandardMaterial, Vector3 } from "three";
import { DIGITS, type Hand } from "./rig";

const BACK = new Color("#c58f6e");
const PALM = new Color("#dca68a");
const FLUSH = new Color("#d98a76");
const NAIL = new Color("#e6b4a2");
const CREASE = new Color("#a96a54");

/** The palm's three main lines, each through three (x, z) points in metres. */
const PALM_LINES = [
  [0.042, -0.06, 0.012, -0.068, -0.017, -0.087],
  [-0.036, -0.069, -0.004, -0.06, 0.026, -0.042],
  [-0.035, -0.066, -0.007, -0.045, -0.002, -0.012],
];

function glsl(colour: Color): string {
  return `vec3(${colour.toArray().map((part) => part.toFixed(4))})`;
}

const MARKS = `
  varying vec3 vRest;
  varying vec3 vMarks;
  float palmLine(vec2 from, vec2 through, vec2 to) {
    vec2 chord = normalize(to - from), side = vec2(-chord.y, chord.x);
    float along = dot(vRest.xz - from, chord) / distance(from, to);
    float arch = 4.0 * along * (1.0 - along);
    float off = dot(vRest.xz - from, side) - arch * dot(through - from, side);
    return sqrt(max(arch, 0.0)) * exp(-abs(off) / 0.0007);
  }`;

const PAINT = `
  float crease = exp(-abs(vMarks.y) / 0.1) * vMarks.z;
  ${PALM_LINES.map(
    ([a, b, c, d, e, f]) =>
      `crease += step(vRest.y, -0.008) * palmLine(vec2(${a}, ${b}), vec2(${c}, ${d}), vec2(${e}, ${f}));`,
  ).join("\n")}
  diffuseColor.rgb = mix(diffuseColor.rgb, ${glsl(CREASE)}, 0.55 * min(crease, 1.0));
  float nail = smoothstep(1.02, 0.94, vMarks.x);
  diffuseColor.rgb = mix(diffuseColor.rgb, ${glsl(CREASE)}, 0.5 * smoothstep(1.2, 1.0, vMarks.x));
  diffuseColor.rgb = mix(diffuseColor.rgb, ${glsl(NAIL)}, nail);`;

/** Gives a hand, still in its rest pose, skin with nails and creases. The model has no texture. */
export function paintSkin(hand: Hand): void {
  const { geometry } = hand.mesh;
  const digits = DIGITS.map((digit) => {
    const [first, second, third, tip] = hand.joints(digit).map((bone) => ({
      position: bone.getWorldPosition(new Vector3()),
      toLocal: bone.matrixWorld.clone().invert(),
    }));
    return { digit, first, second, third, tip };
  });
  const tips = digits.flatMap(({ tip, digit }) => (tip ? [{ ...tip, size: NAIL_SIZE[digit] }] : []));
  const folds = digits.flatMap(({ second, third }) => (second && third ? [second, third] : []));

  const colours: number[] = [];
  const marks: number[] = [];
  for (let index = 0; index < geometry.getAttribute("position").count; index++) {
    const point = new Vector3().fromBufferAttribute(geometry.getAttribute("position"), index);
    const palmar = MathUtils.smoothstep(-geometry.getAttribute("normal").getY(index), -0.3, 0.6);
    const tip = nearest(tips, point);
    const flush = 1 - MathUtils.smoothstep(point.distanceTo(tip.position), 0.004, 0.035);
    const inHand = 1 - 0.6 * MathUtils.smoothstep(point.z, -0.015, 0.03);
    colours.push(
      ...BACK.clone()
        .lerp(PALM, palmar * inHand)
        .lerp(FLUSH, 0.6 * flush),
    );

    const onTip = point.clone().applyMatrix4(tip.toLocal);
    const fromNail = Math.hypot(onTip.x / 0.0052, (onTip.z + 0.0028) / 0.0066) / tip.size;
    const onFold = point.clone().applyMatrix4(nearest(folds, point).toLocal);
    const nearFold = 1 - MathUtils.smoothstep(onFold.length(), 0.011, 0.016);
    marks.push(fromNail + Math.max(0, 0.002 - onTip.y) * 400, onFold.z / 0.006, nearFold * palmar);
  }
  geometry.setAttribute("color", new Float32BufferAttribute(colours, 3));
  geometry.setAttribute("marks", new Float32BufferAttribute(marks, 3));

  // The faint red glow stands in for light that scatters under the skin.
  const material = new MeshStandardMaterial({ vertexColors: true, roughness: 0.58, emissive: "#260a05" });
  material.onBeforeCompile = (shader) => {
    shader.vertexShader = `attribute vec3 marks; varying vec3 vRest; varying vec3 vMarks;\n${shader.vertexShader.replace(
      "#include <begin_vertex>",
      "$& \n vRest = position; vMarks = marks;",
    )}`;
    shader.fragmentShader = `${MARKS}\n${shader.fragmentShader.replace("#include <color_fragment>", `$& ${PAINT}`)}`;
  };
  hand.mesh.material = material;
}

const NAIL_SIZE = { thumb: 1.2, index: 1, middle: 1.05, ring: 1, pinky: 0.85 } as const;

function nearest<Joint extends { position: Vector3 }>(joints: Joint[], point: Vector3): Joint {
  return joints.reduce((best, joint) =>
    joint.position.distanceToSquared(point) < best.position.distanceToSquared(point) ? joint : best,
  );
}
