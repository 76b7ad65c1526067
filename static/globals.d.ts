// The vendored libraries are loaded as plain scripts.
declare const ol: typeof import('ol/dist/ol.js').default;
declare const uPlot: typeof import('uplot');
