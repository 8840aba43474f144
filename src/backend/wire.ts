// Generated from the Rust types by `npm run wire`. Do not edit.

/** The kernels of crates/api, by name. */
export interface KernelTable {
  "experiment.damping": { request: experiment.Metal; reply: Array<[number, number]> };
  "experiment.matrices": { request: experiment.UnpolarizedPatterns; reply: Array<[numerics.Bytes, numerics.Bytes]> };
  "experiment.scan": { request: experiment.ScanRequest; reply: experiment.Scanned };
  "experiment.solve": { request: experiment.Problem; reply: experiment.Reply };
  "experiment.spread": { request: experiment.Samples; reply: Array<experiment.Average> };
  "mesh.read": { request: api.MeshRequest; reply: mesh.File };
  mie: { request: fem.Problem; reply: [fem.Spectrum, number] };
  "planar.plane": { request: api.PlaneRequest; reply: numerics.Bytes };
  "planar.series": { request: planar.Problem; reply: planar.Series };
  "planar.solve": { request: api.PlanarRequest; reply: planar.Solved };
  "planar.survey": { request: api.PlanarRequest; reply: planar.Survey };
  polarizability: { request: fem.StaticProblem; reply: fem.Solution };
  "revolution.modes": { request: revolution.ModeRequest; reply: api.AxialModes };
  "revolution.solve": { request: revolution.Request; reply: revolution.Solved };
  "revolution.survey": { request: revolution.Problem; reply: revolution.Survey };
  "scatter.edges": { request: fem.Bodies; reply: Array<string> };
  "scatter.plan": { request: api.PlanRequest; reply: fem.Step };
  "scatter.solve": { request: api.SolveRequest; reply: fem.JobOutput };
  "scatter.sum": { request: Array<fem.FieldSamples>; reply: fem.FieldSamples };
  "solids.modes": { request: solids.ModeRequest; reply: solids.SolidModes };
  "solids.solve": { request: solids.Problem; reply: solids.Solved };
  "array.bytes": { request: api.StackRequest; reply: number };
  "array.solve": { request: api.StackRequest; reply: stack.Solved };
  "diffract.cell": { request: api.StackRequest; reply: stack.Solved };
  "diffract.flat": { request: api.StackRequest; reply: stack.Solved };
  "diffract.modal": { request: api.StackRequest; reply: stack.Solved };
  "diffract.resonances": { request: grating.ModeRequest; reply: [adapt.Modes, number] };
  "diffract.survey": { request: stack.Problem; reply: api.StackSurvey };
  "green.recipe": { request: lattice.RecipeProblem; reply: lattice.Recipe };
  "green.table": { request: api.TableRequest; reply: numerics.Bytes };
  sparse: { request: numerics.SparseRequest; reply: numerics.SparseReply };
  "sparse.factor": { request: numerics.FactorRequest; reply: numerics.PackedLu };
  thunderstorm: { request: atmosphere.Problem; reply: api.StormReply };
  "transient.artificialSources": { request: eos.Experiment; reply: eos.Comparison };
  "transient.fit": { request: eos.Measurements; reply: eos.Fit };
  "transient.integrals": { request: eos.Region; reply: eos.Evaluation };
  "transient.radius": { request: eos.Request; reply: eos.Estimate };
  "transient.run": { request: eos.Problem; reply: api.TransientReply };
  "transient.source": { request: api.SourceRequest; reply: api.SourceReply };
  "transient.threeMethods": { request: eos.Experiment; reply: eos.Comparison };
}

/** The plans that stay in the backend's memory. The reply describes the plan. */
export interface PlanTable {
  Green: { request: api.GreenRequest; reply: lattice.Plan };
  Poisson: { request: api.PoissonRequest; reply: boolean };
  Sparse: { request: numerics.KeptRequest; reply: number };
}

/** The WebAssembly module that holds each kernel and plan. */
export const PARTS = {
  "experiment.damping": "particles",
  "experiment.matrices": "particles",
  "experiment.scan": "particles",
  "experiment.solve": "particles",
  "experiment.spread": "particles",
  "mesh.read": "particles",
  mie: "particles",
  "planar.plane": "particles",
  "planar.series": "particles",
  "planar.solve": "particles",
  "planar.survey": "particles",
  polarizability: "particles",
  "revolution.modes": "particles",
  "revolution.solve": "particles",
  "revolution.survey": "particles",
  "scatter.edges": "particles",
  "scatter.plan": "particles",
  "scatter.solve": "particles",
  "scatter.sum": "particles",
  "solids.modes": "particles",
  "solids.solve": "particles",
  "array.bytes": "layers",
  "array.solve": "layers",
  "diffract.cell": "layers",
  "diffract.flat": "layers",
  "diffract.modal": "layers",
  "diffract.resonances": "layers",
  "diffract.survey": "layers",
  "green.recipe": "layers",
  "green.table": "layers",
  sparse: "grids",
  "sparse.factor": "grids",
  thunderstorm: "grids",
  "transient.artificialSources": "grids",
  "transient.fit": "grids",
  "transient.integrals": "grids",
  "transient.radius": "grids",
  "transient.run": "grids",
  "transient.source": "grids",
  "transient.threeMethods": "grids",
  Green: "layers",
  Poisson: "grids",
  Sparse: "grids",
} as const;

export declare namespace adapt {
  /**
   * `eps(k) = constant + sum of strength / (frequency^2 - k^2 + j damping k)`, with all three in units of k.
   */
  export type Dispersion = {
    /**
     * What messages call it.
     */
    path: string;
    constant: numerics.Complex;
    /**
     * The strength, the frequency and the damping of each.
     */
    oscillators: Array<[number, number, number]>;
    mu: numerics.Complex;
    /**
     * Whether it was fitted to measurements at real k.
     */
    fitted: boolean;
  };
  export type Field = numerics.Bytes;
  /**
   * A discretisation: how many times the first mesh is refined, and the order of the elements.
   */
  export type Level = { refinement: number; order: number };
  /**
   * One mode, or several that are degenerate. The properties are those of the first sector.
   */
  export type Mode = {
    wavelength: number;
    q: number;
    multiplicity: number;
    /**
     * Relative, of k and of Q.
     */
    errorEstimate: number;
    qErrorEstimate: number;
    sectors: Array<number>;
    properties: adapt.Properties;
    /**
     * One for each of its multiplicity, if there are points.
     */
    fields: Array<adapt.Field>;
  };
  export type Modes = {
    /**
     * From the shortest wavelength.
     */
    modes: Array<adapt.Mode>;
    omitted: Array<adapt.Omission>;
    /**
     * The wavelength and Q of each pole that has not settled, and may be a mode.
     */
    unsettled: Array<[number, number]>;
    /**
     * Why the order rose no further, if that was the size.
     */
    tooLarge: string | null;
    work: adapt.Work;
  };
  /**
   * Wavelengths and values of Q, between which modes are left out.
   */
  export type Omission = {
    band: [number, number];
    q: [number, number];
    /**
     * A clause that follows "where".
     */
    cause: string;
  };
  /**
   * What is read from a mode's field.
   */
  export type Properties = {
    /**
     * The size of its norm over the largest `eps |E|^2` outside metals, and the place of that.
     */
    volume: number;
    peak: [number, number, number];
    /**
     * The share of its loss that leaves as waves.
     */
    radiated: number;
  };
  /**
   * What is sought.
   */
  export type Search = {
    /**
     * The shortest and the longest `2 pi / Re k`.
     */
    band: [number, number];
    minQ: number;
    /**
     * Relative, on k.
     */
    tolerance: number;
    /**
     * Where the field is wanted: first so many probes, and then the points of the maps.
     */
    points: Array<[number, number, number]>;
    probes: number;
    memoryLimit: number;
  };
  /**
   * The size of the largest system, and the work of all.
   */
  export type Work = { unknowns: number; order: number; factorizations: number };
}

