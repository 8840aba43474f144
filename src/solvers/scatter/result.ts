/** The results of `scatter` and `mie`. */

import type { GradientQuality } from "../../gradient/gradient.js";
import type { Result, Stats } from "../../results.js";

/** One value per wavelength for each cross section. */
export interface CrossSections {
  absorption: number[];
  scattering: number[];
  extinction: number[];
}

/** The total field on a rectangular grid. The tolerance does not govern it. */
export interface FieldPlane {
  /** The plane's axes are the other two, in the order x, y, z. In two dimensions it is "z". */
  normal: "x" | "y" | "z";
  offset: number;
  /** The coordinates along the two axes, in nm. */
  axes: [number[], number[]];
  wavelengths: number[];
  /** Per wavelength: Ex, Ey, Ez (in 2-D the axial field) as [re, im] at each point, the second axis fastest. Unpolarised light gives none. */
  field: Float64Array[];
  /** Per wavelength: the magnitude at each point. */
  magnitude: Float64Array[];
  /** Where the plane cuts the particles and layers, for drawing: straight segments, each as its two ends. */
  outlines?: Float64Array;
  /** With `magnetic`: the same of H, times the medium's impedance. */
  magneticField?: Float64Array[];
  magneticMagnitude?: Float64Array[];
}

/** The scattered far field, or a dipole's whole one. Directions go by `theta` and then, fastest, by `phi`. */
export interface Pattern {
  /** Degrees from the z axis. In two dimensions it is [90]. */
  theta: number[];
  /** Degrees from the x axis toward y. */
  phi: number[];
  /** Per wavelength: the scattering cross section or radiative decay rate per steradian, or per radian in 2-D. */
  intensity: Float64Array[];
  /** Per wavelength: the θ and φ components (in 2-D the axial one) as [re, im]. Their squares add up to `intensity`. Unpolarised light gives none. */
  amplitude: Float64Array[];
  /** With `mueller`, per wavelength: Bohren and Huffman's S1, S2, S3 and S4 as [re, im] in each direction. A `spread` gives none. */
  amplitudeMatrix?: Float64Array[];
  /** With `mueller`, per wavelength: the 16 entries by rows in each direction. The first is k² times the unpolarised intensity. */
  mueller?: Float64Array[];
}

/** The field just outside the particles, over that of the light. Each list has one value per wavelength. */
export interface SurfaceField {
  /** The means of |E|² and of |E|⁴ over the surface, and their largest values. */
  meanSquare: number[];
  meanFourth: number[];
  peakSquare: number[];
  peakFourth: number[];
  /** At the wavelength of the largest extinction. Unpolarised light gives none. */
  charge?: SurfaceCharge;
}

/** The surface charge over ε₀, which is the jump of the normal E. */
export interface SurfaceCharge {
  wavelength: number;
  /** [re, im] at each place. */
  density: Float64Array;
  /**
   * The places as a grid, with `phi` fastest. For one sphere they are directions from its centre. On bodies of revolution `theta`
   * runs evenly along the outline from the top, and `phi` about their axis. The 3-D route has no grid.
   */
  theta?: number[];
  phi?: number[];
  /** x, y and z of each place, unless Mie's series has run. */
  points?: Float64Array;
  /** On the 3-D route: the outward normal at each, and the area in nm² that it stands for. */
  normals?: Float64Array;
  areas?: Float64Array;
}

/** What a result in three dimensions holds if its key of the problem asks for it. */
export interface Measurements {
  /** With `cuvette`: the extinction as the decimal logarithm of the incident over the transmitted power. */
  absorbance?: number[];
  /** With a random `orientation`: the cross sections in left light minus those in right light, and likewise the absorbance. */
  dichroism?: CrossSections & { absorbance?: number[] };
  /** The shares of the scattering about the origin, as [wavelength][l − 1]. */
  multipoles?: { electric: number[][]; magnetic: number[][] };
  /** The mean force times c, over the intensity and the medium's index, in nm², as [wavelength][particle][axis]. */
  force?: number[][][];
  /** With `force`: the mean torque about each particle's centre times ω, over the intensity, in the same form. */
  torque?: number[][][];
  /** The mean cosine of the scattering angle. */
  asymmetry?: number[];
  /** 4π times the scattering per steradian toward the source, in nm². */
  backscattering?: number[];
}

