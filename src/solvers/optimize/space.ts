import { messageOf, OseenError } from "../../errors.js";
import { show } from "../../wording.js";
import { filled, type Vector } from "./algebra.js";
import { intoBox, nearestAllowed } from "./constrained.js";
import type { Random } from "./random.js";
import type { Design, Parameter } from "./schema.js";

const MOST_DRAWS = 50;

/** How many values a whole-number parameter has. */
const levels = ({ min, max }: Parameter): number => max - min + 1;

function valueAt(parameter: Parameter, x: number): number {
  const { min, max, integer, scale } = parameter;
  // Each whole number owns an equal share of the unit interval, and lies at its centre.
  if (integer) return min - 0.5 + x * levels(parameter);
  return Math.min(max, Math.max(min, scale === "log" ? min ** (1 - x) * max ** x : (1 - x) * min + x * max));
}

function coordinateOf(parameter: Parameter, value: number): number {
  const { min, max, integer, scale } = parameter;
  if (integer) return (value - min + 0.5) / levels(parameter);
  return scale === "log" ? Math.log(value / min) / Math.log(max / min) : (value - min) / (max - min);
}

/** The unit box in which the algorithms work, and the designs that its points stand for. */
export class Space {
  readonly size: number;
  /** Per coordinate, the distance between whole numbers; 0 for a real parameter. */
  readonly grain: Vector;
  /** The user's first design. */
  readonly start: Vector | undefined;
  readonly #parameters: [string, Parameter][];
  readonly #constraints: readonly ((design: Design) => number)[];

  constructor(parameters: Record<string, Parameter>, constraints: readonly ((design: Design) => number)[]) {
    this.#parameters = Object.entries(parameters);
    this.#constraints = constraints;
    const list = Object.values(parameters);
    this.size = list.length;
    this.grain = list.map((parameter) => (parameter.integer ? 1 / levels(parameter) : 0));
    this.start = list.some(({ start }) => start !== undefined)
      ? list.map((parameter) => (parameter.start === undefined ? 0.5 : coordinateOf(parameter, parameter.start)))
      : undefined;
  }

  design(point: Vector): Design {
    const entries = this.#parameters.map(([name, parameter], i) => {
      const [x, { start, min, max, integer }] = [point[i] as number, parameter];
      if (start !== undefined && x === this.start?.[i]) return [name, start];
      const value = valueAt(parameter, x);
      return [name, integer ? Math.min(max, Math.max(min, Math.round(value))) + 0 : value];
    });
    return Object.fromEntries(entries);
  }

  /** The derivative of each parameter by its coordinate. */
  stretches(design: Design): Vector {
    return this.#parameters.map(([name, { min, max, scale }]) =>
      scale === "log" ? (design[name] as number) * Math.log(max / min) : max - min,
    );
  }

  /** The values of `constraints`, none of which an allowed design has above 0. */
  readonly limits = (point: Vector): number[] =>
    this.#constraints.map((constraint, i) => {
      const design = this.design(point);
      const refuse = (fault: string, cause?: unknown): never => {
        const remedy = "It must return a number at once for any design, at most 0 if the design is allowed.";
        throw new OseenError("INVALID_INPUT", `constraints[${i}] ${fault} for ${show(design)}. ${remedy}`, { cause });
      };
      let value: unknown;
      try {
        value = constraint(design);
      } catch (cause) {
        refuse(`threw ${show(messageOf(cause))}`, cause);
      }
      return typeof value === "number" && !Number.isNaN(value) ? value : refuse(`returned ${show(value)}`);
    });

  allows(point: Vector): boolean {
    return this.limits(point).every((value) => value <= 0);
  }

  /** Moves a proposal into the box, to whole numbers where those are asked for, and if it can within the constraints. */
  settle(proposal: Vector): Vector {
    const point = this.#snap(intoBox(proposal));
    return this.allows(point) ? point : this.#snap(nearestAllowed(point, this.limits));
  }

  /** A Latin hypercube. A point that breaks a constraint is drawn again, so that the sample does not crowd its edge. */
  sample(count: number, random: Random): Vector[] {
    const strata = this.grain.map(() => random.permutation(count));
    return Array.from({ length: count }, (_, k) => {
      let point = strata.map((order) => ((order[k] as number) + random.uniform()) / count);
      for (let draw = 0; draw < MOST_DRAWS && !this.allows(point); draw++) {
        point = filled(this.size, () => random.uniform());
      }
      return point;
    });
  }

  #snap(point: Vector): Vector {
    return point.map((x, i) => {
      const count = Math.round(1 / (this.grain[i] as number));
      return count < Infinity ? (Math.min(count - 1, Math.floor(x * count)) + 0.5) / count : x;
    });
  }
}