export declare namespace api {
  export type AxialModes = { noAxis: string } | { found: adapt.Modes };
  export type GreenRequest = { problem: lattice.Problem; table?: numerics.Bytes | null };
  export type MeshRequest = {
    bytes: numerics.Bytes;
    /**
     * The file's unit of length, in nm.
     */
    unit: number;
  };
  export type PlanRequest = {
    problem: fem.Problem;
    solved: Array<fem.Solved>;
    wantsFields: boolean;
    memoryLimit: number;
  };
  export type PlanarRequest = {
    problem: planar.Problem;
    /**
     * Those to solve. A survey has none.
     */
    samples?: Array<number>;
    memoryLimit: number;
  };
  export type PlaneRequest = {
    problem: planar.Problem;
    sample: number;
    axes: [Array<number>, Array<number>];
    /**
     * The samples that were solved together with it, and the level that it reached. Without them the series is used.
     */
    solved?: [Array<number>, adapt.Level] | null;
  };
  export type PoissonRequest =
    | { walled: { x: numerics.Axis; y: numerics.Axis; z: numerics.Vertical } }
    | { open: { shape: [number, number, number]; spacing: [number, number, number] } };
  export type SolveRequest = {
    problem: fem.Problem;
    job: fem.Job;
    coarse?: fem.CoarseBasis | null;
    view: fem.FieldRequest;
  };
  export type SourceReply = {
    /**
     * `Source::spectrum` at each wavenumber.
     */
    spectrum: Array<number>;
    /**
     * The pulse's transform at each wavenumber, over its peak.
     */
    share: Array<number>;
    /**
     * The least and the greatest wavenumber at which that share is a quarter.
     */
    band: [number, number];
  };
  export type SourceRequest = { source: eos.Source; wavenumbers: Array<number> };
  export type StackRequest = {
    problem: stack.Problem;
    memoryLimit?: number;
    /**
     * Only the modal route follows them.
     */
    variations?: Array<stack.Variation>;
  };
  export type StackSurvey = {
    /**
     * Why the array route does not apply, if it does not.
     */
    arrayObstacle: string | null;
    /**
     * The same for the modal route, and whether that is likely to be faster than the cell route.
     */
    modalObstacle: string | null;
    suitsModes: boolean;
    hasQuarterTurn: boolean;
    warnings: Array<string>;
  };
  export type StormGrid = { potential: numerics.Bytes; field: numerics.Bytes; chargeDensity: numerics.Bytes };
  export type StormReply = { report: atmosphere.Report; grids: Array<api.StormGrid> };
  export type TableRequest = { problem: lattice.Problem; range: lattice.TableRange };
  export type TransientReply = {
    report: eos.Report;
    energy: numerics.Bytes;
    probes: Array<numerics.Bytes>;
    snapshots: Array<numerics.Bytes>;
  };
}

export declare namespace atmosphere {
  export type Breakdown = {
    time: number;
    position: [number, number, number];
    /**
     * Of the time, relative.
     */
    errorEstimate: number | null;
  };
  export type Cloud = {
    center: [number, number, number];
    semiAxes: [number, number, number];
    factor: number;
    /**
     * The thickness of the faces of a cloud that is a box.
     */
    edge?: number | null;
  };
  export type Conductivity =
    | { kind: "constant"; sigma0: number }
    | { kind: "exponential"; sigma0: number; scaleHeight: number }
    | { kind: "log10Polynomial"; coefficientsKm: Array<number>; factor: number }
    | { kind: "table"; heights: Array<number>; values: Array<number> };
  /**
   * Between two solutions.
   */
  export type Difference = {
    /**
     * Relative, at the worst probe.
     */
    probes: number;
    /**
     * Of the two currents: relative, and in A.
     */
    currents: number;
    amperes: number;
  };
  export type Flash = {
    time: number;
    /**
     * The two ends of each arc, in the order in which the arcs broke down.
     */
    channel: Array<[[number, number, number], [number, number, number]]>;
    /**
     * All positive charge that changed its place, in C.
     */
    charge: number;
    /**
     * The net charge that entered the ground, in C.
     */
    groundCharge: number;
    /**
     * The fall in stored energy, in J.
     */
    energy: number;
    /**
     * At each probe, in V/m.
     */
    fieldChange: Array<[number, number, number]>;
  };
  /**
   * A Gaussian source that delivers its current above the ground. A charge that is there from the start is one whose
   * current is an impulse.
   */
  export type Generator = {
    position: [number, number, number];
    /**
     * Along each axis.
     */
    radii: [number, number, number];
    current: atmosphere.Waveform;
  };
  /**
   * A tensor grid on which the field is wanted at one time.
   */
  export type Grid = { coordinates: [Array<number>, Array<number>, Array<number>]; time: number };
  export type Lightning = {
    /**
     * Of the arcs, around the generators.
     */
    spacing: number;
    maxFlashes: number;
    /**
     * The reduced field that a flash leaves where it has been. Without one, flashes follow Hager's rule.
     */
    innerField?: number | null;
  };
  export type Problem = {
    halfWidth: [number, number];
    /**
     * Whether the air goes on beyond `half_width`.
     */
    isOpen: boolean;
    /**
     * Whether to find out what the side walls change.
     */
    checksWalls: boolean;
    height: number;
    ionospherePotential: number;
    conductivity: atmosphere.Conductivity;
    generators: Array<atmosphere.Generator>;
    clouds: Array<atmosphere.Cloud>;
    times: Array<number>;
    probes: Array<[number, number, number]>;
    /**
     * Further times at which the probes are read, outside the error control. They ascend.
     */
    history: Array<number>;
    grids: Array<atmosphere.Grid>;
    breakdownField?: atmosphere.Threshold | null;
    lightning?: atmosphere.Lightning | null;
    tolerance: number;
    published?: atmosphere.Published | null;
    /**
     * In bytes.
     */
    memoryLimit: number;
  };
  /**
   * The settings of Huang's scheme. Every time in the problem is a multiple of the step.
   */
  export type Published = { intervals: [number, number, number]; graded: boolean; timeStep: number; mu: number };
  export type Report = {
    /**
     * `V, Ex, Ey, Ez` by time and probe.
     */
    probes: Array<Array<[number, number, number, number]>>;
    /**
     * In C/m^3, by time and probe.
     */
    chargeDensity: Array<Array<number>>;
    /**
     * Into the ground and into the ionosphere, by time.
     */
    currents: Array<[number, number]>;
    /**
     * By time. There is none for the published scheme, or after a flash.
     */
    errorEstimate: Array<number | null>;
    /**
     * The same for the currents, which the tolerance does not govern.
     */
    currentErrorEstimate: Array<number | null>;
    /**
     * Why the tolerance was missed, if it was.
     */
    obstacle: string | null;
    /**
     * What open sides would change.
     */
    wallEffect: atmosphere.Difference | null;
    breakdown: atmosphere.Breakdown | null;
    flashes: Array<atmosphere.Flash>;
    history: Array<[number, Array<[number, number, number, number]>]>;
    unknowns: number;
    iterations: number;
  };
  /**
   * The field at which the air breaks down: `sea_level exp(-z / scale_height)`.
   */
  export type Threshold = { seaLevel: number; scaleHeight?: number | null };
  /**
   * Constant before the first time and after the last. The times never fall; a repeated one makes a jump.
   */
  export type Waveform = {
    times: Array<number>;
    values: Array<number>;
    /**
     * The charge that is delivered at time 0, in C. A waveform that has one has no other current.
     */
    impulse: number;
  };
}

