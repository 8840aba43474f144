export type { Flash, Storm, StormBreakdown, StormGrid, StormHistory } from "./atmosphere/result.js";
export type { ThunderstormProblem } from "./atmosphere/schema.js";
export { thunderstorm } from "./atmosphere/thunderstorm.js";
export { type BackendInfo, backend } from "./backend/choose.js";
export { configure, type Settings } from "./backend/settings.js";
export { diffract } from "./diffraction/diffract.js";
export type { Diffraction, DiffractStats, Order } from "./diffraction/result.js";
export type { DiffractProblem, Inclusion, Layer } from "./diffraction/schema.js";
export { type ErrorCode, OseenError } from "./errors.js";
export type { Particle } from "./geometry/particle.js";
export { type BuiltInMaterial, type BuiltInName, builtInMaterials } from "./materials/built-in.js";
export type { Dataset } from "./materials/dataset.js";
export { type MaterialFilePair, type ReadMaterialOptions, readMaterial } from "./materials/read.js";
export { refractiveIndex } from "./materials/refractive-index.js";
export type { DrudeLorentzModel, DrudeModel, Material } from "./materials/schema.js";
export type { WavelengthList, WavelengthRange, Wavelengths } from "./materials/wavelengths.js";
export { type ReadMeshOptions, readMesh } from "./mesh/read.js";
export type { Mesh } from "./mesh/schema.js";
export { type PoissonPlan, type PoissonProblem, type PoissonSolution, poisson } from "./numerics/poisson.js";
export { type SparseProblem, type SparseSolution, solveSparse } from "./numerics/sparse.js";
export type { Checkpoint } from "./optimize/checkpoint.js";
export { type OptimizeControls, optimize } from "./optimize/optimize.js";
export type { Candidate, FailedDesign, Optimum, ParetoFront } from "./optimize/result.js";
export type { Design, Objective, OptimizeProblem } from "./optimize/schema.js";
export { type GreenPlan, type GreenValues, type PeriodicGreen, type Points, periodicGreen } from "./periodic/green.js";
export { type EwaldRecipe, ewaldRecipe, type LeadingTerms } from "./periodic/recipe.js";
export type {
  DyadicOptions,
  EvaluateOptions,
  EwaldRecipeProblem,
  Lattice,
  PeriodicGreenProblem,
} from "./periodic/schema.js";
export type { Controls, Progress, Result, Stats } from "./results.js";
export { mie } from "./scattering/mie.js";
export type { AxialField } from "./scattering/planar/result.js";
export type { PlanarParticle, PlanarProblem } from "./scattering/planar/schema.js";
export { scatter } from "./scattering/scatter.js";
export type { ScatterProblem } from "./scattering/schema.js";
export type {
  CrossSections,
  Emission,
  FieldPlane,
  Pattern,
  ScatterEmission,
  ScatterSpectrum,
  ScatterStats,
  Spectrum,
} from "./scattering/spectrum.js";
export type { DiodeFigures } from "./solar/diode.js";
export type { SolarCellProblem } from "./solar/schema.js";
export { type CellFigures, type SolarCell, solarCell } from "./solar/solar-cell.js";
export { type Polarizability, polarizability } from "./statics/polarizability.js";
export type { PolarizabilityProblem } from "./statics/schema.js";
export {
  type ArtificialSources,
  eosArtificialSources,
  eosSpectralRadius,
  eosThreeMethods,
  type MethodTrace,
  type SpectralRadii,
  type ThreeMethods,
} from "./transient/analysis.js";
export type {
  ArtificialSourcesProblem,
  SpectralRadiusProblem,
  ThreeMethodsProblem,
} from "./transient/analysis-schema.js";
export {
  type CellIntegralsProblem,
  cellIntegrals,
  type PatchIntegrals,
  type VolumeIntegrals,
} from "./transient/integrals.js";
export type { MaterialFit } from "./transient/materials.js";
export type { PulseSpectra, Snapshots, Transient, TransientStats } from "./transient/result.js";
export type { TransientProblem } from "./transient/schema.js";
export { transient } from "./transient/transient.js";
