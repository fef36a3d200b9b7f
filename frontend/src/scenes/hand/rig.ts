import { Bone, Euler, MathUtils, Quaternion, Skeleton, SkinnedMesh } from "three";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { addForearm } from "./forearm";
import { subdivide, toGeometry, weld } from "./surface";

export const DIGITS = ["thumb", "index", "middle", "ring", "pinky"] as const;
export type Digit = (typeof DIGITS)[number];

/** Degrees from the model's own pose: how far a digit's three joints bend, then how its first swings and rolls. */
export type DigitPose = readonly [first: number, second: number, third: number, swing: number, roll: number];
export type Pose = Record<Digit, DigitPose>;

/**
 * A right hand on a forearm, in metres. The wrist is at the origin, the fingers point along -z,
 * the palm faces -y and the thumb lies towards -x.
 */
export class Hand {
  readonly mesh: SkinnedMesh;
  readonly forearm = new Bone();
  private readonly rest = new Map<Bone, Quaternion>();

  static async parse(glb: ArrayBuffer): Promise<Hand> {
    const { scene } = await new GLTFLoader().parseAsync(glb, "");
    const model = scene.getObjectByProperty("type", "SkinnedMesh");
    if (!(model instanceof SkinnedMesh)) throw new Error("The hand model has no skinned mesh.");
    return new Hand(model);
  }

  private constructor(model: SkinnedMesh) {
    const bones = [...model.skeleton.bones, this.forearm];
    this.mesh = new SkinnedMesh();
    this.mesh.add(...bones);

    const wrist = this.bone("wrist");
    wrist.updateMatrix();
    const toWrist = wrist.matrix.clone().invert();
    for (const bone of model.skeleton.bones) bone.applyMatrix4(toWrist);
    const faces = weld(model.geometry.applyMatrix4(toWrist), bones.length);
    this.mesh.geometry = toGeometry(subdivide(addForearm(faces, bones.length - 1)), 0.0007);

    // The model's bones are all siblings. Chained, each carries those beyond it.
    for (const digit of DIGITS) {
      this.joints(digit).reduce((parent, child) => {
        parent.attach(child);
        return child;
      });
    }
    for (const bone of bones) this.rest.set(bone, bone.quaternion.clone());
    this.mesh.updateMatrixWorld(true);
    this.mesh.bind(new Skeleton(bones));
    this.mesh.frustumCulled = false;
  }

  /** The three bones that bend, then the tip. */
  joints(digit: Digit): [Bone, Bone, Bone, Bone] {
    const thumb = digit === "thumb";
    const part = (name: string): Bone => this.bone(`${digit}${thumb ? "" : "-finger"}-${name}`);
    return [
      part(thumb ? "metacarpal" : "phalanx-proximal"),
      part(thumb ? "phalanx-proximal" : "phalanx-intermediate"),
      part("phalanx-distal"),
      part("tip"),
    ];
  }

  /** Takes the pose that lies `closure` of the way from `open` to `closed`. */
  pose(open: Pose, closed: Pose, closure: number): void {
    for (const digit of DIGITS) {
      const angle = (index: 0 | 1 | 2 | 3 | 4): number =>
        MathUtils.degToRad(
          MathUtils.lerp(open[digit][index], closed[digit][index], MathUtils.clamp(closure, 0, 1)),
        );
      const [first, second, third] = this.joints(digit);
      this.turn(first, new Euler(-angle(0), angle(3), angle(4), "YXZ"));
      this.turn(second, new Euler(-angle(1), 0, 0));
      this.turn(third, new Euler(-angle(2), 0, 0));
    }
  }

  private turn(bone: Bone, rotation: Euler): void {
    bone.quaternion.setFromEuler(rotation).premultiply(this.rest.get(bone) ?? new Quaternion());
  }

  private bone(name: string): Bone {
    const bone = this.mesh.getObjectByName(name);
    if (!(bone instanceof Bone)) throw new Error(`The hand model has no bone named ${name}.`);
    return bone;
  }
}