export declare namespace eos {
  export type Comparison = {
    timeStep: number;
    unknowns: number;
    exact: Array<number>;
    methods: [eos.Method, eos.Method];
    isCutShort: boolean;
  };
  export type Cube = {
    /**
     * Along each side.
     */
    cells: number;
    /**
     * τ = cΔt/Δx, with the speed of light inside.
     */
    courant: number;
    medium: eos.Medium;
    isFiltered: boolean;
    memoryLimit: number;
  };
  /**
   * dJ/dt = (alpha − beta ρ) E − gamma J, where ρ is the charge that J has moved.
   */
  export type Current = { alpha: number; beta: number; gamma: number };
  /**
   * The directions are unit vectors.
   */
  export type Emitter =
    | { wave: { direction: geometry.Vec3; polarization: geometry.Vec3; delay: number } }
    | { dipole: { position: geometry.Vec3; orientation: geometry.Vec3 } };
  /**
   * When a run ends. Its steps count from time 0, though it starts earlier if the pulse does.
   */
  export type End = { steps: number } | { time: number } | "decayed";
  export type Estimate = { radius: number; converged: boolean; unknowns: number; steps: number };
  export type Evaluation = { integrals: eos.Integrals; blocks: number };
  export type Experiment = { cube: eos.Cube; duration: number; probe: geometry.Vec3 };
  export type Fit = {
    response: eos.Response;
    /**
     * The largest |fit − data| / |data|.
     */
    error: number;
    /**
     * The largest error of the loss, relative to the loss, or to a tenth of the band's largest loss where it is smaller.
     */
    lossError: number;
  };
  /**
   * The frequencies at which results must meet a tolerance. The rest of the band is then fitted only roughly.
   */
  export type Focus = {
    /**
     * They are this many at the end of the list.
     */
    count: number;
    /**
     * For the relative error of the loss. The real part, which sets the place of a resonance, is held closer.
     */
    goal: number;
  };
  export type Integrals = {
    /**
     * Of `1/r`.
     */
    first: number;
    /**
     * Of `r/r²`.
     */
    second: [number, number, number];
    /**
     * Of `r/r³`, a principal value on a patch.
     */
    third: [number, number, number];
  };
  /**
   * The core of a particle or one of its coatings.
   */
  export type Layer = {
    /**
     * Its path in the user's problem, such as `particles[0].coatings[1]`.
     */
    name: string;
    /**
     * From the surface of the core to the outside of this layer.
     */
    reach: number;
    material: eos.Material;
  };
  export type Material = {
    eps: eos.Response;
    mu: eos.Response;
    current?: eos.Current | null;
    nonlinear?: eos.Susceptibility | null;
    /**
     * A perfect conductor, whose `eps` and `mu` are 1 and mean nothing.
     */
    isConductor: boolean;
  };
  /**
   * The frequencies are angular, in any one unit.
   */
  export type Measurements = {
    frequencies: Array<number>;
    /**
     * Relative values, whose imaginary part is the positive loss.
     */
    values: Array<numerics.Complex>;
    /**
     * What the time step resolves. All resonances of the fit, and all its zeros, stay below it.
     */
    highestFrequency: number;
    focus?: eos.Focus | null;
    /**
     * The least damping of a pole inside the band, over the band's centre, for a fit that should have few and broad poles.
     * It is content with a larger error, and takes narrower ones only if it misses that.
     */
    lineWidth?: number | null;
  };
  /**
   * What fills the box.
   */
  export type Medium = { eps: number; mu: number; current?: eos.Current | null };
  export type Method = {
    /**
     * |E|² at the probe at each step.
     */
    intensity: Array<number>;
    /**
     * Of (E, cB) over all cells and steps, relative to the exact field, in the L2 norm.
     */
    error: number;
  };
  export type Particle = {
    shape: geometry.Shape;
    placement: geometry.Placement;
    /**
     * From the core outward.
     */
    layers: Array<eos.Layer>;
  };
  /**
   * Adds `strength / (frequency² − k² − i damping k)` to a response. A Drude term has `frequency` 0.
   */
  export type Pole = { strength: number; frequency: number; damping: number };
  export type Problem = {
    scheme: eos.Scheme;
    particles: Array<eos.Particle>;
    source: eos.Source;
    cellSize: number;
    timeStep?: number | null;
    end: eos.End;
    /**
     * The share of its peak energy at which the field has died away.
     */
    decay: number;
    probes: Array<geometry.Vec3>;
    snapshots: eos.Snapshots;
    /**
     * At which to give spectra.
     */
    wavenumbers: Array<number>;
    units: eos.Units;
    /**
     * In bytes.
     */
    memoryLimit: number;
  };
  /**
   * A function of time that is zero outside its `span`.
   */
  export type Pulse =
    | { gaussian: { amplitude: number; centre: number; width: number; frequency: number; phase: number } }
    | { samples: eos.Spline };
  export type Region = {
    /**
     * A patch has no extent along x.
     */
    size: [number, number, number];
    target: [number, number, number];
  };
  /**
   * Spectra are energies per unit of k, times π, as `Source::spectrum` is. They have one value per wavenumber.
   */
  export type Report = {
    timeStep: number;
    /**
     * The step of each snapshot that was taken.
     */
    snapshotSteps: Array<number>;
    /**
     * The scattered field's for a plane wave, and the whole field's for a dipole.
     */
    radiated: Array<number>;
    /**
     * For each particle.
     */
    absorbed: Array<Array<number>>;
    /**
     * The energy at the end over its peak, or 1 if the pulse had not passed by then.
     */
    remainder: number;
    /**
     * For each probe, the magnitude of its field's transform.
     */
    probeSpectra: Array<Array<number>>;
    /**
     * Field values on the grids.
     */
    unknowns: number;
    warnings: Array<string>;
  };
  export type Request = { cube: eos.Cube; part: eos.SchemeBlock };
  /**
   * A relative permittivity or permeability: a positive constant and its poles.
   */
  export type Response = { infinity: number; poles: Array<eos.Pole> };
  export type Scheme = "stable" | "published";
  export type SchemeBlock = "interior" | "boundary" | "whole";
  /**
   * The field at all `points`, at the step nearest to each of the ascending `times`.
   */
  export type Snapshots = { times: Array<number>; points: Array<geometry.Vec3> };
  export type Source = { emitter: eos.Emitter; pulse: eos.Pulse };
  /**
   * The cubic spline through values at the times 0, step, 2 step, ..., and through zeros before and after them.
   */
  export type Spline = { step: number; values: Array<number> };
  /**
   * An instantaneous polarisation `P_i = Σ chi2[i][j][k] E_j E_k + chi3 |E|² E_i`.
   */
  export type Susceptibility = {
    chi2: [
      [[number, number, number], [number, number, number], [number, number, number]],
      [[number, number, number], [number, number, number], [number, number, number]],
      [[number, number, number], [number, number, number], [number, number, number]],
    ];
    /**
     * The directions to which its indices refer.
     */
    axes: [geometry.Vec3, geometry.Vec3, geometry.Vec3];
    chi3: number;
  };
  /**
   * The user's units, for messages.
   */
  export type Units = {
    /**
     * The speed of light in the surroundings.
     */
    speed: number;
    /**
     * With a leading space, or empty.
     */
    timeName: string;
  };
}