/** What a result holds whatever the source. */
export interface Fields<Field = [number, number][]> extends Result, Measurements {
  wavelengths: number[];
  /** In two dimensions, cross sections are widths in nm and fields have one component. */
  dimension: 2 | 3;
  /** In two dimensions, the field that lies along the axis. */
  polarization?: "Ez" | "Hz";
  /**
   * Per wavelength, a cautious estimate of the relative error of each cross section or decay rate.
   * One below 1 % of the extinction, or of the total rate, is measured against that 1 %.
   */
  errorEstimate: number[];
  /** With `curveFacets`: per wavelength, how much the flat facets' cross sections or rates differ, in the measure of `errorEstimate`. */
  facetChange?: number[];
  /** The absorption, or the nonradiative decay rate, as [wavelength][particle]. Not from `mie` for a sphere. */
  absorptionByParticle?: number[][];
  /** The same for each core, coating or region of a mesh, by its name and then by wavelength. */
  absorptionByRegion?: Record<string, number[]>;
  /** With a `substrate`: the scattered power that reaches infinity on each side, or a dipole's rate. It is 0 in a lossy half-space. */
  radiated?: { above: number[]; below: number[] };
  /** With a `collection`: the part of that within its aperture. */
  collected?: number[];
  /** With `probes`, unless the light is unpolarised: the total field as [wavelength][probe] of Ex, Ey, Ez, each [re, im]. In 2-D, one [re, im]. */
  field?: Field[][];
  /** Its magnitude, as [wavelength][probe]. */
  fieldMagnitude?: number[][];
  /** With `magnetic`: the same two of H, times the medium's impedance. */
  magneticField?: Field[][];
  magneticMagnitude?: number[][];
  /** Per wavelength, the estimated error of the field at the probes and on the `surface`, over its magnitude or 1, whichever is larger. */
  fieldErrorEstimate?: number[];
  /** One for each of the problem's `planes`. */
  planes?: FieldPlane[];
  pattern?: Pattern;
  surface?: SurfaceField;
  /** Whether every estimate is within `tolerance`, or for the field `fieldTolerance`. If not, a warning says why. */
  converged: boolean;
}

/** The result for a plane wave of unit amplitude: cross sections in nm², at vacuum wavelengths in nm. */
export interface Spectrum<Field = [number, number][]> extends Fields<Field>, CrossSections {
  /** The cross sections over the sum of the areas of the particles' shadows, coatings included. */
  efficiency: CrossSections;
  /** For each path of `gradient`, the derivatives of the cross sections by its number, and with a `cuvette` of the absorbance. */
  gradient?: Record<string, CrossSections & { absorbance?: number[] } & GradientQuality>;
}

/** The result for a dipole. */
export interface Emission<Field = [number, number][]> extends Fields<Field> {
  /** Per wavelength, over the rate of the same dipole in the medium alone. */
  decayRate: { total: number[]; radiative: number[]; nonradiative: number[] };
  /** For each path of `gradient`, the derivatives of those by its number. */
  gradient?: Record<string, Pick<Emission, "decayRate"> & GradientQuality>;
}

/** An electron's loss and emission over a grid of positions. */
export interface ScanMaps {
  /** x and y, in nm. */
  axes: [number[], number[]];
  /** For each position, with y fastest: whether it keeps the `clearance` from the particles. The maps have 0 at the others. */
  isAloof: boolean[];
  clearance: number;
  /** Per wavelength, the probabilities per eV at each position. */
  loss: Float64Array[];
  emission: Float64Array[];
}

/** The result for an electron. */
export interface EnergyLoss extends Fields {
  /** Per wavelength, the probability per eV that the electron loses a photon's energy, and that a photon is radiated. */
  loss: number[];
  emission: number[];
  /** With `light.scan`. The two spectra are then the means over its positions. */
  scan?: ScanMaps;
  /** For each path of `gradient`, the derivatives of the two spectra by its number. */
  gradient?: Record<string, Pick<EnergyLoss, "loss" | "emission"> & GradientQuality>;
}

/** What `scatter` adds to the common figures. `order`, `cells` and `unknowns` describe its finest system. */
export interface ScatterStats extends Stats {
  order: number;
  cells: number;
  factorizations: number;
  /** Which route has run, in three dimensions. */
  route?: "revolution" | "3d" | "t-matrix";
  /** With a `spread`: at how many values the problem was solved. */
  solves?: number;
}

/** The result of `scatter` for a plane wave. */
export interface ScatterSpectrum<Field = [number, number][]> extends Spectrum<Field> {
  stats: ScatterStats;
}

/** The result of `scatter` for a dipole or a line source. */
export interface ScatterEmission<Field = [number, number][]> extends Emission<Field> {
  stats: ScatterStats;
}

/** The result of `scatter` for an electron. */
export interface ScatterLoss extends EnergyLoss {
  stats: ScatterStats;
}
