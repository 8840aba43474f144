/** What the search needs of a kind of structure. */

import type { Kernels } from "../../backend/solve.js";
import type { adapt } from "../../backend/wire.js";
import type { Cut, Segment } from "../../output/scene/section.js";
import type { Continue } from "./materials.js";
import type { Resonance, Resonances } from "./result.js";

/** Wavelengths at which the materials size the mesh. */
export const MESH_SAMPLES = 9;

export interface Found {
  found: adapt.Modes;
  route: Resonances["stats"]["route"];
  /** What the kernel's sectors say of a mode. */
  symmetryOf(sectors: number[]): Pick<Resonance, "azimuthalOrders" | "symmetry">;
}

export interface Structure {
  warnings: string[];
  /** The default range of a plane across an axis. */
  viewAcross(normal: number): number[][];
  section(cut: Cut): Segment[] | Promise<Segment[]>;
  search(
    kernels: Kernels,
    search: adapt.Search,
    materials: Continue,
    onProgress: (share: number) => void,
  ): Promise<Found>;
}

/** For sectors that have a bit for each mirror plane under which they are odd. A name that is missing is no mirror. */
export function parities(names: (string | undefined)[]): Found["symmetryOf"] {
  const inWords = (odd: number): string =>
    names.flatMap((name, bit) => (name ? `${(odd >> bit) & 1 ? "odd" : "even"} in ${name}` : [])).join(", ");
  return (sectors) => ({ symmetry: [...new Set(sectors.map(inWords))].join("; ") });
}