export declare namespace experiment {
  export type Average = {
    means: numerics.Bytes;
    /**
     * The relative error that the samples bring, and that of the rule.
     */
    inherited: number;
    quadrature: number;
  };
  /**
   * The surface charge over the vacuum's permittivity, on a grid of angles with phi fastest.
   */
  export type Charge = { sample: number; theta: Array<number>; phi: Array<number>; values: numerics.Bytes };
  export type FreePath =
    { given: number } | { within: { shape: geometry.Shape; inner?: number | null; outer: number } };
  /**
   * Points on a plane, the second axis fastest.
   */
  export type Grid = {
    normal: number;
    offset: number;
    axes: [Array<number>, Array<number>];
    /**
     * Indices of wavelengths. None stands for that of the largest extinction.
     */
    samples: Array<number>;
  };
  /**
   * What equal particles share, in their own coordinates. It has at least one of two descriptions.
   */
  export type Kind = {
    /**
     * For Mie's series, or the finite elements in three dimensions.
     */
    solid?: fem.Kind | null;
    /**
     * For those on the meridian plane.
     */
    bodies: Array<revolution.Particle>;
    /**
     * Of a particle that is known by its T-matrices alone: the entries by rows, at each wavelength. Its solid is a sphere that
     * holds it.
     */
    given?: Array<numerics.Bytes>;
  };
  /**
   * The result at one wavelength. Fields are doubles, and come for each polarisation in turn. Their squares add up.
   */
  export type Line = {
    powers: experiment.Powers;
    errorEstimate: number;
    /**
     * The theta and phi components of the far field in each direction.
     */
    pattern: numerics.Bytes;
    /**
     * S1 to S4 in each direction, and the Mueller matrix by rows.
     */
    matrices: [numerics.Bytes, numerics.Bytes];
    /**
     * E and H at the probes.
     */
    fields: [numerics.Bytes, numerics.Bytes];
    fieldErrorEstimate: number;
    enhancement: fem.Enhancement;
  };
  export type Matrices = {
    degree: number;
    /**
     * For each wavelength, T by rows.
     */
    entries: Array<numerics.Bytes>;
    /**
     * For each wavelength, the Frobenius norm of the entries that are left out, over that of all.
     */
    truncation: Array<number>;
  };
  export type Metal = {
    wavelengths: Array<number>;
    /**
     * Of the bulk at each wavelength, with `exp(+j omega t)`.
     */
    eps: Array<numerics.Complex>;
    /**
     * `hbar w_p` and `hbar gamma` of the bulk, in eV.
     */
    plasmaEnergy: number;
    damping: number;
    /**
     * A
     */
    factor: number;
    path: experiment.FreePath;
  };
  /**
   * The powers at one wavelength, in nm², or for an electron the probabilities per eV. What is not wanted is 0 or empty.
   */
  export type Powers = {
    /**
     * By particle.
     */
    absorbed: Array<number>;
    scattering: number;
    /**
     * Of the absorption and of the scattering.
     */
    dichroism: [number, number];
    measured: fem.Measurements;
    /**
     * `conj(a) . p`. Unlike the powers it changes when a resonance shifts, even at the peak.
     */
    overlap: numerics.Complex;
  };
  export type Problem = {
    /**
     * In vacuum.
     */
    wavelengths: Array<number>;
    /**
     * The medium's real index at each wavelength.
     */
    medium: Array<number>;
    kinds: Array<experiment.Kind>;
    particles: Array<fem.Particle>;
    light: fem.Light;
    wanted: experiment.Wanted;
    tolerance: number;
    method: fem.Method;
    memoryLimit: number;
  };
  export type Reply = {
    lines: Array<experiment.Line>;
    /**
     * Why the tolerance is missed, with the remedy, if it is.
     */
    obstacle: string | null;
    /**
     * The sum of the geometric cross sections: along the light, or their mean over all orientations.
     */
    shadow: number;
    /**
     * E and H, by plane and then by its wavelengths.
     */
    planes: Array<Array<[numerics.Bytes, numerics.Bytes]>>;
    charge: experiment.Charge | null;
    matrices: experiment.Matrices | null;
    work: experiment.Work;
  };
  export type Samples = {
    /**
     * In sigma. The samples lie evenly about the mean, and there are at least seven.
     */
    step: number;
    /**
     * For each wavelength, doubles by sample and then by result. The first two results are absorption and scattering.
     */
    tables: Array<numerics.Bytes>;
    /**
     * For each wavelength and sample, its relative error.
     */
    errors: Array<Array<number>>;
    /**
     * How many of the first results the error estimate covers.
     */
    powers: number;
  };
  /**
   * At one wavelength: the probabilities per eV at each position that is not left out, with y fastest.
   */
  export type ScanLine = { loss: numerics.Bytes; emission: numerics.Bytes; errorEstimate: number };
  export type ScanRequest = {
    /**
     * Its light is an electron, whose position plays no part.
     */
    problem: experiment.Problem;
    /**
     * x and y.
     */
    axes: [Array<number>, Array<number>];
    clearance?: number | null;
    /**
     * Whether it is one sphere, and to be taken by Mie's series.
     */
    isSeries: boolean;
  };
  export type Scanned = {
    lines: Array<experiment.ScanLine>;
    /**
     * For every position, whether it is in the maps.
     */
    isAloof: Array<boolean>;
    clearance: number;
    hasAxis: boolean;
    /**
     * Why the tolerance is missed, with the remedy, if it is.
     */
    obstacle: string;
    work: experiment.Work;
  };
  /**
   * The patterns that the finite elements give in unpolarised light.
   */
  export type UnpolarizedPatterns = {
    direction: geometry.Vec3;
    polarizations: [geometry.Vec3, geometry.Vec3];
    /**
     * In degrees.
     */
    theta: Array<number>;
    phi: Array<number>;
    /**
     * For each wavelength: the medium's wavenumber, and the pattern of each half of the light in turn.
     */
    patterns: Array<[number, numerics.Bytes]>;
  };
  /**
   * Besides the cross sections. Fields near the particle are given only for one sphere.
   */
  export type Wanted = {
    measured?: fem.Wanted;
    /**
     * The directions of the pattern, in degrees.
     */
    theta?: Array<number>;
    phi?: Array<number>;
    mueller?: boolean;
    probes?: Array<geometry.Vec3>;
    planes?: Array<experiment.Grid>;
    surface?: boolean;
    /**
     * The T-matrix about the origin. The light must be random.
     */
    matrix?: boolean;
    /**
     * Its degree, unless the tolerance chooses that.
     */
    degree?: number | null;
  };
  /**
   * The size of the largest system, and the work of all.
   */
  export type Work = { unknowns: number; order: number; cells: number; factorizations: number; iterations: number };
}

