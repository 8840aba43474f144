/** Quick problems, as files hold them. */
export const sphere = {
  solver: "mie",
  particles: [{ shape: "sphere", radius: 40, material: "Au" }],
  wavelengths: [500, 550],
};

export const coating = {
  solver: "diffract",
  layers: [{ thickness: 100, material: "SiO2" }],
  below: "Si",
  wavelengths: [500, 600],
};

export const search = {
  solver: "optimize",
  base: coating,
  parameters: { thickness: { min: 20, max: 200, sets: "layers.0.thickness" } },
  objective: "reflectance.0",
  maxEvaluations: 12,
};
