export { type BackendInfo, backend } from "./backend/choose.js";
export { configure, type Settings } from "./backend/settings.js";
export { type ErrorCode, OseenError } from "./errors.js";
export type { Particle } from "./geometry/particle.js";
export type { Scatterer } from "./geometry/scatterer.js";
export type { Substrate } from "./geometry/substrate.js";
export type { GradientQuality } from "./gradient/gradient.js";
export { type BuiltInMaterial, type BuiltInName, builtInMaterials } from "./materials/built-in.js";
export type { Dataset } from "./materials/dataset.js";
export type { MaterialFit } from "./materials/poles.js";
export { type MaterialFilePair, type ReadMaterialOptions, readMaterial } from "./materials/read.js";
export { refractiveIndex } from "./materials/refractive-index.js";
export type { DrudeLorentzModel, DrudeModel, Material } from "./materials/schema.js";
export { readSounding, type Sounding, type SoundingOptions } from "./materials/sounding.js";
export type { WavelengthList, WavelengthRange, Wavelengths } from "./materials/wavelengths.js";
export { type ReadMeshOptions, readMesh } from "./mesh/read.js";
export type { Mesh } from "./mesh/schema.js";
export { type MarketMatrix, readMatrixMarket, readMatrixMarketColumns } from "./numerics/matrix-market.js";
export { type PoissonPlan, type PoissonProblem, type PoissonSolution, poisson } from "./numerics/poisson.js";
export type { PoissonWalls } from "./numerics/poisson-walls.js";
export { type SparseProblem, type SparseSolution, solveSparse } from "./numerics/sparse.js";
export { factorSparse, type SparseFactors, type SparseMatrix } from "./numerics/sparse-factors.js";
export type { Controls, Progress, Result, Stats } from "./results.js";
export { diffract } from "./solvers/diffract/diffract.js";
export type {
  Amplitudes,
  Diffraction,
  DiffractionSlopes,
  DiffractStats,
  JonesMatrix,
  Order,
} from "./solvers/diffract/result.js";
export type { DiffractProblem, Inclusion, Layer } from "./solvers/diffract/schema.js";
export { fit } from "./solvers/fit/fit.js";
export type { Fit, FittedCurve, FittedNumber } from "./solvers/fit/result.js";
export type { FitProblem } from "./solvers/fit/schema.js";
export type { Checkpoint } from "./solvers/optimize/checkpoint-schema.js";
export { type OptimizeControls, optimize } from "./solvers/optimize/optimize.js";
export type { Candidate, FailedDesign, Optimum, ParetoFront } from "./solvers/optimize/result.js";
export type { Design, Objective, OptimizeProblem } from "./solvers/optimize/schema.js";
export {
  type GreenPlan,
  type GreenValues,
  type PeriodicGreen,
  type Points,
  periodicGreen,
} from "./solvers/periodic-green/green.js";
export { type EwaldRecipe, ewaldRecipe, type LeadingTerms } from "./solvers/periodic-green/recipe.js";
export type {
  DyadicOptions,
  EvaluateOptions,
  EwaldRecipeProblem,
  Lattice,
  PeriodicGreenProblem,
} from "./solvers/periodic-green/schema.js";
export { type Polarizability, polarizability } from "./solvers/polarizability/polarizability.js";
export type { PolarizabilityProblem } from "./solvers/polarizability/schema.js";
export { resonances } from "./solvers/resonances/resonances.js";
export type { Omission, Resonance, ResonanceStats, Resonances } from "./solvers/resonances/result.js";
export type { ResonancesProblem } from "./solvers/resonances/schema.js";
export { mie } from "./solvers/scatter/mie.js";
export type { AxialField } from "./solvers/scatter/planar/result.js";
export type { PlanarParticle, PlanarProblem } from "./solvers/scatter/planar/schema.js";
export type {
  CrossSections,
  Emission,
  EnergyLoss,
  FieldPlane,
  Measurements,
  Pattern,
  ScanMaps,
  ScatterEmission,
  ScatterLoss,
  ScatterSpectrum,
  ScatterStats,
  Spectrum,
  SurfaceCharge,
  SurfaceField,
} from "./solvers/scatter/result.js";
export { scatter } from "./solvers/scatter/scatter.js";
export type { ScatterProblem } from "./solvers/scatter/schema.js";
export type { DiodeFigures } from "./solvers/solar-cell/diode.js";
export type { AbsorberFigures, CellFigures, JunctionFigures, SolarCell } from "./solvers/solar-cell/result.js";
export type { SolarCellProblem } from "./solvers/solar-cell/schema.js";
export { solarCell } from "./solvers/solar-cell/solar-cell.js";
export type { TMatrixProblem } from "./solvers/t-matrix/schema.js";
export { type TMatrix, tMatrix } from "./solvers/t-matrix/t-matrix.js";
export type { Flash, Storm, StormBreakdown, StormGrid, StormHistory } from "./solvers/thunderstorm/result.js";
export type { ThunderstormProblem } from "./solvers/thunderstorm/schema.js";
export { thunderstorm } from "./solvers/thunderstorm/thunderstorm.js";
export {
  type ArtificialSources,
  eosArtificialSources,
  eosSpectralRadius,
  eosThreeMethods,
  type MethodTrace,
  type SpectralRadii,
  type ThreeMethods,
} from "./solvers/transient/analysis.js";
export type {
  ArtificialSourcesProblem,
  SpectralRadiusProblem,
  ThreeMethodsProblem,
} from "./solvers/transient/analysis-schema.js";
export {
  type CellIntegralsProblem,
  cellIntegrals,
  type PatchIntegrals,
  type VolumeIntegrals,
} from "./solvers/transient/integrals.js";
export type { PulseSpectra, Snapshots, Transient, TransientStats } from "./solvers/transient/result.js";
export type { TransientProblem } from "./solvers/transient/schema.js";
export { transient } from "./solvers/transient/transient.js";
export { readSpectrum, type SpectrumOptions } from "./spectra/read.js";
export type { MeasuredSpectrum } from "./spectra/schema.js";
export type { Mode, TMatrixData } from "./t-matrix/modes.js";
export { readTMatrix } from "./t-matrix/read.js";
export { type WriteTMatrixOptions, writeTMatrix } from "./t-matrix/write.js";