export declare namespace fem {
  /**
   * The part of a problem that decides it.
   */
  export type Bodies = {
    wavelengths: Array<number>;
    medium: Array<number>;
    kinds: Array<fem.Kind>;
    particles: Array<fem.Particle>;
  };
  /**
   * The jump of the normal E at the quadrature points, in the user's coordinates.
   */
  export type Charge = {
    points: Array<geometry.Vec3>;
    normals: Array<geometry.Vec3>;
    areas: Array<number>;
    values: numerics.Bytes;
  };
  /**
   * What a job's sweep hands on to that of the next order.
   */
  export type CoarseBasis = {
    order: number;
    /**
     * The indices of the wavelengths at which it needed the full solution.
     */
    snapshots: Array<number>;
    /**
     * A few real vectors that span its fields at all wavelengths.
     */
    vectors: numerics.Bytes;
  };
  /**
   * In nm², or a dipole's nonradiative and radiative rates. The extinction is their sum.
   */
  export type CrossSections = { absorption: number; scattering: number };
  export type Dipole = { position: geometry.Vec3; orientation: geometry.Vec3 };
  /**
   * The means of |E|^2 and of |E|^4 just outside the particles, and the largest |E|^2.
   */
  export type Enhancement = { meanSquare: number; meanFourth: number; peakSquare: number };
  export type FieldOnPlane = numerics.Bytes;
  /**
   * What a job gives besides its responses. The error estimate does not look at it.
   */
  export type FieldRequest = {
    /**
     * The angles of the radiation pattern, in degrees.
     */
    theta?: Array<number>;
    phi?: Array<number>;
    planes?: Array<fem.Plane>;
    /**
     * The index of the wavelength at which the surface charge is wanted.
     */
    charge?: number | null;
  };
  /**
   * The answer to a [`FieldRequest`] at one wavelength. Each list of fields has those of the light's incoherent parts in turn.
   */
  export type FieldSamples = {
    /**
     * The theta and phi components of the far field in each direction.
     */
    pattern: numerics.Bytes;
    /**
     * Three components per point, for the planes that want this wavelength.
     */
    planes: Array<fem.FieldOnPlane>;
    charge: fem.Charge | null;
  };
  /**
   * Of the Gaussian beam of [`Beam`].
   */
  export type Focus = { waist: number; point: geometry.Vec3 };
  export type Geometry =
    | { layered: { shape: geometry.Shape; radii: Array<number> } }
    | { imported: { mesh: mesh.Imported; isMedium: Array<boolean> } };
  export type Job = {
    /**
     * How many times the first mesh is refined.
     */
    refinement: number;
    order: number;
    parity: fem.Parity;
    /**
     * Indices of wavelengths.
     */
    samples: Array<number>;
    /**
     * Of the sweep, relative to the amplitude that would be scattered if nothing cancelled.
     */
    tolerance: number;
    /**
     * The size at which the reduced basis starts afresh on the wavelengths that are still open.
     */
    mostVectors: number;
    /**
     * How many wavelengths may be solved in full at a time.
     */
    sideBySide: number;
    /**
     * The index of the solved job whose [`CoarseBasis`] its sweep starts from.
     */
    predecessor: number | null;
    /**
     * Whether its order may give the result, and is not only there for the error estimate.
     */
    isCandidate: boolean;
    cells: number;
    unknowns: number;
    /**
     * An estimate of its peak memory.
     */
    bytes: number;
  };
  /**
   * What a job gives.
   */
  export type JobOutput = {
    solved: fem.Solved;
    /**
     * One for each of its samples, if any were requested.
     */
    fields: Array<fem.FieldSamples>;
    basis: fem.CoarseBasis;
  };
  /**
   * What equal particles have in common.
   */
  export type Kind = {
    geometry: fem.Geometry;
    /**
     * One per layer or region. `None` is a perfect conductor, and so is every layer inside one.
     */
    materials: Array<numerics.Material | null>;
  };
  export type Light =
    | {
        wave: {
          direction: geometry.Vec3;
          polarizations: Array<[numerics.Complex, numerics.Complex, numerics.Complex]>;
          focus?: fem.Focus | null;
        };
      }
    | { dipole: fem.Dipole }
    | { electron: { energy: number; position: [number, number] } }
    | "random";
  /**
   * Powers at one wavelength, in the unit of the cross sections. What is not wanted is 0 or empty.
   */
  export type Measurements = {
    /**
     * Electric and magnetic, from l = 1 on.
     */
    multipoles: Array<[number, number]>;
    /**
     * By particle. The torque is about its centre.
     */
    force: Array<geometry.Vec3>;
    torque: Array<geometry.Vec3>;
    /**
     * The scattering times the asymmetry parameter.
     */
    forwardScattering: number;
    backscattering: number;
  };
  /**
   * The user's overrides.
   */
  export type Method = {
    boundary?: numerics.Boundary;
    order?: number | null;
    meshSize?: number | null;
    solver?: numerics.Solver;
    outer?: numerics.Outer;
    sweep?: numerics.Sweep;
    symmetry?: boolean | null;
  };
  /**
   * The fields with `E(R x) = -R E(x)` for the reflections R in some planes, and `+R E(x)` in the other mirror planes.
   *
   * The first are electric walls, where tangential E vanishes. The others are magnetic, and need no condition.
   */
  export type Parity = { electric_walls: number };
  export type Particle = {
    kind: number;
    centre: geometry.Vec3;
    /**
     * The shape's x, y and z axes in space.
     */
    axes: [geometry.Vec3, geometry.Vec3, geometry.Vec3];
  };
  /**
   * A grid of points in the user's coordinates.
   */
  export type Plane = {
    /**
     * The axis along which they all lie at `offset`, and their coordinates along the other two.
     */
    normal: number;
    offset: number;
    axes: [Array<number>, Array<number>];
    /**
     * Indices of wavelengths.
     */
    samples: Array<number>;
  };
  export type Problem = {
    /**
     * In vacuum.
     */
    wavelengths: Array<number>;
    /**
     * The medium's real index at each wavelength.
     */
    medium: Array<number>;
    kinds: Array<fem.Kind>;
    particles: Array<fem.Particle>;
    light: fem.Light;
    probes: Array<geometry.Vec3>;
    /**
     * Whether H follows E in every list of fields at points, and whether the field on the surface is wanted.
     */
    magnetic: boolean;
    surface: boolean;
    wanted: fem.Wanted;
    tolerance: number;
    method: fem.Method;
  };
  export type Solution = {
    lines: Array<fem.TensorResult>;
    /**
     * Why the tolerance is missed, with the remedy, if it is.
     */
    obstacle: string | null;
    /**
     * These three are those of the largest system.
     */
    unknowns: number;
    order: number;
    cells: number;
    iterations: number;
  };
  export type Solved = {
    job: fem.Job;
    /**
     * One for each of the job's samples.
     */
    responses: numerics.Bytes;
    factorizations: number;
    /**
     * Steps of the outer loop, and of COCG.
     */
    iterations: number;
  };
  /**
   * The result at one wavelength.
   */
  export type SpectralResult = {
    crossSections: fem.CrossSections;
    /**
     * The absorption in each material of each particle, in turn.
     */
    absorbed: Array<number>;
    /**
     * The indices of the solved jobs that gave it.
     */
    jobs: Array<number>;
    errorEstimate: number;
    /**
     * Three components per probe.
     */
    field: Array<numerics.Complex>;
    fieldErrorEstimate: number;
    measured: fem.Measurements;
    enhancement: fem.Enhancement | null;
  };
  /**
   * One line per wavelength, all of them finite.
   */
  export type Spectrum = {
    lines: Array<fem.SpectralResult>;
    /**
     * The indices of those that miss the tolerance.
     */
    missed: Array<number>;
  };
  export type StaticProblem = {
    geometry: fem.Geometry;
    /**
     * For each sample and each layer or region, relative to the medium. `None` is a perfect conductor.
     */
    eps: Array<Array<numerics.Complex | null>>;
    tolerance: number;
    memoryLimit: number;
  };
  export type Step =
    | { jobs: Array<fem.Job> }
    | {
        done: {
          spectrum: fem.Spectrum;
          /**
           * Why the tolerance is missed, with the remedy, if it is.
           */
          obstacle: string | null;
          /**
           * The geometric cross section in a plane wave, and 0 for a dipole.
           */
          shadow: number;
        };
      };
  /**
   * The result for one sample.
   */
  export type TensorResult = {
    /**
     * By rows, in nm³ and in the particle's own axes.
     */
    tensor: [
      numerics.Complex,
      numerics.Complex,
      numerics.Complex,
      numerics.Complex,
      numerics.Complex,
      numerics.Complex,
      numerics.Complex,
      numerics.Complex,
      numerics.Complex,
    ];
    errorEstimate: number;
  };
  /**
   * Which of the [`Measurements`] a problem asks for.
   */
  export type Wanted = {
    /**
     * The last degree whose share of the scattering is given.
     */
    multipoles?: number;
    /**
     * And the torque.
     */
    force?: boolean;
    asymmetry?: boolean;
    backscattering?: boolean;
  };
}

export declare namespace geometry {
  /**
   * The core of a particle, in its own frame.
   */
  export type Outline =
    | { shape: "ellipse"; semiAxes: [number, number] }
    | { shape: "polygon"; vertices: Array<numerics.Complex>; rounding: number };
  export type Placement = {
    centre: geometry.Vec3;
    /**
     * The body's own x, y and z axes.
     */
    axes: [geometry.Vec3, geometry.Vec3, geometry.Vec3];
  };
  /**
   * The core of a particle, or an inclusion in a layer.
   */
  export type Shape =
    | { shape: "sphere"; radius: number }
    | { shape: "ellipsoid"; semiAxes: [number, number, number] }
    | { shape: "rod"; radius: number; length: number }
    | { shape: "box"; size: [number, number, number]; rounding?: number }
    | { shape: "cylinder"; radius: number; height: number; rounding?: number }
    | { shape: "hemisphere"; radius: number; dome: number };
  /**
   * The shape of an inclusion, in its own axes.
   *
   * All but the round ones fill their layer's height. Their pairs hold at its top and at its bottom, and the walls run
   * straight between.
   */
  export type Solid =
    | { kind: "round"; shape: geometry.Shape }
    | { kind: "ridge"; sides: [[number, number], [number, number]] }
    | { kind: "polygon"; vertices: [Array<numerics.Complex>, Array<numerics.Complex>] }
    | { kind: "elliptic"; semiAxes: [number, number]; scales: [number, number]; hole: number };
  export type Vec3 = [number, number, number];
}

export declare namespace grating {
  export type ModeRequest = {
    /**
     * Its wavelengths span the band, and serve only to size the mesh. Its light has the Bloch vector, and both polarisations.
     */
    problem: stack.Problem;
    /**
     * For each of the problem's. `None` is a perfect conductor.
     */
    materials: Array<adapt.Dispersion | null>;
    search: adapt.Search;
  };
}

