/** The `oseen/plot` entry in Node, where linkedom stands in for the page. */
import { parseHTML } from "linkedom";
import * as inDocument from "./plot.js";

function withDocument<Subject, Options extends { document?: Document }>(
  plot: (subject: Subject, options?: Options) => SVGSVGElement,
): typeof plot {
  return (subject, options) => {
    const document = options?.document ?? globalThis.document ?? parseHTML("<html>").document;
    return plot(subject, { ...options, document } as Options);
  };
}

export const plotSpectrum = withDocument(inDocument.plotSpectrum);
export const plotGradient = withDocument(inDocument.plotGradient);
export const plotPlane = withDocument(inDocument.plotPlane);
export const plotPattern = withDocument(inDocument.plotPattern);
export const plotMeasured = withDocument(inDocument.plotMeasured);
export const plotCharge = withDocument(inDocument.plotCharge);
export const plotScan = withDocument(inDocument.plotScan);
export const plotTMatrix = withDocument(inDocument.plotTMatrix);
export const plotResonances = withDocument(inDocument.plotResonances);
export const plotMode = withDocument(inDocument.plotMode);
export const plotPolarizability = withDocument(inDocument.plotPolarizability);
export const plotDiffraction = withDocument(inDocument.plotDiffraction);
export const plotPhase = withDocument(inDocument.plotPhase);
export const plotEllipsometry = withDocument(inDocument.plotEllipsometry);
export const plotLayerPlane = withDocument(inDocument.plotLayerPlane);
export const plotGeneration = withDocument(inDocument.plotGeneration);
export const plotSolarCell = withDocument(inDocument.plotSolarCell);
export const plotDiodeCurve = withDocument(inDocument.plotDiodeCurve);
export const plotFit = withDocument(inDocument.plotFit);
export const plotSearch = withDocument(inDocument.plotSearch);
export const plotTraces = withDocument(inDocument.plotTraces);
export const plotPulseSpectra = withDocument(inDocument.plotPulseSpectra);
export const plotSnapshots = withDocument(inDocument.plotSnapshots);
