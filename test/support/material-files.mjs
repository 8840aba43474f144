// One invented film, as other programs write it. n + ik is 3 + i at 400 nm, 2 + 0.5i at 500 nm and 1.5 at 600 nm.

const wavelengths = [400, 500, 600];
export const film = {
  model: "dataset",
  version: 1,
  n: { wavelengths, values: [3, 2, 1.5] },
  k: { wavelengths, values: [1, 0.5, 0] },
};

/** The rows as text. `positions` stand for the three wavelengths. */
export function rowsOf(kind, separator, positions = wavelengths) {
  const values = kind === "NK" ? ["3 1", "2 .5", "1.5 0"] : ["8 6", "3.75 2", "2.25 0"];
  return values.map((pair, i) => `${positions[i]} ${pair}\n`.replaceAll(" ", separator)).join("");
}

export const woollam = (unit, kind, positions) =>
  `Fit 2: n, k, 1 2 3 eV\n${unit}\n${kind}\n${rowsOf(kind.toUpperCase(), "\t", positions)}`;

export const spectraRay = (axis, kind, positions) =>
  `###### File Layer=1\n  Name=Film\n  Thickness=0\nEnd Section\n  LambdaMin=400\nUnits=${axis},${kind}\nComment=\n.end\n` +
  `Begin of array\n${rowsOf(kind, "    ", positions)}End of array\nObject End\n  End of layer\n`;

export const programFiles = {
  woollam: woollam("nm", "NK"),
  spectraRay: spectraRay("Wavelength", "NK"),
  sopraMat:
    "VERSION*1*\nFORMAT*1*\nPOINTS*3*\nDATA1*1*4.0e2*3.0*1.0*\nDATA1*2*5.0e2*2.0*5.0e-1*\nDATA1*3*6.0e2*1.5*0.0*\n" +
    "COMMENT*Made up * twice*\nEOF*\n",
  sopraNk: " 2    .4    .6    2 \n 3    1 \n 2    .5 \n 1.5    0 \n",
  optool: `# Material: invented\n#\n# Rows of lambda[um] n k\n   3  2.85\n${rowsOf("NK", "  ", [0.4, 0.5, 0.6])}`,
  pvLighthouse:
    '"λ,n (nm)",n,"λ,k (nm)",k,α (cm⁻¹),Reference,Reference text,Details\n' +
    '400,3,400,1,314159,"A. Author, <i>Journal</i> <b>1</b>, pp. 1-2","A. Author; 2020","Sample #3, 25 °C"\n' +
    "500,2,500,0.5,125664,,,\n600,1.5,600,0,0,,,",
};