export declare namespace lattice {
  /**
   * The time factor of complex inputs and outputs.
   */
  export type Convention = "engineering" | "physics";
  export type Lattice =
    | { kind: "line-sources"; period: number }
    | { kind: "point-chain"; period: number }
    | { kind: "point-grid"; vectors: [[number, number], [number, number]] }
    | {
        kind: "point-crystal";
        vectors: [[number, number, number], [number, number, number], [number, number, number]];
      };
  /**
   * A split, and the magnitudes of the two terms of index zero, which are absent if they overflow.
   */
  export type LeadingTerms = { split: number; spatialTerm: number | null; spectralTerm: number | null };
  /**
   * The sums run from minus to plus these indices, along each lattice vector.
   */
  export type Limits = {
    /**
     * `[M, N]`
     */
    spatial: [number, number];
    /**
     * `[P, Q]`
     */
    spectral: [number, number];
  };
  export type Method = { scheme: "planned"; split?: number | null } | { scheme: "published"; lostDigits: number };
  /**
   * What a plan chose, and how far its results can be trusted.
   */
  export type Plan = {
    /**
     * Ewald's `E`. It is absent for a direct sum, and for the published scheme, where it varies with the point.
     */
    split: number | null;
    spatialTerms: number;
    spectralTerms: number;
    /**
     * From this height on, the plain spectral sum is used alone.
     */
    farHeight: number | null;
    /**
     * The factor by which rounding errors of the inputs are amplified in the central cell.
     */
    condition: number;
    /**
     * The error there, relative to the size of the function around a point.
     */
    errorEstimate: number;
    /**
     * About how much memory the plan and its table take.
     */
    bytes: number;
    warnings: Array<string>;
  };
  export type Problem = {
    lattice: lattice.Lattice;
    k: numerics.Complex;
    bloch: [number, number];
    blochImag: [number, number];
    /**
     * The third component of the Bloch vector, which only a crystal has.
     */
    blochZ: numerics.Complex;
    convention: lattice.Convention;
    digits: number;
    method: lattice.Method;
    /**
     * The bytes that a plan, or its table, may take.
     */
    memoryLimit: number;
  };
  export type Recipe = {
    /**
     * At `E_opt`, which converges fastest.
     */
    optimal: lattice.LeadingTerms;
    /**
     * At `E_L`, which the sums use.
     */
    limited: lattice.LeadingTerms;
    limits: lattice.Limits;
    value: numerics.Complex;
  };
  export type RecipeProblem = {
    lattice: lattice.Lattice;
    k: numerics.Complex;
    bloch: [number, number];
    convention: lattice.Convention;
    point: [number, number, number];
    /**
     * `S`
     */
    digits: number;
    /**
     * `L`
     */
    lostDigits: number;
    /**
     * Replaces the estimated limits.
     */
    limits?: lattice.Limits | null;
  };
  /**
   * What an interpolation table covers.
   */
  export type TableRange = {
    /**
     * The least and greatest distance from the lattice's plane or axis. They may be equal.
     */
    heights: [number, number];
    derivatives: number;
  };
}

export declare namespace mesh {
  /**
   * A cell as its file gives it. It may be of either handedness.
   */
  export type Element = {
    /**
     * Its number in the file, for messages.
     */
    tag: number;
    kind: mesh.Kind;
    /**
     * An index into [`Imported::regions`].
     */
    region: number;
    /**
     * Indices into [`Imported::nodes`], in Gmsh's order: the corners, and at second order then the middle of each of
     * [`Kind::middles`]. Serendipity elements have been completed, so a quadrangle has 4 or 9 nodes.
     */
    nodes: Array<number>;
  };
  export type File = {
    mesh: mesh.Imported;
    /**
     * For each region, the groups to which all its cells belong. That is one, unless groups overlap or are absent.
     */
    groups: Array<Array<mesh.Group>>;
  };
  /**
   * A physical group. One without a name is named by its tag.
   */
  export type Group = { tag: number; name: string };
  /**
   * The cells of a file's highest dimension.
   */
  export type Imported = {
    /**
     * 2 or 3. In two dimensions every z is 0. In three, triangles and quadrangles stand for the solids that they enclose.
     */
    dimension: number;
    /**
     * In nm.
     */
    nodes: Array<geometry.Vec3>;
    cells: Array<mesh.Element>;
    /**
     * Their names. Each has cells.
     */
    regions: Array<string>;
  };
  export type Kind = "triangle" | "quadrangle" | "tetrahedron" | "hexahedron" | "prism" | "pyramid";
}

export declare namespace numerics {
  /**
   * An axis of evenly spaced nodes.
   */
  export type Axis = { nodes: number; spacing: number; ends: numerics.Ends };
  /**
   * How the mesh ends in open space.
   */
  export type Boundary = "rbci" | "pml" | "absorbing";
  export type Bytes = Uint8Array;
  /**
   * The stable part of an error, which programs may test.
   */
  export type Code =
    "INVALID_INPUT" | "BAD_FILE" | "TOO_LARGE" | "NOT_CONVERGED" | "UNSTABLE" | "WOOD_ANOMALY" | "BACKEND";
  /**
   * The real and the imaginary part.
   */
  export type Complex = [number, number];
  /**
   * The walls of one axis. A Dirichlet wall lies one spacing outside the array, a Neumann wall on its end node.
   */
  export type Ends = "periodic" | "dirichlet" | "neumann" | "dirichlet-neumann" | "neumann-dirichlet";
  /**
   * An expected failure. The message names the cause and the remedy.
   */
  export type Error = { code: numerics.Code; message: string };
  export type FactorRequest = { matrix: numerics.SparseMatrix; memoryLimit: number };
  export type KeptRequest = { matrix: numerics.SparseMatrix; factors: numerics.PackedLu; settings: numerics.Settings };
  /**
   * Relative to vacuum, one value per wavelength.
   */
  export type Material = { eps: Array<numerics.Complex>; mu: Array<numerics.Complex> };
  /**
   * The iteration that finds the field on the open boundary.
   */
  export type Outer = "gmres" | "fixed-point";
  /**
   * Factors as flat arrays, which can be kept outside the kernels.
   */
  export type PackedLu = {
    /**
     * The columns, and for each supernode its three sizes, its rows and its steps.
     */
    indices: numerics.Bytes;
    values: numerics.Bytes;
  };
  export type Preconditioner = "none" | "jacobi" | "ssor" | "ilu";
  export type Settings = {
    method: numerics.SparseMethod;
    /**
     * For CG, COCG and GMRES. Without one, ILU is tried, and then none if that fails.
     */
    preconditioner?: numerics.Preconditioner | null;
    /**
     * On `|load - A x| / |load|`.
     */
    tolerance: number;
    maxIterations: number;
    /**
     * The steps of GMRES between restarts.
     */
    restart: number;
    /**
     * Bytes that the direct method may use.
     */
    memoryLimit: number;
  };
  /**
   * What solves the sparse system.
   */
  export type Solver = "direct" | "cocg";
  export type SparseMatrix = {
    rowStart: numerics.Bytes;
    columns: numerics.Bytes;
    values: numerics.Bytes;
    complex: boolean;
  };
  export type SparseMethod = "cg" | "cocg" | "gmres" | "jacobi" | "gauss-seidel" | "direct";
  export type SparseReply = {
    solution: numerics.Bytes;
    residual: number;
    /**
     * The residual that rounding the exact solution to double precision may leave.
     */
    roundOff: number;
    iterations: number;
  };
  export type SparseRequest = { matrix: numerics.SparseMatrix; load: numerics.Bytes; settings: numerics.Settings };
  /**
   * Whether the wavelengths share a reduced basis, or each is solved in full.
   */
  export type Sweep = "reduced" | "every";
  /**
   * Row `k` is `lower[k] u[k-1] + diagonal[k] u[k] + upper[k] u[k+1]`, with indices taken cyclically.
   */
  export type Tridiagonal = { lower: Array<number>; diagonal: Array<number>; upper: Array<number> };
  /**
   * The operator along z.
   */
  export type Vertical = { uniform: numerics.Axis } | { operator: numerics.Tridiagonal };
}

export declare namespace planar {
  /**
   * The best result so far at one wavelength.
   */
  export type Entry = {
    line: planar.PlanarResult;
    level: adapt.Level;
    unknowns: number;
    cells: number;
    /**
     * Why the tolerance is missed, if it is.
     */
    obstacle: string | null;
  };
  export type Extent = {
    /**
     * The lowest and the highest corner of the box around all matter.
     */
    bounds: [numerics.Complex, numerics.Complex];
    /**
     * The sum of the widths of the particles' shadows. It is 0 for a line source.
     */
    width: number;
  };
  /**
   * Wavelengths that are solved together.
   */
  export type Group = {
    samples: Array<number>;
    /**
     * The least memory that gives a result.
     */
    bytes: number;
  };
  /**
   * The core or a coating.
   */
  export type Layer = {
    /**
     * The distance of its outer surface from the core.
     */
    offset: number;
    /**
     * An index into [`Problem::materials`]. A perfect conductor has none, nor has what lies under one.
     */
    material?: number | null;
  };
  export type Method = {
    boundary?: numerics.Boundary;
    order?: number | null;
    meshSize?: number | null;
    solver?: numerics.Solver;
    outer?: numerics.Outer;
    sweep?: numerics.Sweep;
  };
  export type Particle = {
    shape: geometry.Outline;
    center: numerics.Complex;
    /**
     * Radians, counterclockwise.
     */
    rotation: number;
    /**
     * From the core outward.
     */
    layers: Array<planar.Layer>;
  };
  /**
   * The result at one wavelength: widths in nm, or decay rates for a line source.
   */
  export type PlanarResult = {
    /**
     * Per region.
     */
    absorption: Array<number>;
    scattering: number;
    /**
     * The total field at each probe.
     */
    field: Array<numerics.Complex>;
    /**
     * At each angle. Its square is `scattering` per radian.
     */
    pattern: Array<numerics.Complex>;
    errorEstimate: number;
    fieldErrorEstimate: number;
  };
  export type Polarization = "Ez" | "Hz";
  export type Problem = {
    /**
     * In vacuum.
     */
    wavelengths: Array<number>;
    /**
     * The real index of the medium, per wavelength.
     */
    medium: Array<number>;
    /**
     * Equal materials occur once, so that equal particles are recognised.
     */
    materials: Array<numerics.Material>;
    /**
     * Empty if there is a mesh.
     */
    particles: Array<planar.Particle>;
    mesh?: planar.UserMesh | null;
    polarization: planar.Polarization;
    source: planar.Source;
    probes: Array<numerics.Complex>;
    /**
     * Of the pattern, in radians from the x axis.
     */
    angles: Array<number>;
    tolerance: number;
    method: planar.Method;
  };
  export type Series = { extent: planar.Extent; lines: Array<planar.PlanarResult> };
  export type Solved = {
    /**
     * For each sample.
     */
    entries: Array<planar.Entry>;
    factorizations: number;
    iterations: number;
    /**
     * Whether more memory might have given a better result.
     */
    isCramped: boolean;
  };
  export type Source =
    | { kind: "plane"; direction: numerics.Complex }
    | { kind: "line"; position: numerics.Complex; axis?: numerics.Complex | null };
  export type Survey = { extent: planar.Extent; groups: Array<planar.Group> };
  export type UserMesh = {
    mesh: mesh.Imported;
    /**
     * Of each region, as in [`Layer`].
     */
    materials: Array<number | null>;
  };
}

export declare namespace revolution {
  /**
   * The jump of the normal E. Its rows are evenly spaced along the outline from the top down, with the azimuths fastest.
   */
  export type Charge = {
    /**
     * The index of its wavelength.
     */
    sample: number;
    azimuths: number;
    points: Array<geometry.Vec3>;
    values: numerics.Bytes;
  };
  /**
   * The directions that an objective takes in.
   */
  export type Collection = {
    isBelow: boolean;
    /**
     * The least and the largest `n sin(theta)`.
     */
    aperture: [number, number];
  };
  /**
   * The core of a part, or a coating.
   */
  export type Filling = {
    /**
     * The distance of its outer surface from that of the core.
     */
    offset: number;
    /**
     * `None` is a perfect conductor.
     */
    material?: numerics.Material | null;
    /**
     * Of a uniaxial material: its axis among the part's own, and eps along it.
     */
    extraordinary?: [geometry.Vec3, Array<numerics.Complex>] | null;
    /**
     * Of a biaxial one: eps along the part's y. `material` then holds that along x, and `extraordinary` that along z.
     */
    alongY?: Array<numerics.Complex> | null;
  };
  /**
   * `None` is a perfect conductor.
   */
  export type Materials = {
    /**
     * The medium, and then the substrate from the top down.
     */
    layers: Array<adapt.Dispersion | null>;
    /**
     * Of each core and coating, or each region of a mesh: along its three principal axes.
     */
    fillings: Array<[adapt.Dispersion, adapt.Dispersion, adapt.Dispersion] | null>;
  };
  export type ModeRequest = {
    /**
     * Its wavelengths span the band, and serve only to size the mesh.
     */
    problem: revolution.Problem;
    materials: revolution.Materials;
    search: adapt.Search;
  };
  /**
   * One shape with its coatings.
   */
  export type Part = {
    /**
     * What messages call it.
     */
    path: string;
    shape: revolution.Profile;
    placement: geometry.Placement;
    /**
     * From the core outward.
     */
    fillings: Array<revolution.Filling>;
  };
  export type Particle = {
    /**
     * Where they overlap, the later one holds.
     */
    parts: Array<revolution.Part>;
    /**
     * Whether it is moved along z until it rests on the substrate.
     */
    rests: boolean;
    /**
     * The point that its torque is about.
     */
    centre: geometry.Vec3;
  };
  export type Problem = {
    /**
     * In vacuum.
     */
    wavelengths: Array<number>;
    /**
     * The medium's real index at each wavelength.
     */
    medium: Array<number>;
    particles: Array<revolution.Particle>;
    substrate?: revolution.Substrate | null;
    light: fem.Light;
    collection?: revolution.Collection | null;
    probes: Array<geometry.Vec3>;
    /**
     * Whether H follows E in every list of fields at points, and whether the field on the surface is wanted.
     */
    magnetic: boolean;
    surface: boolean;
    wanted: fem.Wanted;
    /**
     * A plane that names no wavelength gets that of the largest extinction.
     */
    view: fem.FieldRequest;
    tolerance: number;
    order?: number | null;
    meshSize?: number | null;
    sweep?: numerics.Sweep;
    memoryLimit: number;
  };
  /**
   * A solid about its own origin. Its axis is z, unless it is an ellipsoid.
   */
  export type Profile =
    | { solid: geometry.Shape }
    | { cutSphere: { radius: number; cut: number } }
    | { torus: { radius: number; tubeRadius: number } }
    | { polygon: { corners: Array<numerics.Complex>; roundings: Array<number> } }
    | {
        prism: { vertices: Array<numerics.Complex>; height: number; cornerRadius: number; roundings: [number, number] };
      }
    | { polyhedron: { vertices: Array<geometry.Vec3>; rounding: number } };
  export type Request = {
    problem: revolution.Problem;
    /**
     * By which the cross sections are differentiated.
     */
    variations?: Array<revolution.Variation>;
  };
  export type Solved = {
    spectrum: fem.Spectrum;
    /**
     * Above and below, and what the objective takes in, at each wavelength.
     */
    radiated: Array<[number, number]>;
    collected: Array<number>;
    /**
     * For each variation that has them, by wavelength.
     */
    gradient: Array<Array<[[number, number], number]> | null>;
    /**
     * By wavelength.
     */
    pattern: Array<revolution.Values>;
    /**
     * By plane, and then by its wavelengths.
     */
    planes: Array<Array<revolution.Values>>;
    /**
     * At the peak, if the surface is wanted in polarised light.
     */
    charge: revolution.Charge | null;
    /**
     * Why the tolerance is missed, with the remedy, if it is.
     */
    obstacle: string | null;
    warnings: Array<string>;
    /**
     * The geometric cross section in a plane wave, and 0 for a dipole.
     */
    shadow: number;
    /**
     * Of the largest system.
     */
    unknowns: number;
    order: number;
    cells: number;
    factorizations: number;
  };
  /**
   * Its top face is z = 0.
   */
  export type Substrate = {
    /**
     * Of the layers, from the top down.
     */
    thicknesses: Array<number>;
    /**
     * Of the layers, and then of the half-space below. `None` is a perfect conductor.
     */
    materials: Array<numerics.Material | null>;
  };
  export type Survey =
    | { noAxis: string }
    | {
        hasAxis: {
          /**
           * The memory of its first solves, and the order and the cells of the finest of them.
           */
          bytes: number;
          order: number;
          cells: number;
          /**
           * Whether most of the mesh would be empty space, which the 3-D route need not mesh.
           */
          isSparse: boolean;
        };
      };
  export type Values = numerics.Bytes;
  /**
   * The problem after a small step of one of its numbers.
   */
  export type Variation = {
    /**
     * The clause with which a message about it begins.
     */
    name: string;
    step: number;
    /**
     * A change of the number that would be large.
     */
    scale: number;
    problem: revolution.Problem;
  };
}

export declare namespace solids {
  /**
   * It stands where its nodes are. Only the surfaces of its regions are kept, and the cells are made anew.
   */
  export type MeshedBody = {
    mesh: mesh.Imported;
    /**
     * By region. Those of the medium's own material have none.
     */
    fillings: Array<revolution.Filling | null>;
    /**
     * Whether flat facets stand for a smooth surface.
     */
    isCurved: boolean;
  };
  export type ModeRequest = {
    /**
     * Its wavelengths span the band, and serve only to size the mesh. Its light is a plane wave.
     */
    problem: solids.Problem;
    materials: revolution.Materials;
    search: adapt.Search;
  };
  export type Problem = {
    /**
     * What the route for bodies of revolution takes too. With a mesh it has no particles.
     */
    common: revolution.Problem;
    mesh?: solids.MeshedBody | null;
    /**
     * Whether mirror planes are used.
     */
    symmetry: boolean;
  };
  export type SolidModes = {
    /**
     * The sectors of a mode have a bit for each of the `normals` under whose plane `E(R x) = -R E(x)`.
     */
    found: adapt.Modes;
    /**
     * Of the mirror planes.
     */
    normals: Array<geometry.Vec3>;
  };
  export type Solved = {
    /**
     * It has no charge.
     */
    common: revolution.Solved;
    /**
     * At the peak, if the surface is wanted in polarised light.
     */
    charge: fem.Charge | null;
    /**
     * Left less right circular light in the absorption and the scattering, for a mean over orientations.
     */
    dichroism: Array<[number, number]>;
    /**
     * The steps of all sweeps.
     */
    iterations: number;
  };
}

export declare namespace stack {
  export type Answer = {
    powers: stack.Powers;
    /**
     * Absolute, for every power and amplitude, and for the field at the probes times its weight.
     */
    errorEstimate: number;
    /**
     * For each variation that the route has followed: the powers after its step, and the relative error of their change.
     */
    varied: Array<[stack.Powers, number] | null>;
  };
  /**
   * An anisotropic material: `eps = base + sum of (eps_i - base) a_i transpose(a_i)`. It is not magnetic.
   */
  export type Crystal = {
    /**
     * Its entry in [`Problem::materials`] is the base.
     */
    material: number;
    /**
     * Each isotropic material with its unit vector, in x, y and the depth.
     */
    axes: Array<[number, geometry.Vec3]>;
  };
  /**
   * A polarisation of unit power. Its s part lies along `(-sin phi, cos phi)`, and its p part along `(cos phi, sin phi)`.
   */
  export type IncidentBeam = {
    s: numerics.Complex;
    p: numerics.Complex;
    /**
     * Its share of the light. One that has none is solved for its amplitudes alone.
     */
    weight: number;
  };
  export type Inclusion = {
    solid: geometry.Solid;
    /**
     * x, y and the depth below its layer's top.
     */
    centre: [number, number, number];
    /**
     * Radians about z, from x toward y.
     */
    rotation: number;
    material: number;
  };
  export type Layer = { thickness: number; material: number; coherent: boolean; inclusions: Array<stack.Inclusion> };
  export type Light = {
    /**
     * For each wavelength theta, which may be negative, and phi, in degrees.
     */
    angles: Array<[number, number]>;
    /**
     * Their powers add up.
     */
    beams: Array<stack.IncidentBeam>;
    /**
     * In place of the angles: the wave vector along the layers in 1/nm, at every wavelength. Only a search for modes has it.
     */
    bloch?: [number, number] | null;
  };
  /**
   * The user's overrides.
   */
  export type Method = {
    order?: number | null;
    meshSize?: number | null;
    sweep?: numerics.Sweep;
    symmetry?: boolean | null;
  };
  export type Order = {
    order: [number, number];
    reflectance: number;
    /**
     * Into `below`. If that absorbs, orders that do not propagate have some too.
     */
    transmittance: number;
    /**
     * If they are wanted, for each incident beam: the reflected s and p, and the transmitted s and p.
     */
    amplitudes: Array<[numerics.Complex, numerics.Complex, numerics.Complex, numerics.Complex]>;
  };
  /**
   * What is wanted besides the powers.
   */
  export type Outputs = {
    /**
     * Whether the orders get their amplitudes, for which the tolerance then holds. All layers must be coherent.
     */
    amplitudes: boolean;
    /**
     * At which to give the field: x, y and the depth.
     */
    points: Array<geometry.Vec3>;
    /**
     * How many of them, from the first, count in the estimate, and with what weight.
     */
    probes: number;
    probeWeight: number;
    profile: Array<stack.ProfilePoint>;
  };
  /**
   * Fractions of the incident power at one wavelength.
   */
  export type Powers = {
    reflectance: number;
    transmittance: number;
    /**
     * By each layer's own material.
     */
    layers: Array<number>;
    /**
     * By each inclusion of each layer.
     */
    inclusions: Array<Array<number>>;
    /**
     * Ascending.
     */
    orders: Array<stack.Order>;
    /**
     * Ex, Ey and Ez at each point, over the incident amplitude. Light that is a sum of powers has none.
     */
    field: numerics.Bytes;
    /**
     * The root of the mean of `|E|^2` at each point.
     */
    magnitudes: Array<number>;
    /**
     * What is absorbed per nm at each point of the profile.
     */
    profile: Array<number>;
  };
  /**
   * A material is an index into `materials`. Equal materials have the same one.
   *
   * A sample is a wavelength with its angles of incidence, by its index.
   */
  export type Problem = {
    /**
     * In vacuum.
     */
    wavelengths: Array<number>;
    /**
     * `None` is a perfect conductor.
     */
    materials: Array<numerics.Material | null>;
    /**
     * Only coherent layers and inclusions are made of them.
     */
    crystals: Array<stack.Crystal>;
    /**
     * It is lossless and not magnetic.
     */
    above: number;
    below: number;
    layers: Array<stack.Layer>;
    /**
     * No vector for a flat stack, one along x for a grating, or two.
     */
    lattice: Array<[number, number]>;
    light: stack.Light;
    outputs: stack.Outputs;
    /**
     * Absolute, on fractions of the incident power and on the outputs.
     */
    tolerance: number;
    method: stack.Method;
  };
  /**
   * A depth within a layer, at which the layer's own material or one of its inclusions absorbs.
   */
  export type ProfilePoint = {
    layer: number;
    inclusion?: number | null;
    /**
     * Below the top of the stack.
     */
    depth: number;
  };
  /**
   * The reply of a route for some wavelengths.
   */
  export type Solved = {
    answers: Array<stack.Answer>;
    /**
     * Of the largest system, and the highest order of its elements.
     */
    unknowns: number;
    order: number;
    factorizations: number;
    iterations: number;
    /**
     * What kept it from the tolerance, as a sentence with a remedy.
     */
    obstacle: string | null;
    /**
     * Whether that was the memory. Only the routes with a mesh of the cell tell, since only they are first tried with a part of the memory.
     */
    isCramped: boolean;
  };
  /**
   * The problem after a small step of one of its numbers.
   */
  export type Variation = {
    /**
     * The clause with which a message about it begins.
     */
    name: string;
    step: number;
    /**
     * A change of the number that would be large.
     */
    scale: number;
    problem: stack.Problem;
  };
}
